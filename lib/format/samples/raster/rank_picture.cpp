// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/raster/rank_picture.h"

#include <array>

#include "format/samples/row_kernels.h"

namespace segdepth::samples {

RankPlane to_ranks(DepthView depth, const std::vector<Sample>& rank_of, int invalid) {
    RankPlane ranks(depth.width, depth.height);
    std::vector<std::uint8_t> holes(depth.width + RankPlane::kColumns);
    for (int y = 0; y < depth.height; ++y) {
        look_up(depth.row(y), depth.width, rank_of.data(), ranks.row(y));
        if (invalid >= 0 &&
            row_kernels().mark_equal(depth.row(y), depth.width, static_cast<Sample>(invalid), holes.data())) {
            row_kernels().copy_marked(ranks.row(y - 1), holes.data(), depth.width, ranks.row(y));
        }
    }
    return ranks;
}

void add_previous(const SampleContext& context, const std::vector<Sample>& rank_of, RankPicture& picture) {
    if (context.previous.empty()) return;
    picture.previous = to_ranks(context.previous, rank_of, context.invalid);
    picture.previous.extend();
}

void from_ranks(const RankPicture& picture, ValueTable table, int invalid, View<Sample> depth) {
    // Only a damaged stream has ranks beyond the table. Covering them here saves a test for each sample.
    const std::size_t size = table.size();
    table.resize(1 << 16);
    row_kernels().fill(table.data() + size, static_cast<int>(table.size() - size), table[size - 1]);
    const std::vector<Sample> no_reading(depth.width, static_cast<Sample>(invalid));
    for (int y = 0; y < depth.height; ++y) {
        look_up(picture.ranks.row(y), depth.width, table.data(), depth.row(y));
        if (picture.holes.empty()) continue;
        row_kernels().copy_marked(no_reading.data(), picture.holes.row(y), depth.width, depth.row(y));
    }
}

template <class Coder>
void code_still_blocks(Coder& coder, RankPicture& picture) {
    Plane<std::uint8_t>& still = picture.still;
    if (!coder.bit(!still.empty(), kEven)) return;
    still.resize((picture.ranks.width() + kStillBlock - 1) / kStillBlock,
                 (picture.ranks.height() + kStillBlock - 1) / kStillBlock);
    std::array<Counter, 8> models;
    for (int y = 0; y < still.height(); ++y) {
        for (int x = 0; x < still.width(); ++x) {
            const auto at = [&](int dx, int dy) { return still.contains(x + dx, y + dy) ? still(x + dx, y + dy) : 1; };
            still(x, y) = models[at(-1, 0) + 2 * at(0, -1) + 4 * at(1, -1)].code(coder, still(x, y) != 0) ? 1 : 0;
        }
    }
}

template void code_still_blocks(RangeWriter&, RankPicture&);
template void code_still_blocks(RangeReader&, RankPicture&);

void start_row(RankPicture& picture, int y, bool reading, std::uint8_t* known) {
    const int width = picture.ranks.width();
    Sample* row = picture.ranks.row(y);
    const Sample* above = picture.ranks.row(y - 1);
    if (y == 0) picture.ranks.clear_top_margin();
    std::fill_n(row - RankPlane::kColumns, RankPlane::kColumns, above[0]);
    if (reading) std::copy_n(above, width, row);
    if (picture.holes.empty()) {
        std::fill_n(known, width, 0);
    } else {
        std::copy_n(picture.holes.row(y), width, known);
    }
    for (int block = 0; block < picture.still.width(); ++block) {
        if (picture.still(block, y / kStillBlock) == 0) continue;
        const int x = block * kStillBlock;
        const int count = std::min(kStillBlock, width - x);
        std::copy_n(picture.previous.row(y) + x, count, row + x);
        std::fill_n(known + x, count, 1);
    }
    if (!picture.holes.empty()) row_kernels().copy_marked(above, picture.holes.row(y), width, row);
}

}  // namespace segdepth::samples

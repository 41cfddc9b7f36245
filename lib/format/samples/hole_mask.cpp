// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/hole_mask.h"

#include <cstring>
#include <memory>
#include <vector>

#include "format/samples/row_kernels.h"

namespace segdepth::samples {
namespace {

bool same_holes(const HoleMask& a, const HoleMask& b) {
    for (int y = 0; y < a.height(); ++y) {
        if (std::memcmp(a.row(y), b.row(y), a.width()) != 0) return false;
    }
    return true;
}

// The previous mask helps where the camera stands still, and only dilutes the contexts where it moves.
bool outlines_persist(const HoleMask& holes, const HoleMask& before) {
    int outline = 0;
    int kept = 0;
    for (int y = 0; y < holes.height(); y += 4) {
        const std::uint8_t* row = holes.row(y);
        for (int x = count_equal(row, holes.width(), row[0]); x < holes.width();
             x += count_equal(row + x, holes.width() - x, row[x])) {
            ++outline;
            kept += before.row(y)[x - 2] == row[x - 1] && before.row(y)[x + 1] == row[x] ? 1 : 0;
        }
    }
    return 2 * kept >= outline;
}

template <class Coder>
void code_row(Coder& coder, MaskModels& models, HoleMask& holes, const HoleMask& before, int y,
              const std::uint8_t* busy) {
    std::uint8_t* row = holes.row(y);
    const std::uint8_t* up = holes.row(y - 1);
    const std::uint8_t* up2 = holes.row(y - 2);
    const int width = holes.width();
    if constexpr (Coder::kReading) std::copy_n(up, width, row);
    for (int x = 0; x < width; ++x) {
        if (busy[x] == 0 && row[x - 1] == up[x] && row[x - 2] == up[x]) {
            const int span = count_equal<std::uint8_t>(busy + x, width - x, 0);
            const int changed = !before.empty() && before.row(y)[x] != up[x] ? 2 : 0;
            const int length = models.runs[up[x] + changed].code(coder, row + x, span, up[x]);
            x += length;
            if (length == span) {
                --x;
            } else {
                row[x] = up[x] ^ 1;
            }
            continue;
        }
        int near = row[x - 1] | up[x] << 1 | up[x - 1] << 2 | up[x + 1] << 3 | row[x - 2] << 4 | up[x + 2] << 5;
        int far = up[x - 2] | up2[x] << 1 | up2[x + 1] << 2;
        if (before.empty()) {
            near |= up2[x - 1] << 6;
            far |= up2[x + 2] << 3 | row[x - 3] << 4 | holes.row(y - 3)[x] << 5;
        } else {
            const std::uint8_t* old = before.row(y) + x;
            near |= old[0] << 6;
            far |= old[1] << 3 | old[before.stride()] << 4 | (old[-1] == row[x - 1] ? 0 : 1) << 5;
        }
        row[x] = models.fine[near | far << 7].code(coder, row[x] != 0, models.coarse[near]) ? 1 : 0;
    }
}

}  // namespace

HoleMask find_holes(DepthView depth, int invalid) {
    HoleMask holes;
    if (invalid < 0 || depth.empty()) return holes;
    std::vector<std::uint8_t> row(depth.width);
    for (int y = 0; y < depth.height; ++y) {
        if (!row_kernels().mark_equal(depth.row(y), depth.width, static_cast<Sample>(invalid), row.data())) continue;
        if (holes.empty()) holes = HoleMask(depth.width, depth.height);
        std::ranges::copy(row, holes.row(y));
    }
    return holes;
}

template <class Coder>
void code_holes(Coder& coder, MaskModels& models, const SampleContext& context, DepthView size, HoleMask& holes) {
    // A reader with no bytes reads ones, so a mask without holes needs none.
    if (context.invalid < 0 || coder.bit(holes.empty(), kEven)) return;
    HoleMask before = find_holes(context.previous, context.invalid);
    if (!before.empty()) {
        if (coder.bit(!Coder::kReading && same_holes(holes, before), kEven)) {
            holes = std::move(before);
            return;
        }
        if (!coder.bit(!Coder::kReading && outlines_persist(holes, before), kEven)) before = {};
    }
    if constexpr (Coder::kReading) holes = HoleMask(size.width, size.height);
    std::vector<std::uint8_t> busy(size.width + HoleMask::kColumns);
    for (int y = 0; y < size.height; ++y) {
        row_kernels().mark_outlines(holes.row(y - 1), before.empty() ? nullptr : before.row(y), size.width,
                                    busy.data());
        code_row(coder, models, holes, before, y, busy.data());
    }
}

template void code_holes(RangeWriter&, MaskModels&, const SampleContext&, DepthView, HoleMask&);
template void code_holes(RangeReader&, MaskModels&, const SampleContext&, DepthView, HoleMask&);

}  // namespace segdepth::samples

namespace segdepth {

void decode_mask(ByteSpan bytes, const SampleContext& context, View<std::uint8_t> holes) {
    samples::HoleMask mask;
    if (!bytes.empty()) {
        RangeReader reader(bytes);
        const DepthView size{nullptr, holes.width, holes.height, 0};
        samples::code_holes(reader, *std::make_unique<samples::MaskModels>(), context, size, mask);
    }
    if (mask.empty()) {
        for (int y = 0; y < holes.height; ++y) std::fill_n(holes.row(y), holes.width, 0);
    } else {
        copy<std::uint8_t>(mask.view(), holes);
    }
}

}  // namespace segdepth

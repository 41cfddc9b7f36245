// SPDX-License-Identifier: LGPL-2.1-or-later
// A slice as ranks in the value table, and the walk over it that the raster coders share (format 7.6).
#pragma once

#include <vector>

#include "format/samples/hole_mask.h"
#include "format/samples/value_table.h"

namespace segdepth::samples {

using RankPlane = PaddedPlane<Sample>;

inline constexpr int kStillBlock = 16;

struct RankPicture {
    RankPlane ranks;
    RankPlane previous;         // may be empty
    HoleMask holes;             // may be empty
    Plane<std::uint8_t> still;  // 1 for each block that repeats `previous`; may be empty
    int top = 0;                // the highest rank
};

// Maps samples through `rank_of`. A hole takes the rank above it, so that it continues whatever is flat.
RankPlane to_ranks(DepthView depth, const std::vector<Sample>& rank_of, int invalid);
void add_previous(const SampleContext& context, const std::vector<Sample>& rank_of, RankPicture& picture);
void from_ranks(const RankPicture& picture, ValueTable table, int invalid, View<Sample> depth);

template <class Coder>
void code_still_blocks(Coder& coder, RankPicture& picture);

// Sets the row's left margin and the ranks that need no coding, and marks those in `known`. A reader's other ranks
// start as copies of the row above, which is what a run leaves.
void start_row(RankPicture& picture, int y, bool reading, std::uint8_t* known);

// Calls code(first, end) for each stretch of a row that is not known.
template <class Code>
[[gnu::always_inline]] inline void for_each_stretch(const std::vector<std::uint8_t>& known, int width, Code code) {
    for (int x = count_equal<std::uint8_t>(known.data(), width, 1); x < width;) {
        const int end = x + count_equal<std::uint8_t>(&known[x], width - x, 0);
        code(x, end);
        x = end + count_equal<std::uint8_t>(known.data() + end, width - end, 1);
    }
}

}  // namespace segdepth::samples

// SPDX-License-Identifier: LGPL-2.1-or-later
// Brings the few samples that regions leave too far off back within the error bound (format 6.5).
#pragma once

#include <cstdint>

#include "base/plane.h"

namespace segdepth {

struct SampleRange {
    int max_value;
    int invalid;  // or -1
};

// Gives their number.
int find_holes(DepthView picture, int invalid, Plane<std::uint8_t>& holes);

// Gives each hole the invalid value, and moves every other sample off it.
void apply_holes(View<const std::uint8_t> holes, SampleRange range, View<Sample> picture);

// A writer corrects `picture` towards `source`, or does nothing if `bound` is negative; a reader needs neither.
template <class Coder>
void code_corrections(Coder& coder, DepthView source, int bound, SampleRange range, View<Sample> picture);

}  // namespace segdepth

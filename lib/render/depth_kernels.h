// SPDX-License-Identifier: LGPL-2.1-or-later
// The renderer's loops over a row of depth. No kernel touches more than `count` values, unless it says so.
#pragma once

#include <array>

#include "base/plane.h"

namespace segdepth {

// Keeps sums of nearness finite.
inline constexpr float kMostNearness = 1e30F;

// Rows y - 3 .. y + 3 of a nearness plane. The middle one can be read three places beyond both ends.
using RowWindow = std::array<const float*, 7>;

struct DepthKernels {
    // Samples to floats, and `invalid` to kNoDepth. Tells whether there was any such.
    bool (*widen_samples)(const Sample* samples, int count, int invalid, float* values);

    // Sets every value to kNoDepth.
    void (*clear_depth)(float* row, int count);

    // The first position from `x` on that holds kNoDepth, or `end`.
    int (*next_hole)(const float* row, int x, int end);

    // Each value v other than kNoDepth becomes slope * v + offset or, if reciprocal, slope / v (0 for v = 0), limited
    // to 0..kMostNearness.
    void (*values_to_nearness)(float* values, int count, float slope, float offset, bool reciprocal);

    // A pixel takes the nearness of the nearest of its four neighbours if that is more than `step` nearer. It weighs
    // `doubted` if it then still has such a pixel two or three places away in its row or column, else `trusted`.
    void (*grow_outlines)(const RowWindow& rows, int count, float step, float trusted, float doubted, float* nearness,
                          float* weights);

    // The first position from `x` on where the pixel and its four neighbours span more than `step`, or `end`. Reads
    // `row` from x - 1 to `end` inclusive.
    int (*next_outline)(const float* above, const float* row, const float* below, int x, int end, float step);
};

const DepthKernels& depth_kernels();
extern const DepthKernels kPlainDepthKernels;

}  // namespace segdepth

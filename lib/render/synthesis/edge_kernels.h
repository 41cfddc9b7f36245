// SPDX-License-Identifier: LGPL-2.1-or-later
// The loops that clean a row of nearness before it is warped.
#pragma once

#include <array>

#include "base/plane.h"

namespace segdepth {

// A ramp that goes on for longer than this to either side is a slanted surface, not a blurred edge.
inline constexpr int kLongestRamp = 8;
// A ramp ends where its slope falls to this share of its steepest.
inline constexpr float kRampEnd = 0.3F;
// A ramp is narrow if one step climbs this share of it. All its pixels then show some of the object, so only those
// that have hardly left the ground stay behind. A wide ramp is a blur, and is cut in the middle.
inline constexpr float kNarrowRamp = 0.3F;
inline constexpr float kNarrowCut = 0.1F;

// All are differences of nearness.
struct RampLimits {
    float least_slope;    // from pixel to pixel; anything gentler is a surface
    float certain_slope;  // anything steeper is still ramp, however steep the rest of it
    float least_height;
    float least_narrow_height;
};

// A pixel keeps this share of its history if its colour has not changed, and none from kMotionLevels on.
inline constexpr float kHistoryShare = 0.875F;
inline constexpr float kMotionLevels = 12;

struct SteadyRow {
    std::array<const float*, 3> nearness;  // the rows above, at and below; the middle one is read from -1 to `count`
    const float* brightness;               // in 8-bit levels
    float* old_brightness;                 // becomes `brightness`
    float* history;                        // becomes the steadied nearness
};

struct EdgeKernels {
    // From each pixel of row y that lies on a ramp, walks up and down the gradient to the ramp's ends, and writes the
    // nearness of the end that the pixel belongs to. `tops` gets the same for the near part of a narrow ramp, and
    // otherwise 0. Leaves out the first and last column. Tells whether any top was set.
    bool (*snap_row)(View<const float> nearness, int y, const RampLimits& limits, float* snapped, float* tops);

    // Mixes each pixel with its history, unless that lies more than `tolerance` from the pixel, or if asked from
    // the range of it and its four neighbours: no flicker explains such a change.
    void (*steady_row)(const SteadyRow& row, int count, float tolerance, bool with_neighbours);
};

const EdgeKernels& edge_kernels();
extern const EdgeKernels kPlainEdgeKernels;

}  // namespace segdepth

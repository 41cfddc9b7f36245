// SPDX-License-Identifier: LGPL-2.1-or-later
// Turns the ramps of a soft picture into steps.
#pragma once

#include <cstddef>

#include "base/plane.h"

namespace segdepth {

// A pixel's slope is the rise from kSlopeReach pixels before it to as many after it, which evens out their rounding.
inline constexpr int kSlopeReach = 2;
// A ramp ends where its slope has fallen to this many eighths of its steepest.
inline constexpr int kFootEighths = 4;
// A slope that goes on for more pixels than this, to either side, is relief.
inline constexpr int kRampReach = 9;
inline constexpr int kRampMargin = kRampReach + kSlopeReach;
inline constexpr int kRampGroup = 16;

struct RampKernels {
    // A pixel whose slope, along the steeper axis, is at least `least_slope` and part of a ramp takes the nearer of the
    // ramp's ends. `count` is rounded up to a multiple of kRampGroup, and kRampMargin more is read on all four sides.
    void (*harden_row)(const Sample* row, std::ptrdiff_t stride, int count, int least_slope, Sample* out);
};

const RampKernels& ramp_kernels();
extern const RampKernels kPlainRampKernels;

}  // namespace segdepth

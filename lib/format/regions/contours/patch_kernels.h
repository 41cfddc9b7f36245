// SPDX-License-Identifier: LGPL-2.1-or-later
// The 8 x 8 pixels of a prediction around a vertex, cut in two at the middle of their range (format 4.3).
#pragma once

#include <cstdint>

#include "base/plane.h"
#include "format/regions/contours/cracks.h"

namespace segdepth {

struct Patch {
    std::uint64_t high = 0;  // bit 8 y + x: the pixel lies above the middle. None is set if the range is below 2
    int range = 0;
    int between = 0;  // pixels in the middle half of the range: few at a step, many on a slope

    bool operator==(const Patch&) const = default;
};

struct PatchKernels {
    // The picture's edge extends outwards.
    Patch (*look_around)(DepthView picture, Point vertex);
};

const PatchKernels& patch_kernels();
extern const PatchKernels kPlainPatchKernels;

}  // namespace segdepth

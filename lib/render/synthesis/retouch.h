// SPDX-License-Identifier: LGPL-2.1-or-later
// What is left to do once every view is on the canvas. `nearest` is the view closest to the target.
#pragma once

#include <vector>

#include "render/hole_rays.h"
#include "render/synthesis/canvas.h"
#include "render/synthesis/warp_source.h"

namespace segdepth {

// Continues the background into the holes. The result varies smoothly with the input and no earlier frame has a say,
// so it is steady over time and the same after a seek. Filled pixels keep the weight 0.
class HoleFiller {
public:
    void fill(Canvas& canvas, const WarpSource& nearest, ThreadPool& pool);

private:
    void blur(Canvas& canvas, int spacing, float gain, ThreadPool& pool);

    HoleRays rays_;
    Plane<std::uint8_t> reach_;       // in holes: how far their colour came from
    std::vector<HolePosition> deep_;  // the holes that are still being blurred
    std::vector<PackedColour> blurred_;
};

// Copies a row, smoothing the outlines where warping has cut one surface against another.
void soften_outlines(const Canvas& canvas, int y, const WarpSource& nearest, const ColourRow& out);

}  // namespace segdepth

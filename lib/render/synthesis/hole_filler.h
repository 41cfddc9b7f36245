// SPDX-License-Identifier: LGPL-2.1-or-later
// Fills what no view saw.
#pragma once

#include <vector>

#include "render/hole_rays.h"
#include "render/synthesis/canvas.h"
#include "render/synthesis/warp_source.h"

namespace segdepth {

// Continues the background into the holes: first its colour, smoothly, then its texture. Filled pixels keep the
// weight 0.
class HoleFiller {
public:
    explicit HoleFiller(bool texture) : texture_(texture) {}

    // `nearest` is the view closest to the target.
    void fill(Canvas& canvas, const WarpSource& nearest, ThreadPool& pool);

private:
    void fill_flat(Canvas& canvas, const WarpSource& nearest, ThreadPool& pool);
    void add_texture(Canvas& canvas, const WarpSource& nearest, int axis, ThreadPool& pool);
    void blur(Canvas& canvas, int spacing, float gain, ThreadPool& pool);

    bool texture_;
    Canvas unrolled_;
    HoleRays rays_;
    Plane<std::uint8_t> reach_;       // in holes: how far their colour came from
    std::vector<HolePosition> deep_;  // the holes that are still being blurred
    std::vector<PackedColour> blurred_;
};

}  // namespace segdepth

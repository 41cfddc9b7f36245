// SPDX-License-Identifier: LGPL-2.1-or-later
// The general path: depth is carried into the target camera, and each target pixel then looks back for its colour.
#pragma once

#include "base/thread_pool.h"
#include "render/synthesis/canvas.h"
#include "render/synthesis/warp_source.h"

namespace segdepth {

// Keeps its buffers from view to view.
class PerspectiveWarp {
public:
    // Blends the view into the canvas.
    void draw(const WarpSource& view, float tolerance, Canvas& canvas, ThreadPool& pool);

private:
    void prepare(const WarpSource& view, ThreadPool& pool);
    void fetch(const WarpSource& view, int top, int bottom, float tolerance, Canvas& canvas);

    Plane<PackedColour> pixels_;  // with a margin on all sides
    Plane<float> nearness_;
    Plane<float> weights_;
    Plane<float> warped_;
};

}  // namespace segdepth

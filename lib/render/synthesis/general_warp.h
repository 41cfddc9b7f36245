// SPDX-License-Identifier: LGPL-2.1-or-later
// The general path: depth is carried into the target camera, and each target pixel then looks back for its colour.
#pragma once

#include <functional>

#include "base/thread_pool.h"
#include "render/synthesis/canvas.h"
#include "render/synthesis/lens_geometry.h"

namespace segdepth {

// Keeps its buffers from view to view.
class GeneralWarp {
public:
    // Blends the view into the canvas.
    void draw(const WarpSource& view, float tolerance, Canvas& canvas, ThreadPool& pool);

    void end_frame() { rays_.drop_unused(); }

private:
    // Finds where a row of warped_ came from.
    using LookBack = std::function<void(int y, const ProjectedRow& out)>;

    void prepare(const WarpSource& view, ThreadPool& pool);
    void fetch(const WarpSource& view, const LookBack& look_back, int top, int bottom, float tolerance, Canvas& canvas);

    Plane<PackedColour> pixels_;  // with a margin on all sides. This and weights_ have a column more, for wrapping
    Plane<float> nearness_;
    Plane<float> weights_;
    Plane<float> warped_;
    RayCache rays_;
};

}  // namespace segdepth

// What is left to do once every view is on the canvas. `gain` turns nearness into pixels of parallax.
#pragma once

#include "render/hole_rays.h"
#include "render/synthesis/canvas.h"

namespace segdepth {

// Continues the background into the holes. The result varies smoothly with the input and no earlier frame has a say,
// so it is steady over time and the same after a seek. Filled pixels keep the weight 0.
void fill_holes(Canvas& canvas, float gain, HoleRays& rays, ThreadPool& pool);

// Copies a row, smoothing the outlines where warping has cut one surface against another.
void soften_outlines(const Canvas& canvas, int y, float gain, Pixel* out);

}  // namespace segdepth

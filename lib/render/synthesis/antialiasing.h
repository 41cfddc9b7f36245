// SPDX-License-Identifier: LGPL-2.1-or-later
// Warping cuts one surface against another at whole pixels. This smooths the cut.
#pragma once

#include "render/synthesis/canvas.h"
#include "render/synthesis/warp_source.h"

namespace segdepth {

// Copies a row of the canvas, with its outlines smoothed. `nearest` is the view closest to the target.
void soften_outlines(const Canvas& canvas, int y, const WarpSource& nearest, const ColourRow& out);

}  // namespace segdepth

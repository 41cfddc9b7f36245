// SPDX-License-Identifier: LGPL-2.1-or-later
// Brings views that differ in exposure or white balance to one, so that no seam shows where only some of them see.
#pragma once

#include <span>

#include "render/synthesis/warp_source.h"

namespace segdepth {

// Sets each view's exposure so that it matches the mean of all, weighted as they are blended. At a source camera that
// is the camera's own. The heaviest view comes first, and the others are compared with it where both see a surface.
void match_exposures(std::span<WarpSource> views);

}  // namespace segdepth

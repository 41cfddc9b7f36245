// SPDX-License-Identifier: LGPL-2.1-or-later
// Predicts a view from another by moving each sample to where the other camera sees it (format 8.3).
#pragma once

#include <cstdint>

#include "base/plane.h"
#include "model/view_transfer.h"

namespace segdepth {

// The source pixel, as y * width + x, that each pixel shows; -1 where the other view saw nothing.
using WarpOrigins = Plane<std::int32_t>;

// The nearer sample wins. Cracks close, and what was hidden takes the depth of the background beside it.
void warp_view(DepthView source, const ViewTransfer& transfer, WarpOrigins& origins, DepthPlane& warped);

}  // namespace segdepth

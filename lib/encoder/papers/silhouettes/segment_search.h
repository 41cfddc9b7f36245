// SPDX-License-Identifier: LGPL-2.1-or-later
// Over-segments depth as in Felzenszwalb and Huttenlocher, "Efficient graph-based image segmentation".
#pragma once

#include "format/regions/contours/partition.h"

namespace segdepth::methods {

// Searches for the algorithm's scale that comes closest to `regions`.
Partition oversegment(DepthView depth, int regions);

}  // namespace segdepth::methods

// SPDX-License-Identifier: LGPL-2.1-or-later
// The intra-region contrast of depth, by which the paper decides when to stop merging.
#pragma once

#include <span>
#include <vector>

#include "format/papers/shared/links.h"

namespace segdepth::methods {

// The global measure (the paper's equation 4) after 0, 1, ... of the merges: one less the mean over the regions of
// their pixels' mean contrast. A pixel's is its largest difference from any within `radius` in its region, over
// `max_value`.
std::vector<double> contrast_along(const Partition& leaves, std::span<const Link> merges, DepthView depth,
                                   int max_value, int radius);

// How many merges can be made before the measure first falls below `threshold`.
int merges_above(std::span<const double> contrast, double threshold);

}  // namespace segdepth::methods

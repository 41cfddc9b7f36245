// SPDX-License-Identifier: LGPL-2.1-or-later
// The first, fine partition, from which merging starts.
#pragma once

#include "format/regions/contours/partition.h"

namespace segdepth {

// Connected pixels whose depths lie within about `range`. Fails on noise and fine patterns, where merging would take
// long and lose to the sample coder anyway. `bands` is scratch.
bool find_seed_regions(DepthView depth, double range, DepthPlane& bands, Partition& partition);

// Whether runs of equal samples are at least `least_run` long on average.
bool has_long_runs(DepthView depth, int least_run);

}  // namespace segdepth

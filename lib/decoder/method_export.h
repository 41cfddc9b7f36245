// SPDX-License-Identifier: LGPL-2.1-or-later
// Describes a method's picture as labelled surfaces, for inspection. Nothing here affects decoding.
#pragma once

#include "format/papers/methods.h"

namespace segdepth {

// Fits a polynomial of the method's order to the decoded samples of each label, in the first view that has it.
RegionExport export_regions(const MethodRegions& method, DepthView depth, int view_height);

}  // namespace segdepth

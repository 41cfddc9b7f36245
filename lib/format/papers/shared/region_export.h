// SPDX-License-Identifier: LGPL-2.1-or-later
// Describes a method's picture as labelled surfaces, for inspection. Nothing here affects decoding.
#pragma once

#include "format/regions/contours/partition.h"
#include "model/picture.h"

namespace segdepth::methods {

// Fits a polynomial of this order to the decoded samples of each label, in the first view that has it.
RegionExport export_labels(const LabelPlane& labels, DepthView depth, int view_height, int order);

}  // namespace segdepth::methods

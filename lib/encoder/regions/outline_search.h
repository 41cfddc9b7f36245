// SPDX-License-Identifier: LGPL-2.1-or-later
// Splits a slice's contours between the layers. The base layer gets an outline: those that the colour cannot make
// cheaper, and enough others for a preview, around regions of constant depth. No contour is coded twice.
#pragma once

#include "encoder/regions/search_target.h"
#include "format/slice/region_slice.h"

namespace segdepth {

Partition choose_outline(const SearchTarget& target, const Partition& whole);

// `outline` comes out ready for RegionSyntax at a step of `step`.
void find_outline(const SearchTarget& target, const Partition& whole, double step, RegionSlice& outline);

// One region that copies the first prediction.
void outline_as_predicted(int width, int height, RegionSlice& outline);

}  // namespace segdepth

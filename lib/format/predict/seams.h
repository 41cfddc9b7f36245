// SPDX-License-Identifier: LGPL-2.1-or-later
// Slices are fitted apart, so a smooth surface takes a small step at their border (format 13.5).
#pragma once

#include "model/picture.h"

namespace segdepth {

// Spreads such steps between rows `row - 1` and `row` over the rows around. True edges and holes stay.
void mend_seam(const PictureFormat& format, int row, double step, View<Sample> picture);

}  // namespace segdepth

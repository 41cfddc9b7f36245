// SPDX-License-Identifier: LGPL-2.1-or-later
// Slices are fitted apart, so a smooth surface takes a small step at their border (format 13.5).
#pragma once

#include "base/field.h"

namespace segdepth {

// Spreads such steps between rows `row - 1` and `row` over the rows around. True edges stay.
void mend_seam(int row, double step, Field& picture);

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
// Gives holes the depth beside them, so that they put no false edges into a prediction or a search (format 8.1).
#pragma once

#include "base/plane.h"

namespace segdepth {

// Each run of `invalid` takes the farther of its two neighbours in the row, since holes lie in the shadow of what is
// nearer. A row without readings takes the row above, and leading ones the first that has any.
void fill_holes(View<Sample> picture, int invalid, bool larger_is_nearer);

}  // namespace segdepth

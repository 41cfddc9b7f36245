// SPDX-License-Identifier: LGPL-2.1-or-later
// Chooses a block's levels.
#pragma once

#include "format/papers/shared/transform.h"

namespace segdepth::methods {

double squared_error(const Tile& a, const Tile& b, int area);

// The spatial mode below `modes` that leaves the least error + lambda * bits before any residual.
int choose_spatial_mode(const Plane<int>& decoded, Block block, const Tile& source,
                        const SymbolModel<kSpatialModes>& model, int modes, double lambda, Tile& prediction);

// Quantises source - prediction, and drops the last levels where they cost more than they mend.
// Gives the squared error that remains.
double choose_levels(const Tile& source, const Tile& prediction, int size, double step, double lambda, Levels& levels);

}  // namespace segdepth::methods

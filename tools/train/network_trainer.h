// SPDX-License-Identifier: LGPL-2.1-or-later
// Fits the contour network's weights to observed moves, by Adam on their bits.
#pragma once

#include <span>
#include <vector>

#include "observations.h"

namespace segdepth::train {

// The weights in the layout and the unit of the tables.
std::vector<int> train_network(std::span<const Move> moves, bool guided, int epochs);

// The mean bits of a move under such weights.
double mean_bits(std::span<const int> weights, std::span<const Move> moves);

}  // namespace segdepth::train

// SPDX-License-Identifier: LGPL-2.1-or-later
// One level of the pyramid: every 2^level-th sample of every 2^level-th row (format 7.11).
#pragma once

#include "format/samples/padded_plane.h"
#include "format/samples/pyramid_node.h"

namespace segdepth::exact {

// Its margins are holes, and so is every node that is not coded yet.
using Level = PaddedPlane<Node>;

// The next finer level of a slice of this size, with the nodes that `coarser` has already.
Level refine(const Level& coarser, int level, DepthView size);

Level sample_level(DepthView depth, int level, int invalid);

void write_samples(const Level& finest, int invalid, View<Sample> decoded);

}  // namespace segdepth::exact

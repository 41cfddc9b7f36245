// SPDX-License-Identifier: LGPL-2.1-or-later
// One level of the pyramid: every 2^level-th sample of every 2^level-th row (format 7.11).
#pragma once

#include "format/samples/padded_plane.h"
#include "format/samples/pyramid/pyramid_node.h"

namespace segdepth::samples {

// Its margins are holes, and so is every node that is not coded yet.
using PyramidLevel = PaddedPlane<PyramidNode>;

// The next finer level of a slice of this size, with the nodes that `coarser` has already.
PyramidLevel refine(const PyramidLevel& coarser, int level, DepthView size);

PyramidLevel sample_level(DepthView depth, int level, int invalid);

}  // namespace segdepth::samples

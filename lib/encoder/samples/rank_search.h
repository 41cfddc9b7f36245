// SPDX-License-Identifier: LGPL-2.1-or-later
// Trades error for bits in a picture of ranks, before a raster coder codes it exactly.
#pragma once

#include "encoder/samples/tolerance.h"
#include "format/samples/raster/rank_picture.h"

namespace segdepth::samples {

// Moves single ranks by one wherever that lowers error + lambda * bits. The bits are those of a context model counted
// on the picture itself, and include the later samples whose context changes.
void smooth_ranks(DepthView source, const ValueTable& table, const Tolerance& tolerance, int rounds,
                  RankPicture& picture);

}  // namespace segdepth::samples

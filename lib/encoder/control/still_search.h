// SPDX-License-Identifier: LGPL-2.1-or-later
// Finds the tiles in which the source has not changed.
#pragma once

#include <span>

#include "format/predict/still_tiles.h"

namespace segdepth {

// The same rows of the source and of the one before it.
struct SourceBand {
    int top;
    DepthView now;
    DepthView before;  // empty if what was made of it may not stand in for `now`
};

// The bands cover a view, from the top down.
StillTiles find_still_tiles(std::span<const SourceBand> bands);

}  // namespace segdepth

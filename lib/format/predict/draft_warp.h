// SPDX-License-Identifier: LGPL-2.1-or-later
// Moves a whole draft along a flow that is known for its cells (format 13.4).
#pragma once

#include "format/predict/draft.h"
#include "format/predict/flow_kernels.h"
#include "format/predict/still_tiles.h"

namespace segdepth {

class DraftWarp {
public:
    // `hard_edges`: a step between two pixels moves as a whole, and leaves no pixel between its sides.
    // Still tiles do not move.
    void warp(const Draft& from, const Flow& flow, double step, bool hard_edges, const StillTiles& still,
              ThreadPool& pool, Draft& out);

private:
    Flow corners_;
    Field slopes_;
    Field scratch_;
};

}  // namespace segdepth

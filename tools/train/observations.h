// SPDX-License-Identifier: LGPL-2.1-or-later
// What the encoder does on the training clips.
#pragma once

#include <string>
#include <vector>

#include "base/preset.h"
#include "format/regions/contours/contour_network.h"

namespace segdepth::train {

struct Move {
    std::uint64_t earlier;  // as in ContourInputs
    std::array<std::int16_t, kContourFeatures + 1 + kContourPatchFeatures> rows;
    std::uint8_t row_count;
    ColourFeatures colour;
    bool turns;
    bool away;
};

// How often one adaptive model saw a one, pooled over slices.
struct Tally {
    double ones = 0;
    double seen = 0;
};

struct Observations {
    std::vector<Move> moves;
    std::vector<Tally> tallies;  // one for each BitModel of RegionModels
};

// Encodes a clip, whose files docs/training.md describes, at `qp`. Unless it has cameras, bits 0 and 1 of `flips`
// mirror it left to right and top to bottom.
void observe(const std::string& clip, const RegionTables& tables, bool guided, int qp, int flips, Preset preset,
             Observations& observations);

}  // namespace segdepth::train

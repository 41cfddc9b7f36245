// What the encoder does on the training clips.
#pragma once

#include <string>
#include <vector>

#include "common/preset.h"
#include "partition/contour_network.h"

namespace segdepth::train {

struct Move {
    ContourInputs inputs;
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

// Reads an 8- or 16-bit PGM file, or several joined into one for video, and encodes it at `qp`.
// Bits 0 and 1 of `flips` mirror it left to right and top to bottom.
// For the guided network, `colour_path` names its colour as raw planar 4:4:4; otherwise it is empty.
void observe(const std::string& path, const std::string& colour_path, int qp, int flips, Preset preset, Observations& observations);

}  // namespace segdepth::train

// SPDX-License-Identifier: LGPL-2.1-or-later
// The cameras of one frame: where the pictures came from, and which are to be rendered.
#pragma once

#include <vector>

#include "model/camera.h"

namespace segdepth {

struct SourceCamera {
    Camera camera;   // fitted to the colour picture; its depth scale is known
    int scale_bits;  // for DepthScale; floats have the full scale of one bit
    int invalid;
    std::vector<float> other_invalid{};
    float mirror = 0;  // if not 0, a value v stands for this minus v
    float sky = 0;     // if not 0, values from this on stand for `sky_value`
    float sky_value = 0;
    bool guessed_unit = false;  // floats of which nothing says that they end at 1
};

// One picture of the output.
struct OutputTile {
    double offset = 0;  // of its camera, to the right of the target
    int column = 0;
    int row = 0;
};

struct Shot {
    std::vector<SourceCamera> sources;
    Camera target;  // fitted to one tile
    std::vector<OutputTile> tiles{OutputTile{}};
    int columns = 1;
    int rows = 1;
    double convergence = 0;          // the nearness that has the same place in all tiles
    bool finds_convergence = false;  // it is left to the renderer
};

}  // namespace segdepth

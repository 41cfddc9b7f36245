// SPDX-License-Identifier: LGPL-2.1-or-later
// Predicts a sample of the pyramid beside a hole, the slice's edge or a step (format 7.11).
#pragma once

#include "format/samples/pyramid/pyramid_node.h"

namespace segdepth::samples {

struct Prediction {
    int smooth = 0;
    int unrest = 0;  // how far the neighbours are from a plane
    bool temporal = false;
    // At a step, the sample may be on the surface of the lower or of the higher neighbours.
    bool step = false;
    int low = 0;
    int high = 0;
};

// `before` is the same node of the previous picture, or null. `fallback` serves when every neighbour is a hole.
Prediction predict_irregular(const PyramidNode* here, const PyramidNode* before, const Pass& pass, int fallback);

}  // namespace segdepth::samples

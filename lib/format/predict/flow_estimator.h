// SPDX-License-Identifier: LGPL-2.1-or-later
// Optical flow from coarse to fine, after Lucas and Kanade. A decoder runs it between two references, so that steady
// motion costs no bits.
#pragma once

#include <array>
#include <vector>

#include "format/predict/flow_kernels.h"

namespace segdepth {

// To the size that `finer` has, which is twice that of `flow`, rounded either way.
void enlarge(const Flow& flow, Flow& finer);

class FlowEstimator {
public:
    // A picture, and the part of the flow by which it is seen from the instant that the flow belongs to.
    struct Side {
        const Field& picture;
        float scale;
    };

    // Finds the flow that makes both sides agree, working down to cells of 2^finest pixels.
    // Slopes well below `noise` a cell say little, and there the flow follows its surroundings.
    void estimate(Side first, Side second, float noise, int finest, Flow& flow);

private:
    struct Level {
        std::array<Field, 2> pictures;
        Flow flow;
        std::array<Field, 2> warped;
        std::array<Field, 5> sums;  // xx, xy, yy, and the two right-hand sides
        Flow slope;
        Flow smooth;
        Field difference;
        Field scratch;
    };

    static void refine(Level& level, float first_scale, float second_scale, float noise);

    std::vector<Level> levels_;
};

}  // namespace segdepth

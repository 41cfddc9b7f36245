// SPDX-License-Identifier: LGPL-2.1-or-later
// Optical flow from coarse to fine, after Lucas and Kanade (format 13.7).
#pragma once

#include <array>
#include <vector>

#include "format/predict/flow_kernels.h"

namespace segdepth {

// In quantiser steps for each cell. Slopes well below this say nothing of motion.
inline constexpr double kNoiseSlope = 0.02;

class FlowEstimator {
public:
    // The flow that warps `from` into `target`. Slopes well below `noise` a pixel say little, and there the flow
    // follows its surroundings. Valid until the next call.
    const Flow& estimate(const Field& from, const Field& target, float noise);

private:
    struct Level {
        Field from;
        Field target;
        Flow flow;
        Field warped;
        std::array<Field, 5> sums;  // xx, xy, yy, and the two right-hand sides
        Flow slope;
        Flow smooth;
        Field difference;
        Field scratch;
    };

    static void refine(Level& level, float noise);

    std::vector<Level> levels_;
};

}  // namespace segdepth

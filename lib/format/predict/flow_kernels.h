// SPDX-License-Identifier: LGPL-2.1-or-later
// Motion is a smooth flow, not blocks: the inside of a surface does not mind being stretched, and its edge stays whole.
#pragma once

#include "base/field.h"

namespace segdepth {

// In pixels, from each pixel to where it was in another picture.
struct Flow {
    Field x;
    Field y;

    void resize(int width, int height) {
        x.resize(width, height);
        y.resize(width, height);
    }
    void assign_zero(int width, int height) {
        x.assign(width, height, 0);
        y.assign(width, height, 0);
    }
};

inline constexpr float kNoHardSteps = 1e30F;
inline constexpr float kHardStepShare = 0.625F;  // of the range of the four outer corners, which a hard step exceeds

struct FlowKernels {
    // out(p) = from(p + scale * flow(p)): cubic, and never beyond the four nearest values. Where those four hold a
    // step above `hard_step` that is complete within them, the result lies on one side of it. Reads the flow's margin.
    void (*warp)(const Field& from, const Flow& flow, float scale, float hard_step, Field& out);
};

const FlowKernels& flow_kernels();
extern const FlowKernels kPlainFlowKernels;

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
// Finds the motion field that predicts a slice at least cost.
#pragma once

#include "encoder/regions/block_kernels.h"
#include "encoder/regions/search_target.h"
#include "format/predict/motion.h"
#include "format/regions/surfaces/basis.h"

namespace segdepth {

class MotionSearch {
public:
    // `top` is the slice's first row in `previous`.
    void search(const SearchTarget& target, DepthView previous, int top, MotionField& field);

private:
    static constexpr int kRange = 96;

    [[nodiscard]] float error(const Box& blocks, Point vector, int row_step) const;
    float search_block(MotionField& field, int tier, Point at, Point inherited);

    const BlockKernels* kernels_ = &block_kernels();
    DepthPlane source_;    // padded to whole blocks
    DepthPlane previous_;  // and by kRange all round
    MotionField last_field_;
    float lambda_ = 0;
    int limit_ = 0;
};

}  // namespace segdepth

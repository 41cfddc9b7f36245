// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/echo.h"

#include "base/field_math.h"
#include "format/predict/flow_prediction.h"

namespace segdepth {

const Field& Echo::find(const Field& earlier, const Field& picture, double step) {
    estimator_.estimate({picture, 0}, {earlier, 1}, kNoiseSlope * static_cast<float>(step), 2, flow_);
    flow_kernels().warp(earlier, flow_, 1, kNoHardSteps, scratch_[0]);
    mix(scratch_[0], 1, picture, -1, difference_);

    // Wide changes are the scene's own, or an estimator's flicker.
    shrink_for_flow(difference_, half_, quarters_[0]);
    blur(quarters_[0], 1, quarters_[1]);
    blur(quarters_[1], 2, quarters_[0]);
    blur(quarters_[0], 4, quarters_[1]);
    enlarge(quarters_[1], 1, half_);
    enlarge(half_, 1, scratch_[0]);
    mix(difference_, 1, scratch_[0], -1, difference_);

    const auto plausible = static_cast<float>(0.125 * step);
    multiply(difference_, difference_, scratch_[0]);
    blur(scratch_[0], 1, scratch_[1]);
    fade(scratch_[1], plausible * plausible, difference_);
    return difference_;
}

}  // namespace segdepth

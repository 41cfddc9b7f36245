// SPDX-License-Identifier: LGPL-2.1-or-later
// The restoration network's inner loops. Each works on one group of pixels, and reads all of it.
#pragma once

#include "format/predict/restoration.h"

namespace segdepth {

inline constexpr int kRestorationTaps = kRestorationInputs - 2;
inline constexpr int kNearTaps = 32;         // the first ones, whose spread is the scale
inline constexpr float kLeastScale = 0.01F;  // in quantiser steps
inline constexpr float kLargestInput = 4;
// The last two inputs compare the scale with these parts of a step.
inline constexpr std::array<float, 2> kScaleMarks{0.05F, 0.5F};

struct RestorationKernels {
    // Whether a and b differ by more than `limit` anywhere.
    bool (*differs)(const float* a, const float* b, float limit);
    // A tap may point at its own row of `inputs`.
    void (*normalise)(const float* centre, const float* const* taps, float step, RestorationInputs& inputs);
    void (*forward)(const RestorationWeights& weights, const RestorationInputs& inputs, RestorationLanes& changes);
};

const RestorationKernels& restoration_kernels();
extern const RestorationKernels kPlainRestorationKernels;

}  // namespace segdepth

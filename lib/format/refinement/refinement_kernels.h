// SPDX-License-Identifier: LGPL-2.1-or-later
// The refinement's inner loops (format 9.3). Each works on one group of pixels in a row, and reads kRefinementReach
// rows and columns around all of it.
#pragma once

#include <array>
#include <cstddef>

namespace segdepth {

inline constexpr int kRefinementGroup = 16;
inline constexpr int kRefinementReach = 6;

// Three rings of eight taps.
inline constexpr int kRings = 3;
inline constexpr int kRingTaps = 8;
inline constexpr int kRefinementTaps = kRings * kRingTaps;
inline constexpr int kSpreadTaps = 2 * kRingTaps;  // the first ones, whose spread is the scale

inline constexpr int kInputsOfRing = 6;
inline constexpr int kRefinementInputs = kRings * kInputsOfRing + 3;
inline constexpr int kRefinementFirst = 16;  // units of the first hidden layer
inline constexpr int kRefinementSecond = 8;
inline constexpr int kRefinementOutputs = 2;

// These count in quantiser steps...
inline constexpr float kLeastSpread = 0.01F;
inline constexpr float kSameSurface = 0.25F;
inline constexpr std::array<float, 2> kSpreadMarks{0.05F, 0.5F};
// ...these in levels of colour...
inline constexpr float kLeastContrast = 3;
inline constexpr float kSameColour = 20;
// ...and these in the scale.
inline constexpr float kSameSide = 4;
inline constexpr float kLargestMean = 4;

using RefinementLanes = std::array<float, kRefinementGroup>;
using OutputRows = std::array<float*, kRefinementOutputs>;
using TapOffsets = std::array<std::ptrdiff_t, kRefinementTaps>;

// Where a group starts, in fields that have the same stride.
struct GroupPlace {
    const float* depth;
    std::array<const float*, 3> colour;
};

struct RefinementInputs {
    std::array<RefinementLanes, kRefinementInputs> values;
    RefinementLanes scale;  // the network's output counts in this unit
};

// Each layer's weights by input, and then its biases.
struct RefinementWeights {
    std::array<std::array<float, kRefinementFirst>, kRefinementInputs + 1> first;
    std::array<std::array<float, kRefinementSecond>, kRefinementFirst + 1> second;
    std::array<std::array<float, kRefinementOutputs>, kRefinementSecond + 1> last;
};

struct RefinementKernels {
    // Whether, in any of the first `count` pixels, the second difference across or down at a distance of 3 is above
    // `limit`.
    bool (*bends)(const float* depth, std::ptrdiff_t stride, int count, float limit);
    void (*measure)(const GroupPlace& place, const TapOffsets& taps, float step, RefinementInputs& inputs);
    // These two write a whole group.
    void (*forward)(const RefinementWeights& weights, const RefinementInputs& inputs, const OutputRows& changes);
    // Each value becomes the nearest of its pixel's own depth and those of its first two rings.
    void (*snap)(const float* depth, const TapOffsets& taps, float* values);
};

const RefinementKernels& refinement_kernels();
extern const RefinementKernels kPlainRefinementKernels;

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
// The arithmetic of the contour network (format 4.3). It is all in integers, so any order of addition gives one result.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "format/regions/contours/colour_edges.h"
#include "format/regions/contours/contour_inputs.h"

namespace segdepth {

inline constexpr int kContourFirstUnits = 32;
inline constexpr int kContourSecondUnits = 16;

// A trained table holds the first layer's rows, the second layer's weights input by input, its biases, the two
// outputs' weights, their biases and, for guided layers only, a row for each feature of the colour.
inline constexpr int kContourSecondWeights = kContourRows * kContourFirstUnits;
inline constexpr int kContourSecondBiases = kContourSecondWeights + kContourFirstUnits * kContourSecondUnits;
inline constexpr int kContourOutputWeights = kContourSecondBiases + kContourSecondUnits;
inline constexpr int kContourOutputBiases = kContourOutputWeights + 2 * kContourSecondUnits;
inline constexpr int kPlainWeightCount = kContourOutputBiases + 2;
inline constexpr int kGuidedWeightCount = kPlainWeightCount + kColourFeatures * kContourFirstUnits;
inline constexpr int kContourWeightBits = 8;  // after the point; a logit has twice as many

// A table, arranged for the kernel.
struct alignas(64) ContourWeights {
    using Row = std::array<std::int16_t, kContourFirstUnits>;

    explicit ContourWeights(std::span<const std::int16_t> trained);

    std::array<std::array<Row, 256>, 8> quartets;  // the rows of four moves at a time, summed in advance
    std::array<Row, kContourRows> rows;
    // The weights of each two inputs lie side by side.
    std::array<std::int16_t, kContourFirstUnits * kContourSecondUnits> second;
    std::array<std::int16_t, kContourFirstUnits * kColourFeatures> colour{};
    std::array<std::int32_t, kContourSecondUnits> second_biases;
    std::span<const std::int16_t> table;
};

// A move is two decisions: whether to turn, and then whether to turn away from `back`.
struct MovePrediction {
    std::array<std::int32_t, 2> logits;
    int back;    // as in ContourInputs
    int recent;  // the four moves before the last, as the network sees them

    bool operator==(const MovePrediction&) const = default;
};

struct ContourKernels {
    // The weights must be those for guided layers if the hint has a colour.
    MovePrediction (*predict_move)(const ContourWeights& weights, const Trail& trail, const Hint& hint);
};

const ContourKernels& contour_kernels();
extern const ContourKernels kPlainContourKernels;

}  // namespace segdepth

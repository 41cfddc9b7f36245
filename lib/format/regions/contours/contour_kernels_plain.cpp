// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/contours/contour_kernels.h"

namespace segdepth {
namespace {

MovePrediction predict_move(const ContourWeights& weights, const Trail& trail, const Hint& hint) {
    const std::span<const std::int16_t> table = weights.table;
    const ContourInputs inputs = contour_inputs(trail, hint);
    std::array<int, kContourFirstUnits> first{};
    const auto add_row = [&](int start, int factor) {
        for (int unit = 0; unit < kContourFirstUnits; ++unit) first[unit] += factor * table[start + unit];
    };
    if (hint.colour != nullptr) {
        const ColourFeatures colour = hint.colour->features(hint.in_colour, trail.heading(), inputs.back);
        for (int i = 0; i < kColourFeatures; ++i) add_row(kPlainWeightCount + i * kContourFirstUnits, colour[i]);
    }
    for (int& sum : first) sum >>= kColourFeatureBits;
    for (int i = 0; i < 32; ++i) add_row((i * 4 + static_cast<int>(inputs.moves >> 2 * i & 3)) * kContourFirstUnits, 1);
    for (const int row : inputs.rows) add_row(row * kContourFirstUnits, 1);
    if (hint.predicted >= 0) {
        for (const int row : patch_rows(hint.patch, trail.heading(), inputs.back)) add_row(row * kContourFirstUnits, 1);
    }
    add_row(repetition_row(inputs.moves, longest_repetition(trail.axes, trail.length)) * kContourFirstUnits, 1);

    constexpr int kOne = 1 << kContourWeightBits;
    std::array<std::int32_t, 2> logits{table[kContourOutputBiases] * kOne, table[kContourOutputBiases + 1] * kOne};
    for (int unit = 0; unit < kContourSecondUnits; ++unit) {
        int sum = table[kContourSecondBiases + unit] * kOne;
        for (int i = 0; i < kContourFirstUnits; ++i)
            sum += std::max(first[i], 0) * table[kContourSecondWeights + i * kContourSecondUnits + unit];
        for (int i = 0; i < 2; ++i)
            logits[i] +=
                std::max(sum >> kContourWeightBits, 0) * table[kContourOutputWeights + i * kContourSecondUnits + unit];
    }
    return {logits, inputs.back, static_cast<int>(inputs.moves >> 2 & 255)};
}

}  // namespace

constinit const ContourKernels kPlainContourKernels = {.predict_move = predict_move};

}  // namespace segdepth

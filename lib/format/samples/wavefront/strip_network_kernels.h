// SPDX-License-Identifier: LGPL-2.1-or-later
// The strip network's inputs and arithmetic (format 7.15), in the convention of base/simd.h.
#pragma once

#include "format/samples/wavefront/strip_features.h"

namespace segdepth::samples {

inline constexpr int kStripUnits = 32;
inline constexpr int kStripBatch = 32;     // samples whose gradients make one update of the layer
inline constexpr int kFirstQuestions = 4;  // which nearly every sample is content with

// Weights and units count 256ths. The limits keep every sum within 32 bits.
inline constexpr float kWeightLimit = 4095;
inline constexpr int kUnitLimit = 8191;
inline constexpr int kUnitShift = 12;
// RMSprop. A gradient of 1 is 1024 in a batch, and 128 in its sums.
inline constexpr float kSquareRate = 1.0F / 32;
inline constexpr float kLeastSquare = 16;

// Weights learn as floats, and are used as the integers towards zero.
template <int Count>
struct alignas(64) Weights {
    std::array<float, Count> exact;
    std::array<std::int16_t, Count> whole;

    void move(int i, float change) {
        exact[i] = std::min(kWeightLimit, std::max(-kWeightLimit, exact[i] + change));
        whole[i] = static_cast<std::int16_t>(exact[i]);
    }
    bool operator==(const Weights&) const = default;
};

inline constexpr int kLayerWeights = kStripInputs * kStripUnits;
// The two weights of a pair of inputs stand side by side.
inline int layer_index(int input, int unit) { return 2 * (input / 2 * kStripUnits + unit) + input % 2; }

struct StripLayer {
    Weights<kLayerWeights> weights;
    std::array<float, kLayerWeights> mean_squares;  // of each weight's gradient

    bool operator==(const StripLayer&) const = default;
};
using QuestionWeights = Weights<kStripUnits>;

using Units = std::array<std::int16_t, kStripUnits>;
struct alignas(64) Activations {
    std::array<Units, kStrips> units;
    std::array<std::array<std::int32_t, kFirstQuestions>, kStrips> sums;  // of weights times units

    bool operator==(const Activations&) const = default;
};

struct alignas(64) StripBatch {
    std::array<std::array<InputPair, kStripUnits>, kStripBatch> gradients;  // each twice, and downhill
    std::array<std::array<InputPair, kStripBatch>, kStripInputs / 2> inputs;
};

struct StripNetworkKernels {
    // Sets the current column's holes, and its ranks to their predictions. What it says of a strip that is not inside
    // means nothing, nor does the description of a hole.
    void (*describe)(const Surroundings& around, Sample top, Description& description);
    // Sets the other traces, once the ranks are known. Strips that are not inside get zeros in all.
    void (*trace)(const Surroundings& around);

    // For the given strips.
    void (*forward)(const StripLayer& layer, const QuestionWeights* questions, const Description& description,
                    StripMask strips, Activations& activations);
    std::int32_t (*dot)(const QuestionWeights& weights, const Units& units);
    // For the units that are active, gradients[u] += error * weights[u]; then weights[u] += step * units[u].
    void (*backward)(QuestionWeights& weights, const Units& units, float error, float step, float* gradients);
    void (*update)(StripLayer& layer, const StripBatch& batch, float rate);
};

const StripNetworkKernels& strip_network_kernels();
extern const StripNetworkKernels kPlainStripNetworkKernels;

}  // namespace segdepth::samples

// SPDX-License-Identifier: LGPL-2.1-or-later
// The restoration's network, in integers, and its smoothing.
#pragma once

#include <array>
#include <cstdint>

#include "format/predict/strip.h"

namespace segdepth {

inline constexpr int kCellPixels = kCell * kCell;
inline constexpr int kRestorationInputs = 82;
inline constexpr int kRestorationFirst = 64;  // units of the first hidden layer
inline constexpr int kRestorationSecond = 32;

// Bits after the point. Hidden units have as many as inputs.
inline constexpr int kInputBits = 9;
inline constexpr int kWeightBits = 10;
inline constexpr float kLargestInput = 8 << kInputBits;

template <int kInputs, int kUnits>
struct RestorationLayer {
    // Two inputs that follow each other have their weights side by side, as the processor multiplies them.
    alignas(32) std::array<std::int16_t, std::size_t{kInputs} * kUnits> weights;
    std::array<std::int32_t, kUnits> biases;  // as fine as the products

    static constexpr int index(int input, int unit) { return input / 2 * 2 * kUnits + 2 * unit + input % 2; }
};

// No sum can overflow with the trained ones, which a test proves.
struct RestorationWeights {
    RestorationLayer<kRestorationInputs, kRestorationFirst> first;
    RestorationLayer<kRestorationFirst, kRestorationSecond> second;
    RestorationLayer<kRestorationSecond, kCellPixels> last;
};

using RestorationInputs = std::array<std::int16_t, kRestorationInputs>;

struct RestorationKernels {
    std::array<std::int32_t, kCellPixels> (*forward)(const RestorationWeights& weights,
                                                     const RestorationInputs& inputs);
    // Softens the cells whose bend is below `least_kept`, and copies the others. `pixels` has repeated ends, and
    // `bends` is a whole row of a field.
    void (*smooth)(const Field& pixels, const float* bends, float least_kept, Strip strip, Field& out);
};

const RestorationKernels& restoration_kernels();
extern const RestorationKernels kPlainRestorationKernels;

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/restoration_kernels.h"

namespace segdepth {
namespace {

template <int kInputs, int kUnits>
std::array<std::int32_t, kUnits> sums_of(const RestorationLayer<kInputs, kUnits>& layer, const std::int16_t* inputs) {
    std::array<std::int32_t, kUnits> sums = layer.biases;
    for (int input = 0; input < kInputs; ++input) {
        for (int unit = 0; unit < kUnits; ++unit) sums[unit] += inputs[input] * layer.weights[layer.index(input, unit)];
    }
    return sums;
}

template <std::size_t kUnits>
std::array<std::int16_t, kUnits> rectified(const std::array<std::int32_t, kUnits>& sums) {
    std::array<std::int16_t, kUnits> units{};
    for (std::size_t i = 0; i < kUnits; ++i)
        units[i] = static_cast<std::int16_t>(std::clamp(sums[i] >> kWeightBits, 0, 32767));
    return units;
}

std::array<std::int32_t, kCellPixels> forward(const RestorationWeights& weights, const RestorationInputs& inputs) {
    const auto first = rectified(sums_of(weights.first, inputs.data()));
    const auto second = rectified(sums_of(weights.second, first.data()));
    return sums_of(weights.last, second.data());
}

void smooth(const Field& pixels, const float* bends, float least_kept, Strip strip, Field& out) {
    for (int y = strip.top(); y < strip.top() + kCell; ++y) {
        for (int x = strip.left; x < strip.right; ++x)
            out(x, y) = bends[x / kCell] < least_kept ? softened_at(pixels, x, y) : pixels.clamped(x, y);
    }
}

}  // namespace

const RestorationKernels kPlainRestorationKernels = {.forward = forward, .smooth = smooth};

}  // namespace segdepth

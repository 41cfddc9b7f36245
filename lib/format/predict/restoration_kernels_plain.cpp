// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/restoration_kernels.h"

#include <cmath>

namespace segdepth {
namespace {

bool differs(const float* a, const float* b, float limit) {
    return !std::equal(a, a + kRestorationGroup, b, [&](float p, float q) { return std::abs(p - q) <= limit; });
}

void normalise(const float* centre, const float* const* taps, float step, RestorationInputs& inputs) {
    for (int lane = 0; lane < kRestorationGroup; ++lane) {
        float spread = 0;
        for (int i = 0; i < kNearTaps; ++i) spread += std::abs(taps[i][lane] - centre[lane]);
        const float scale = spread * (1.0F / kNearTaps) + kLeastScale * step;
        for (int i = 0; i < kRestorationTaps; ++i)
            inputs.values[i][lane] =
                std::clamp((taps[i][lane] - centre[lane]) * (1 / scale), -kLargestInput, kLargestInput);
        for (int i = 0; i < 2; ++i) inputs.values[kRestorationTaps + i][lane] = scale / (scale + kScaleMarks[i] * step);
        inputs.scale[lane] = scale;
    }
}

template <std::size_t kRows, std::size_t kUnits, class Input>
std::array<float, kUnits> rectified_layer(const std::array<std::array<float, kUnits>, kRows>& weights,
                                          const Input& input) {
    std::array<float, kUnits> sums = weights.back();
    for (std::size_t unit = 0; unit < kUnits; ++unit) {
        for (std::size_t i = 0; i + 1 < kRows; ++i) sums[unit] += input(i) * weights[i][unit];
        sums[unit] = std::max(sums[unit], 0.0F);
    }
    return sums;
}

void forward(const RestorationWeights& weights, const RestorationInputs& inputs, RestorationLanes& changes) {
    for (int lane = 0; lane < kRestorationGroup; ++lane) {
        const auto first = rectified_layer(weights.first, [&](std::size_t i) { return inputs.values[i][lane]; });
        const auto second = rectified_layer(weights.second, [&](std::size_t i) { return first[i]; });
        float sum = 0;
        for (int i = 0; i < kRestorationSecond; ++i) sum += second[i] * weights.last[i];
        changes[lane] = sum * inputs.scale[lane];
    }
}

}  // namespace

const RestorationKernels kPlainRestorationKernels = {.differs = differs, .normalise = normalise, .forward = forward};

}  // namespace segdepth

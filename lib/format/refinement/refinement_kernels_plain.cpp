// SPDX-License-Identifier: LGPL-2.1-or-later
#include <algorithm>
#include <cmath>

#include "format/refinement/refinement_kernels.h"

namespace segdepth {
namespace {

using Taps = std::array<float, kRefinementTaps>;

float square(float value) { return value * value; }
float share(float value, float mark) { return value / (value + mark); }
float limited(float value) { return std::clamp(value, -kLargestMean, kLargestMean); }

template <class Term>
float ring_sum(int ring, const Term& term) {
    float sum = 0;
    for (int i = ring * kRingTaps; i < (ring + 1) * kRingTaps; ++i) sum += term(i);
    return sum;
}

bool bends(const float* depth, std::ptrdiff_t stride, int count, float limit) {
    return std::any_of(depth, depth + count, [&](const float& own) {
        const auto bend = [&](std::ptrdiff_t gap) { return std::abs(((&own)[-gap] + (&own)[gap]) - (own + own)); };
        return bend(3) > limit || bend(3 * stride) > limit;
    });
}

void measure(const GroupPlace& place, const TapOffsets& taps, float step, RefinementInputs& inputs) {
    for (int lane = 0; lane < kRefinementGroup; ++lane) {
        Taps rises{};
        Taps contrasts{};
        float contrast_sum = 0;
        for (int i = 0; i < kRefinementTaps; ++i) {
            rises[i] = place.depth[lane + taps[i]] - place.depth[lane];
            for (const float* plane : place.colour) contrasts[i] += std::abs(plane[lane + taps[i]] - plane[lane]);
            contrast_sum += contrasts[i];
        }
        const auto spread = [&](int ring) { return ring_sum(ring, [&](int i) { return std::abs(rises[i]); }); };
        const float scale = (spread(0) + spread(1)) * (1.0F / kSpreadTaps) + kLeastSpread * step;
        const float usual = contrast_sum * (1.0F / kRefinementTaps) + kLeastContrast;
        const float inverse = 1 / scale;
        const float eighth = inverse * (1.0F / kRingTaps);
        inputs.scale[lane] = scale;

        int count = 0;
        const auto put = [&](float value) { inputs.values[count++][lane] = value; };
        for (int ring = 0; ring < kRings; ++ring) {
            const auto weigh = [&](float per_contrast, float per_rise) {
                const auto weight = [&](int i) {
                    return square(1 / ((square(contrasts[i] * per_contrast) + square(rises[i] * per_rise)) + 1));
                };
                const float weights = ring_sum(ring, weight);
                put(limited(ring_sum(ring, [&](int i) { return weight(i) * rises[i]; }) / (weights + 0.5F) * inverse));
                put(weights * (1.0F / kRingTaps));
            };
            put(limited(ring_sum(ring, [&](int i) { return rises[i]; }) * eighth));
            put(limited(spread(ring) * eighth));
            weigh(1 / kSameColour, 1 / (kSameSurface * step));
            weigh(1 / usual, inverse * (1 / kSameSide));
        }
        for (const float mark : kSpreadMarks) put(share(scale, mark * step));
        put(share(usual, kSameColour));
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

void forward(const RefinementWeights& weights, const RefinementInputs& inputs, const OutputRows& changes) {
    for (int lane = 0; lane < kRefinementGroup; ++lane) {
        const auto first = rectified_layer(weights.first, [&](std::size_t i) { return inputs.values[i][lane]; });
        const auto second = rectified_layer(weights.second, [&](std::size_t i) { return first[i]; });
        for (int output = 0; output < kRefinementOutputs; ++output) {
            float sum = weights.last.back()[output];
            for (int i = 0; i < kRefinementSecond; ++i) sum += second[i] * weights.last[i][output];
            changes[output][lane] = sum * inputs.scale[lane];
        }
    }
}

void snap(const float* depth, const TapOffsets& taps, float* values) {
    for (int lane = 0; lane < kRefinementGroup; ++lane) {
        float nearest = depth[lane];
        for (int i = 0; i < kSpreadTaps; ++i) {
            const float tap = depth[lane + taps[i]];
            if (std::abs(tap - values[lane]) < std::abs(nearest - values[lane])) nearest = tap;
        }
        values[lane] = nearest;
    }
}

}  // namespace

const RefinementKernels kPlainRefinementKernels = {
    .bends = bends, .measure = measure, .forward = forward, .snap = snap};

}  // namespace segdepth

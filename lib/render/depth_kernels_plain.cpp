// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/depth_kernels.h"

#include <span>

#include "render/depth_values.h"

namespace segdepth {
namespace {

bool widen_samples(const Sample* samples, int count, int invalid, float* values) {
    for (int x = 0; x < count; ++x) values[x] = samples[x] == invalid ? kNoDepth : samples[x];
    return std::find(samples, samples + count, invalid) != samples + count;
}

void clear_depth(float* row, int count) { std::fill_n(row, count, kNoDepth); }

int next_hole(const float* row, int x, int end) {
    while (x < end && row[x] != kNoDepth) ++x;
    return x;
}

void values_to_nearness(float* values, int count, float slope, float offset, bool reciprocal) {
    for (float& value : std::span(values, count)) {
        if (value == kNoDepth) continue;
        const float of_distance = value > 0 ? slope / value : 0;
        value = limited(reciprocal ? of_distance : value * slope + offset, 0, kMostNearness);
    }
}

void grow_outlines(const RowWindow& rows, int count, float step, float trusted, float doubted, float* nearness,
                   float* weights) {
    for (int x = 0; x < count; ++x) {
        const auto nearest_at = [&](int reach) {
            return std::max({rows[3][x - reach], rows[3][x + reach], rows[3 - reach][x], rows[3 + reach][x]});
        };
        const float own = rows[3][x];
        nearness[x] = own != kNoDepth && nearest_at(1) - own > step ? nearest_at(1) : own;
        weights[x] = std::max(nearest_at(2), nearest_at(3)) - nearness[x] > step ? doubted : trusted;
    }
}

int next_outline(const float* above, const float* row, const float* below, int x, int end, float step) {
    for (; x < end; ++x) {
        const auto [least, most] = std::minmax({row[x], row[x - 1], row[x + 1], above[x], below[x]});
        if (most - least > step) break;
    }
    return x;
}

}  // namespace

const DepthKernels kPlainDepthKernels = {
    .widen_samples = widen_samples,
    .clear_depth = clear_depth,
    .next_hole = next_hole,
    .values_to_nearness = values_to_nearness,
    .grow_outlines = grow_outlines,
    .next_outline = next_outline,
};

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/draft_kernels.h"

namespace segdepth {
namespace {

void widen(const Sample* samples, int count, float* out) { std::copy_n(samples, count, out); }

void settle(const float* in, int count, int max_value, float* out, Sample* samples) {
    constexpr int kOne = 1 << kFractionBits;
    for (int x = 0; x < count; ++x) {
        const auto fixed = static_cast<int>(std::clamp(in[x], 0.0F, static_cast<float>(max_value)) * kOne + 0.5F);
        out[x] = static_cast<float>(fixed) / kOne;
        samples[x] = static_cast<Sample>((fixed + kOne / 2) >> kFractionBits);
    }
}

void cell_means(const Field& pixels, Strip strip, float* means) {
    const auto column = [&](int x) {
        const auto at = [&](int j) { return pixels.clamped(x, strip.top() + j); };
        return (at(0) + at(1)) + (at(2) + at(3));
    };
    for (int cell = strip.left / kCell; cell < cells_for(strip.right); ++cell)
        means[cell] = sum_of_columns(cell, column) * 0.0625F;
}

}  // namespace

const DraftKernels kPlainDraftKernels = {.widen = widen, .settle = settle, .cell_means = cell_means};

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/surfaces/paint_kernels.h"

namespace segdepth {
namespace {

void paint_parabola(float* row, int count, float a, float b, float c) {
    for (int i = 0; i < count; ++i) row[i] = a + static_cast<float>(i) * (b + static_cast<float>(i) * c);
}

void add_samples(float* row, const Sample* samples, int count, float sign) {
    for (int i = 0; i < count; ++i) row[i] += static_cast<float>(samples[i]) * sign;
}

void round_to_samples(const float* row, int count, int max_value, Sample* samples) {
    const auto most = static_cast<float>(max_value);
    for (int i = 0; i < count; ++i) samples[i] = static_cast<Sample>(std::clamp(row[i], 0.0F, most) + 0.5F);
}

void take_corrections(float* row, int count, int max_value, Sample* samples) {
    add_samples(row, samples, count, 1);
    round_to_samples(row, count, max_value, samples);
    std::fill_n(row, count, 0.0F);
}

}  // namespace

constinit const PaintKernels kPlainPaintKernels = {.paint_parabola = paint_parabola,
                                                   .add_samples = add_samples,
                                                   .round_to_samples = round_to_samples,
                                                   .take_corrections = take_corrections};

}  // namespace segdepth

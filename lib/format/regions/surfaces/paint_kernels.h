// SPDX-License-Identifier: LGPL-2.1-or-later
// Arithmetic between rows of floats and of samples.
#pragma once

#include "base/plane.h"
#include "format/regions/surfaces/basis.h"

namespace segdepth {

inline constexpr int kPaintOverrun = 16;

struct PaintKernels {
    // row[i] = a + i * (b + i * c). It may write kPaintOverrun floats past the end.
    void (*paint_parabola)(float* row, int count, float a, float b, float c);
    // row += sign * samples. This and the next touch nothing past `count`.
    void (*add_samples)(float* row, const Sample* samples, int count, float sign);
    // Clamps to 0 .. max_value, adds a half and truncates.
    void (*round_to_samples)(const float* row, int count, int max_value, Sample* samples);
    // Adds `row` to the samples, which are at most max_value, rounds as above, and leaves zeros in `row`.
    void (*take_corrections)(float* row, int count, int max_value, Sample* samples);
};

const PaintKernels& paint_kernels();
extern const PaintKernels kPlainPaintKernels;

inline void paint_run(const PaintKernels& kernels, const Polynomial& polynomial, const Run& run, int y, float* pixels) {
    const Terms terms = polynomial.about({run.begin, y}).terms;
    kernels.paint_parabola(pixels, run.end - run.begin, static_cast<float>(terms[0]), static_cast<float>(terms[1]),
                           static_cast<float>(terms[3]));
}

}  // namespace segdepth

// The arithmetic of painting a row (format 5.6). Those that say so may write kPaintOverrun floats past their end.
#pragma once

#include "common/plane.h"
#include "surface/basis.h"

namespace segdepth {

inline constexpr int kPaintOverrun = 16;

// row[i] = a + i * (b + i * c), plus relief[i] unless that is null. Overruns.
void paint_parabola(float* row, int count, float a, float b, float c, const float* relief);
// Four pixels between each two of `cells` + 1 columns, `down` of the way from the upper row to the lower. Overruns.
void interpolate_cells(const float* upper, const float* lower, float down, int cells, float* pixels);
void add_samples(float* row, const Sample* samples, int count);
void subtract_samples(float* row, const Sample* samples, int count);
// Clamps to 0 .. max_value, adds a half and truncates.
void round_to_samples(const float* row, int count, int max_value, Sample* samples);

inline void paint_run(const Polynomial& polynomial, const Run& run, int y, const float* relief, float* pixels) {
    const Terms terms = polynomial.about({run.begin, y}).terms;
    paint_parabola(pixels, run.end - run.begin, static_cast<float>(terms[0]), static_cast<float>(terms[1]),
                   static_cast<float>(terms[3]), relief);
}

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
// Sums over rectangular windows, for bumps and softened edges.
// The float kernels round `width` up to a multiple of kWindowOverrun, so every row needs that much slack.
#pragma once

#include <cstddef>
#include <cstdint>

namespace segdepth {

inline constexpr int kWindowOverrun = 8;
inline constexpr int kStampStride = 40;  // from one row of a stamp to the next

struct Window {
    int width;
    int height;
    std::ptrdiff_t stride;
    const float* columns;  // a weight for each column
    const float* rows;
};

struct WindowKernels {
    // plane += (scale * rows[y]) * columns[x]
    void (*add_outer)(float* plane, const Window& window, float scale);
    // plane += ((scale * rows[y]) * columns[x]) * mask
    void (*add_outer_masked)(float* plane, const float* mask, const Window& window, float scale);
    // sums[x] = the sum over y of plane * rows[y]; `columns` is not used
    void (*sum_rows)(const float* plane, const Window& window, float* sums);
    // The sum of plane * rows[y] * columns[x].
    float (*sum_outer)(const float* plane, const Window& window);
    // plane += scale * stamp. `width` is a multiple of kWindowOverrun, and at most kStampStride.
    void (*add_stamp)(float* plane, std::ptrdiff_t stride, const float* stamp, int width, int height, float scale);
    // The first i with values[i]^2 * weights[i] above the threshold, or `count`. It has no overrun.
    int (*first_square_above)(const float* values, const float* weights, int count, float threshold);
    // The sum of weight * ((error - correction)^2 - error^2). `weights` may be null. It has no overrun.
    float (*squared_error_change)(const float* errors, const float* corrections, const float* weights, int count);
    // The sum of columns[x] * rows[y] where labels equals `label`. It has no overrun.
    std::int64_t (*sum_where_equal)(const std::int32_t* labels, std::ptrdiff_t stride, std::int32_t label, int width,
                                    int height, const std::int32_t* columns, const std::int32_t* rows);
};

const WindowKernels& window_kernels();
extern const WindowKernels kPlainWindowKernels;

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/relief/window_kernels.h"

#include <array>

namespace segdepth {
namespace {

// Sums along a row are kept in as many parts as the widest vector has lanes.
using PartialSums = std::array<float, kWindowOverrun>;

int padded(int width) { return (width + kWindowOverrun - 1) / kWindowOverrun * kWindowOverrun; }

float total(const PartialSums& sums) {
    return ((sums[0] + sums[4]) + (sums[1] + sums[5])) + ((sums[2] + sums[6]) + (sums[3] + sums[7]));
}

void add_outer(float* plane, const Window& window, float scale) {
    for (int y = 0; y < window.height; ++y, plane += window.stride) {
        for (int x = 0; x < padded(window.width); ++x) plane[x] += scale * window.rows[y] * window.columns[x];
    }
}

void add_outer_masked(float* plane, const float* mask, const Window& window, float scale) {
    for (int y = 0; y < window.height; ++y, plane += window.stride, mask += window.stride) {
        for (int x = 0; x < padded(window.width); ++x) plane[x] += scale * window.rows[y] * window.columns[x] * mask[x];
    }
}

float column_sum(const float* column, const Window& window) {
    std::array<float, 2> even_and_odd{};
    for (int y = 0; y < window.height; ++y) even_and_odd[y & 1] += window.rows[y] * column[y * window.stride];
    return even_and_odd[0] + even_and_odd[1];
}

void sum_rows(const float* plane, const Window& window, float* sums) {
    for (int x = 0; x < padded(window.width); ++x) sums[x] = column_sum(plane + x, window);
}

float sum_outer(const float* plane, const Window& window) {
    PartialSums sums{};
    for (int x = 0; x < padded(window.width); ++x)
        sums[x % kWindowOverrun] += column_sum(plane + x, window) * window.columns[x];
    return total(sums);
}

void add_stamp(float* plane, std::ptrdiff_t stride, const float* stamp, int width, int height, float scale) {
    for (int y = 0; y < height; ++y) {
        for (int x = 0; x < width; ++x) plane[y * stride + x] += scale * stamp[y * kStampStride + x];
    }
}

int first_square_above(const float* values, const float* weights, int count, float threshold) {
    int i = 0;
    while (i < count && values[i] * values[i] * weights[i] <= threshold) ++i;
    return i;
}

float squared_error_change(const float* errors, const float* corrections, const float* weights, int count) {
    const auto change = [&](int i) {
        return corrections[i] * (corrections[i] - 2 * errors[i]) * (weights != nullptr ? weights[i] : 1);
    };
    const int whole = count / kWindowOverrun * kWindowOverrun;
    PartialSums sums{};
    for (int i = 0; i < whole; ++i) sums[i % kWindowOverrun] += change(i);
    float result = total(sums);
    for (int i = whole; i < count; ++i) result += change(i);
    return result;
}

std::int64_t sum_where_equal(const std::int32_t* labels, std::ptrdiff_t stride, std::int32_t label, int width,
                             int height, const std::int32_t* columns, const std::int32_t* rows) {
    std::int64_t sum = 0;
    for (int y = 0; y < height; ++y) {
        for (int x = 0; x < width; ++x) sum += labels[y * stride + x] == label ? std::int64_t{columns[x]} * rows[y] : 0;
    }
    return sum;
}

}  // namespace

constinit const WindowKernels kPlainWindowKernels = {.add_outer = add_outer,
                                                     .add_outer_masked = add_outer_masked,
                                                     .sum_rows = sum_rows,
                                                     .sum_outer = sum_outer,
                                                     .add_stamp = add_stamp,
                                                     .first_square_above = first_square_above,
                                                     .squared_error_change = squared_error_change,
                                                     .sum_where_equal = sum_where_equal};

}  // namespace segdepth

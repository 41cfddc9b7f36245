// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/relief/window_kernels.h"

#include <array>

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "format/regions/relief/window_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, kWindowOverrun>;

// Every instruction set covers the same columns, so all write the same slack.
HWY_INLINE int padded(int width) { return (width + kWindowOverrun - 1) / kWindowOverrun * kWindowOverrun; }
HWY_INLINE int lanes() { return static_cast<int>(hn::Lanes(Floats())); }

HWY_INLINE float total(const std::array<float, kWindowOverrun>& sums) {
    return ((sums[0] + sums[4]) + (sums[1] + sums[5])) + ((sums[2] + sums[6]) + (sums[3] + sums[7]));
}

void add_outer(float* plane, const Window& window, float scale) {
    const Floats d;
    const int width = padded(window.width);
    const float* columns = window.columns;
    for (int y = 0; y < window.height; ++y, plane += window.stride) {
        const auto weight = hn::Set(d, scale * window.rows[y]);
        for (int x = 0; x < width; x += lanes()) {
            hn::StoreU(hn::Add(hn::LoadU(d, plane + x), hn::Mul(weight, hn::LoadU(d, columns + x))), d, plane + x);
        }
    }
}

void add_outer_masked(float* plane, const float* mask, const Window& window, float scale) {
    const Floats d;
    const int width = padded(window.width);
    const float* columns = window.columns;
    for (int y = 0; y < window.height; ++y, plane += window.stride, mask += window.stride) {
        const auto weight = hn::Set(d, scale * window.rows[y]);
        for (int x = 0; x < width; x += lanes()) {
            const auto added = hn::Mul(hn::Mul(weight, hn::LoadU(d, columns + x)), hn::LoadU(d, mask + x));
            hn::StoreU(hn::Add(hn::LoadU(d, plane + x), added), d, plane + x);
        }
    }
}

HWY_INLINE auto column_sums(const float* plane, const Window& window) {
    const Floats d;
    auto even = hn::Zero(d);
    auto odd = hn::Zero(d);
    int y = 0;
    for (; y + 1 < window.height; y += 2, plane += 2 * window.stride) {
        even = hn::Add(even, hn::Mul(hn::Set(d, window.rows[y]), hn::LoadU(d, plane)));
        odd = hn::Add(odd, hn::Mul(hn::Set(d, window.rows[y + 1]), hn::LoadU(d, plane + window.stride)));
    }
    if (y < window.height) even = hn::Add(even, hn::Mul(hn::Set(d, window.rows[y]), hn::LoadU(d, plane)));
    return hn::Add(even, odd);
}

void sum_rows(const float* plane, const Window& window, float* sums) {
    const int width = padded(window.width);
    const Floats d;
    int x = 0;
    // As column_sums(), for two vectors that share the loop and its weights.
    for (; x + 2 * lanes() <= width; x += 2 * lanes()) {
        auto left_even = hn::Zero(d);
        auto right_even = left_even;
        auto left_odd = left_even;
        auto right_odd = left_even;
        const auto add_row = [&](int y, auto& left, auto& right) HWY_ATTR {
            const float* const row = plane + y * window.stride + x;
            const auto weight = hn::Set(d, window.rows[y]);
            left = hn::Add(left, hn::Mul(weight, hn::LoadU(d, row)));
            right = hn::Add(right, hn::Mul(weight, hn::LoadU(d, row + lanes())));
        };
        int y = 0;
        for (; y + 1 < window.height; y += 2) {
            add_row(y, left_even, right_even);
            add_row(y + 1, left_odd, right_odd);
        }
        if (y < window.height) add_row(y, left_even, right_even);
        hn::StoreU(hn::Add(left_even, left_odd), d, sums + x);
        hn::StoreU(hn::Add(right_even, right_odd), d, sums + x + lanes());
    }
    for (; x < width; x += lanes()) hn::StoreU(column_sums(plane + x, window), d, sums + x);
}

float sum_outer(const float* plane, const Window& window) {
    const Floats d;
    alignas(32) std::array<float, kWindowOverrun> sums;
    for (int lane = 0; lane < kWindowOverrun; lane += lanes()) {
        auto sum = hn::Zero(d);
        for (int x = lane; x - lane < window.width; x += kWindowOverrun) {
            sum = hn::Add(sum, hn::Mul(column_sums(plane + x, window), hn::LoadU(d, window.columns + x)));
        }
        hn::Store(sum, d, sums.data() + lane);
    }
    return total(sums);
}

// Column by column, since a stamp is taller than it is wide in vectors.
void add_stamp(float* plane, std::ptrdiff_t stride, const float* stamp, int width, int height, float scale) {
    const Floats d;
    const auto weight = hn::Set(d, scale);
    for (int x = 0; x < width; x += lanes()) {
        float* to = plane + x;
        const float* from = stamp + x;
#pragma GCC unroll 2
        for (int y = 0; y < height; ++y, to += stride, from += kStampStride)
            hn::StoreU(hn::Add(hn::LoadU(d, to), hn::Mul(weight, hn::LoadU(d, from))), d, to);
    }
}

int first_square_above(const float* values, const float* weights, int count, float threshold) {
    const Floats d;
    int i = 0;
    for (; i + lanes() <= count; i += lanes()) {
        const auto value = hn::LoadU(d, values + i);
        if (!hn::AllFalse(d, hn::Gt(hn::Mul(hn::Mul(value, value), hn::LoadU(d, weights + i)), hn::Set(d, threshold))))
            break;
    }
    while (i < count && values[i] * values[i] * weights[i] <= threshold) ++i;
    return i;
}

float squared_error_change(const float* errors, const float* corrections, const float* weights, int count) {
    const Floats d;
    const int whole = count / kWindowOverrun * kWindowOverrun;
    alignas(32) std::array<float, kWindowOverrun> sums;
    for (int lane = 0; lane < kWindowOverrun; lane += lanes()) {
        auto sum = hn::Zero(d);
        for (int i = lane; i < whole; i += kWindowOverrun) {
            const auto correction = hn::LoadU(d, corrections + i);
            const auto error = hn::LoadU(d, errors + i);
            const auto change = hn::Mul(correction, hn::Sub(correction, hn::Add(error, error)));
            sum = hn::Add(sum, weights != nullptr ? hn::Mul(change, hn::LoadU(d, weights + i)) : change);
        }
        hn::Store(sum, d, sums.data() + lane);
    }
    float result = total(sums);
    for (int i = whole; i < count; ++i) {
        result += corrections[i] * (corrections[i] - 2 * errors[i]) * (weights != nullptr ? weights[i] : 1);
    }
    return result;
}

std::int64_t sum_where_equal(const std::int32_t* labels, std::ptrdiff_t stride, std::int32_t label, int width,
                             int height, const std::int32_t* columns, const std::int32_t* rows) {
    const hn::CappedTag<std::int32_t, kWindowOverrun> d;
    std::int64_t result = 0;
    int x = 0;
    for (; x + lanes() <= width; x += lanes()) {
        auto sum = hn::Zero(d);
        for (int y = 0; y < height; ++y) {
            const auto equal = hn::Eq(hn::LoadU(d, labels + y * stride + x), hn::Set(d, label));
            sum = hn::Add(sum, hn::IfThenElseZero(equal, hn::Set(d, rows[y])));
        }
        result += hn::GetLane(hn::SumOfLanes(d, hn::Mul(sum, hn::LoadU(d, columns + x))));
    }
    for (; x < width; ++x) {
        std::int64_t sum = 0;
        for (int y = 0; y < height; ++y) sum += labels[y * stride + x] == label ? rows[y] : 0;
        result += sum * columns[x];
    }
    return result;
}

}  // namespace

const WindowKernels& window_kernels() {
    static constexpr WindowKernels kKernels = {.add_outer = add_outer,
                                               .add_outer_masked = add_outer_masked,
                                               .sum_rows = sum_rows,
                                               .sum_outer = sum_outer,
                                               .add_stamp = add_stamp,
                                               .first_square_above = first_square_above,
                                               .squared_error_change = squared_error_change,
                                               .sum_where_equal = sum_where_equal};
    return kKernels;
}

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {
SEGDEPTH_DISPATCH(WindowKernels, window_kernels)
}  // namespace segdepth
#endif

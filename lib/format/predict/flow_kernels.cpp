// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/flow_kernels.h"

#include <array>
#include <cstdint>

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "format/predict/flow_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, 8>;
using Integers = hn::Rebind<std::int32_t, Floats>;
using Vector = hn::Vec<Floats>;

// Catmull-Rom, written so that a flat run stays exactly flat.
HWY_INLINE Vector cubic(Vector a, Vector b, Vector c, Vector e, Vector t) {
    const Floats d;
    const Vector rise = hn::Sub(c, b);
    const Vector before = hn::Sub(hn::Sub(b, a), rise);
    const Vector after = hn::Sub(rise, hn::Sub(e, c));
    const Vector bend = hn::Add(before, hn::Mul(t, hn::Sub(after, before)));
    const Vector half_rest = hn::Mul(hn::Set(d, 0.5F), hn::Sub(hn::Set(d, 1), t));
    return hn::Add(b, hn::Mul(t, hn::Add(rise, hn::Mul(half_rest, bend))));
}

// tap(i, j) gives the value i - 1 to the right of the pixel before the place, and j - 1 below it.
template <class Tap>
HWY_INLINE Vector interpolate(const Tap& tap, Vector across, Vector down, float hard_step) {
    const Floats d;
    const Vector a = tap(1, 1);
    const Vector b = tap(2, 1);
    const Vector c = tap(1, 2);
    const Vector e = tap(2, 2);
    const Vector first = tap(0, 0);
    const Vector second = tap(3, 0);
    const Vector third = tap(0, 3);
    const Vector fourth = tap(3, 3);
    const Vector smooth =
        cubic(cubic(first, tap(1, 0), tap(2, 0), second, across), cubic(tap(0, 1), a, b, tap(3, 1), across),
              cubic(tap(0, 2), c, e, tap(3, 2), across), cubic(third, tap(1, 3), tap(2, 3), fourth, across), down);
    const Vector low = hn::Min(hn::Min(a, b), hn::Min(c, e));
    const Vector high = hn::Max(hn::Max(a, b), hn::Max(c, e));
    const Vector limited = hn::Min(hn::Max(smooth, low), high);
    const Vector step = hn::Sub(high, low);
    if (hn::AllFalse(d, hn::Gt(step, hn::Set(d, hard_step)))) return limited;

    const Vector outer = hn::Sub(hn::Max(hn::Max(first, second), hn::Max(third, fourth)),
                                 hn::Min(hn::Min(first, second), hn::Min(third, fourth)));
    const auto hard = hn::Gt(step, hn::Max(hn::Set(d, hard_step), hn::Mul(outer, hn::Set(d, kHardStepShare))));
    // The nearest of the four that lies on the side where the smooth value does.
    const Vector middle = hn::Mul(hn::Add(low, high), hn::Set(d, 0.5F));
    const auto upper_side = hn::Gt(limited, middle);
    const auto right = hn::Gt(across, hn::Set(d, 0.5F));
    const Vector nearest =
        hn::IfThenElse(hn::Gt(down, hn::Set(d, 0.5F)), hn::IfThenElse(right, e, c), hn::IfThenElse(right, b, a));
    const Vector sided =
        hn::IfThenElse(hn::Xor(upper_side, hn::Gt(nearest, middle)), hn::IfThenElse(upper_side, high, low), nearest);
    return hn::IfThenElse(hard, sided, limited);
}

// A smooth flow mostly gives the lanes the same whole shift, or one of two. Then their taps are whole vectors.
HWY_INLINE Vector fetch(const Field& from, Vector at_x, Vector at_y, float hard_step) {
    const Floats d;
    const Integers di;
    const int lanes = static_cast<int>(hn::Lanes(d));
    const Vector column = hn::ConvertTo(d, hn::ConvertTo(di, at_x));
    const Vector row = hn::ConvertTo(d, hn::ConvertTo(di, at_y));
    const Vector across = hn::Sub(at_x, column);
    const Vector down = hn::Sub(at_y, row);
    const Vector first_column = hn::Sub(column, hn::Iota(d, 0));
    const Vector least_column = hn::MinOfLanes(d, first_column);
    const Vector least_row = hn::MinOfLanes(d, row);
    const Vector further = hn::Sub(first_column, least_column);
    const Vector lower = hn::Sub(row, least_row);
    const float spread = hn::GetLane(hn::MaxOfLanes(d, hn::Max(further, lower)));
    const auto left = static_cast<int>(hn::GetLane(least_column));
    const auto top = static_cast<int>(hn::GetLane(least_row));
    if (spread <= 1 && left > 0 && left + lanes + 2 < from.width()) {
        std::array<const float*, 5> rows;
        for (int j = 0; j < 5; ++j) rows[j] = from.clamped_row(top + j - 1) + left - 1;
        const auto load = [&](int i, int j) HWY_ATTR { return hn::LoadU(d, rows[j] + i); };
        if (spread == 0) return interpolate(load, across, down, hard_step);
        const auto in_row = [&](int i, int j) HWY_ATTR {
            return hn::IfThenElse(hn::Gt(further, hn::Zero(d)), load(i + 1, j), load(i, j));
        };
        const auto tap = [&](int i, int j) HWY_ATTR {
            return hn::IfThenElse(hn::Gt(lower, hn::Zero(d)), in_row(i, j + 1), in_row(i, j));
        };
        return interpolate(tap, across, down, hard_step);
    }
    // Lane by lane is quicker than gathering on most processors.
    std::array<std::int32_t, 8> columns{};
    std::array<std::int32_t, 8> rows{};
    std::array<std::array<float, 8>, 16> taps;
    hn::StoreU(hn::ConvertTo(di, column), di, columns.data());
    hn::StoreU(hn::ConvertTo(di, row), di, rows.data());
    for (int lane = 0; lane < lanes; ++lane) {
        std::array<int, 4> at;
        for (int i = 0; i < 4; ++i) at[i] = std::clamp(columns[lane] + i - 1, 0, from.width() - 1);
        for (int j = 0; j < 4; ++j) {
            const float* values = from.clamped_row(rows[lane] + j - 1);
            for (int i = 0; i < 4; ++i) taps[4 * j + i][lane] = values[at[i]];
        }
    }
    return interpolate([&](int i, int j) HWY_ATTR { return hn::LoadU(d, taps[4 * j + i].data()); }, across, down,
                       hard_step);
}

void warp(const Field& from, const Flow& flow, float scale, float hard_step, Field& out) {
    if (scale == 0) {
        out = from;
        return;
    }
    const Floats d;
    const int width = from.width();
    out.resize_like(from);
    // A place that is not a number becomes 0.
    const auto moved = [&](Vector place, const float* shifts, int size) HWY_ATTR {
        const Vector to = hn::Add(place, hn::Mul(hn::LoadU(d, shifts), hn::Set(d, scale)));
        return hn::Min(hn::IfThenElseZero(hn::Gt(to, hn::Zero(d)), to), hn::Set(d, static_cast<float>(size - 1)));
    };
    for (int y = 0; y < from.height(); ++y) {
        for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
            const Vector at_x =
                moved(hn::Add(hn::Iota(d, 0), hn::Set(d, static_cast<float>(x))), flow.x.row(y) + x, width);
            const Vector at_y = moved(hn::Set(d, static_cast<float>(y)), flow.y.row(y) + x, from.height());
            hn::StoreU(hn::IfThenElseZero(hn::FirstN(d, width - x), fetch(from, at_x, at_y, hard_step)), d,
                       out.row(y) + x);
        }
    }
}

}  // namespace

const FlowKernels& flow_kernels() {
    static constexpr FlowKernels kKernels = {.warp = warp};
    return kKernels;
}

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {
SEGDEPTH_DISPATCH(FlowKernels, flow_kernels)
}  // namespace segdepth
#endif

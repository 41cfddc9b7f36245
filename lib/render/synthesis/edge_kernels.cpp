// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/edge_kernels.h"

#include "base/simd.h"
#include "render/depth_values.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/synthesis/edge_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h

#include "render/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {
namespace {

// Walks the lanes of `going` from column x along (dx, dy), for as long as `sense` times the nearness rises. `end` and
// `steepest` start as the pixel's own. Returns the lanes that found no end.
template <class D, class V, class M>
HWY_INLINE M walk(D d, View<const float> nearness, int x, int y, V dx, V dy, float sense, float certain_slope, M going,
                  V& end, V& steepest) {
    const hn::RebindToSigned<D> whole;
    for (int k = 1; k <= kLongestRamp && !hn::AllFalse(d, going); ++k) {
        const auto along = [&](V from, V direction, int size) HWY_ATTR {
            const V at = hn::Add(from, hn::Mul(direction, hn::Set(d, sense * static_cast<float>(k))));
            return hn::ConvertTo(whole,
                                 hn::Add(limited_lanes(d, at, 0, static_cast<float>(size - 1)), hn::Set(d, 0.5F)));
        };
        const auto row = along(hn::Set(d, static_cast<float>(y)), dy, nearness.height);
        const auto index = hn::Add(hn::Mul(row, hn::Set(whole, static_cast<int>(nearness.stride))),
                                   along(columns_from(d, x), dx, nearness.width));
        const V next = hn::GatherIndex(d, nearness.data, index);
        const V step = hn::Mul(hn::Sub(next, end), hn::Set(d, sense));
        const V flat = hn::Min(hn::Mul(steepest, hn::Set(d, kRampEnd)), hn::Set(d, certain_slope));
        going = hn::And(going, hn::And(hn::Gt(next, hn::Set(d, kNoDepth)), hn::Gt(step, flat)));
        end = hn::IfThenElse(going, next, end);
        steepest = hn::IfThenElse(going, hn::Max(steepest, step), steepest);
    }
    return going;
}

bool snap_row(View<const float> nearness, int y, const RampLimits& limits, float* snapped, float* tops) {
    const float* const row = nearness.row(y);
    const float* const above = &nearness.clamped(0, y - 1);
    const float* const below = &nearness.clamped(0, y + 1);
    bool any = false;
    for_lanes(nearness.width - 2, [&](auto d, int before) HWY_ATTR {
        const int x = before + 1;
        const auto own = hn::LoadU(d, row + x);
        hn::StoreU(own, d, snapped + x);
        hn::StoreU(hn::Zero(d), d, tops + x);
        const auto across = hn::Sub(hn::LoadU(d, row + x + 1), hn::LoadU(d, row + x - 1));
        const auto down = hn::Sub(hn::LoadU(d, below + x), hn::LoadU(d, above + x));
        const auto rise = hn::Max(hn::Abs(across), hn::Abs(down));
        const auto slope = hn::Mul(rise, hn::Set(d, 0.5F));
        const auto known = hn::And(hn::IsFinite(own), hn::And(hn::IsFinite(across), hn::IsFinite(down)));
        auto ramp = hn::And(known, hn::Gt(slope, hn::Set(d, limits.least_slope)));
        if (hn::AllFalse(d, ramp)) return;

        const auto dx = hn::Div(across, rise);
        const auto dy = hn::Div(down, rise);
        auto low = own;
        auto high = own;
        auto steepest_below = slope;
        auto steepest_above = slope;
        ramp = hn::AndNot(walk(d, nearness, x, y, dx, dy, -1, limits.certain_slope, ramp, low, steepest_below), ramp);
        ramp = hn::And(ramp, hn::Lt(low, own));
        ramp = hn::AndNot(walk(d, nearness, x, y, dx, dy, 1, limits.certain_slope, ramp, high, steepest_above), ramp);
        const auto height = hn::Sub(high, low);
        const auto steepest = hn::Max(steepest_below, steepest_above);
        const auto steep =
            hn::Gt(slope, hn::Min(hn::Mul(steepest, hn::Set(d, kRampEnd)), hn::Set(d, limits.certain_slope)));
        ramp =
            hn::And(hn::And(ramp, hn::Lt(own, high)), hn::And(steep, hn::Gt(height, hn::Set(d, limits.least_height))));

        const auto narrow = hn::And(hn::Gt(steepest, hn::Mul(height, hn::Set(d, kNarrowRamp))),
                                    hn::Gt(height, hn::Set(d, limits.least_narrow_height)));
        const auto cut = hn::IfThenElse(narrow, hn::Set(d, kNarrowCut), hn::Set(d, 0.5F));
        const auto near = hn::Gt(hn::Sub(own, low), hn::Mul(height, cut));
        const auto top = hn::And(ramp, hn::And(near, narrow));
        hn::StoreU(hn::IfThenElse(ramp, hn::IfThenElse(near, high, low), own), d, snapped + x);
        hn::StoreU(hn::IfThenElseZero(top, high), d, tops + x);
        any |= !hn::AllFalse(d, top);
    });
    return any;
}

void steady_row(const SteadyRow& row, int count, float tolerance, bool with_neighbours) {
    for_lanes(count, [=](auto d, int x) HWY_ATTR {
        const auto own = hn::LoadU(d, row.nearness[1] + x);
        const auto old = hn::LoadU(d, row.history + x);
        auto least = own;
        auto most = own;
        const auto take = [&](const float* neighbour) HWY_ATTR {
            least = hn::Min(least, hn::LoadU(d, neighbour + x));
            most = hn::Max(most, hn::LoadU(d, neighbour + x));
        };
        if (with_neighbours) {
            take(row.nearness[1] - 1);
            take(row.nearness[1] + 1);
            take(row.nearness[0]);
            take(row.nearness[2]);
        }
        const auto inside = hn::And(hn::Ge(old, hn::Sub(least, hn::Set(d, tolerance))),
                                    hn::Le(old, hn::Add(most, hn::Set(d, tolerance))));
        const auto flicker = hn::And(inside, hn::Gt(least, hn::Set(d, kNoDepth)));
        const auto brightness = hn::LoadU(d, row.brightness + x);
        const auto motion = hn::Abs(hn::Sub(brightness, hn::LoadU(d, row.old_brightness + x)));
        const auto share =
            hn::Max(hn::Sub(hn::Set(d, kHistoryShare), hn::Mul(motion, hn::Set(d, kHistoryShare / kMotionLevels))),
                    hn::Zero(d));
        hn::StoreU(hn::IfThenElse(flicker, hn::Add(own, hn::Mul(hn::Sub(old, own), share)), own), d, row.history + x);
        hn::StoreU(brightness, d, row.old_brightness + x);
    });
}

}  // namespace

const EdgeKernels& edge_kernels() {
    static constexpr EdgeKernels kKernels = {.snap_row = snap_row, .steady_row = steady_row};
    return kKernels;
}

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {

SEGDEPTH_DISPATCH(EdgeKernels, edge_kernels)

}  // namespace segdepth
#endif

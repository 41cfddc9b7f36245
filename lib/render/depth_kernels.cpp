// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/depth_kernels.h"

#include "render/depth_values.h"

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/depth_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h

#include "render/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {
namespace {

bool widen_samples(const Sample* samples, int count, int invalid, float* values) {
    bool any = false;
    for_lanes(count, [&](auto d, int x) HWY_ATTR {
        const auto value = load_samples(d, samples + x);
        const auto missing = hn::Eq(value, hn::Set(d, static_cast<float>(invalid)));
        any |= !hn::AllFalse(d, missing);
        hn::StoreU(hn::IfThenElse(missing, hn::Set(d, kNoDepth), value), d, values + x);
    });
    return any;
}

void clear_depth(float* row, int count) {
    for_lanes(count, [=](auto d, int x) HWY_ATTR { hn::StoreU(hn::Set(d, kNoDepth), d, row + x); });
}

int next_hole(const float* row, int x, int end) {
    return find_lane(x, end,
                     [=](auto d, int at) HWY_ATTR { return hn::Eq(hn::LoadU(d, row + at), hn::Set(d, kNoDepth)); });
}

void values_to_nearness(float* values, int count, float slope, float offset, bool reciprocal) {
    for_lanes(count, [=](auto d, int x) HWY_ATTR {
        const auto value = hn::LoadU(d, values + x);
        const auto nearness = reciprocal
                                  ? hn::IfThenElseZero(hn::Gt(value, hn::Zero(d)), hn::Div(hn::Set(d, slope), value))
                                  : hn::Add(hn::Mul(value, hn::Set(d, slope)), hn::Set(d, offset));
        hn::StoreU(
            hn::IfThenElse(hn::Eq(value, hn::Set(d, kNoDepth)), value, limited_lanes(d, nearness, 0, kMostNearness)), d,
            values + x);
    });
}

void grow_outlines(const RowWindow& rows, int count, float step, float trusted, float doubted, float* nearness,
                   float* weights) {
    for_lanes(count, [=](auto d, int x) HWY_ATTR {
        const auto nearest_at = [&](int reach) HWY_ATTR {
            return hn::Max(hn::Max(hn::LoadU(d, rows[3] + x - reach), hn::LoadU(d, rows[3] + x + reach)),
                           hn::Max(hn::LoadU(d, rows[3 - reach] + x), hn::LoadU(d, rows[3 + reach] + x)));
        };
        const auto own = hn::LoadU(d, rows[3] + x);
        const auto beside = nearest_at(1);
        const auto grows = hn::And(hn::Gt(hn::Sub(beside, own), hn::Set(d, step)), hn::Gt(own, hn::Set(d, kNoDepth)));
        const auto grown = hn::IfThenElse(grows, beside, own);
        const auto shadowed = hn::Gt(hn::Sub(hn::Max(nearest_at(2), nearest_at(3)), grown), hn::Set(d, step));
        hn::StoreU(grown, d, nearness + x);
        hn::StoreU(hn::IfThenElse(shadowed, hn::Set(d, doubted), hn::Set(d, trusted)), d, weights + x);
    });
}

int next_outline(const float* above, const float* row, const float* below, int x, int end, float step) {
    return find_lane(x, end, [=](auto d, int at) HWY_ATTR {
        auto least = hn::LoadU(d, row + at);
        auto most = least;
        const auto take = [&](const float* neighbour) HWY_ATTR {
            least = hn::Min(least, hn::LoadU(d, neighbour + at));
            most = hn::Max(most, hn::LoadU(d, neighbour + at));
        };
        take(row - 1);
        take(row + 1);
        take(above);
        take(below);
        return hn::Gt(hn::Sub(most, least), hn::Set(d, step));
    });
}

}  // namespace

const DepthKernels& depth_kernels() {
    static constexpr DepthKernels kKernels = {
        .widen_samples = widen_samples,
        .clear_depth = clear_depth,
        .next_hole = next_hole,
        .values_to_nearness = values_to_nearness,
        .grow_outlines = grow_outlines,
        .next_outline = next_outline,
    };
    return kKernels;
}

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {

SEGDEPTH_DISPATCH(DepthKernels, depth_kernels)

}  // namespace segdepth
#endif

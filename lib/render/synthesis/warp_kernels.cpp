// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/warp_kernels.h"

#include <algorithm>
#include <cmath>

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/synthesis/warp_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h

#include "render/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {
namespace {

// Mostly a vector of samples lies on one surface and each covers one pixel, so the pixels form a vector too.
void shift_row(const float* nearness, int count, RowShift shift, float step, std::span<float> warped) {
    const FloatLanes d;
    const auto lanes = static_cast<int>(hn::Lanes(d));
    const auto last_start = static_cast<float>(static_cast<int>(warped.size()) - lanes);
    const auto position = [=](int x, auto value) HWY_ATTR {
        return hn::Add(columns_from(d, x),
                       hn::Add(hn::Set(d, shift.offset), hn::Mul(hn::Set(d, shift.parallax), value)));
    };
    int x = 0;
    for (; x + lanes <= count; x += lanes) {
        const auto own = hn::LoadU(d, nearness + x);
        const auto next = hn::LoadU(d, nearness + x + 1);
        const auto rise = hn::Sub(next, own);
        const auto from = position(x, own);
        const auto to = position(x + 1, next);
        const float start = hn::GetLane(hn::Ceil(from));
        const auto pixel = columns_from(d, start);
        const auto joined = hn::And(hn::Le(hn::Abs(rise), hn::Set(d, step)),
                                    hn::Le(hn::Abs(hn::Sub(hn::LoadU(d, nearness + x - 1), own)), hn::Set(d, step)));
        const auto regular = hn::And(joined, hn::Eq(hn::Ceil(to), hn::Add(pixel, hn::Set(d, 1.0F))));
        if (hn::AllTrue(d, regular) && start >= 0 && start <= last_start) {
            float* const out = &warped[static_cast<int>(start)];
            const auto value = hn::Add(own, hn::Div(hn::Mul(rise, hn::Sub(pixel, from)), hn::Sub(to, from)));
            hn::StoreU(hn::Max(hn::LoadU(d, out), value), d, out);
        } else {
            for (int lane = 0; lane < lanes; ++lane) shift_sample(nearness, x + lane, shift, step, warped);
        }
    }
    for (; x < count; ++x) shift_sample(nearness, x, shift, step, warped);
}

template <class D, class V>
HWY_INLINE void store_fixed(D d, V position, int size, int* out) {
    const auto inside = limited_lanes(d, position, 0, static_cast<float>(size - 1));
    store_truncated(d, hn::Add(hn::Mul(inside, hn::Set(d, kPhases)), hn::Set(d, 0.5F)), out);
}

void unshift_row(std::span<const float> warped, RowShift shift, int width, int* positions) {
    for_lanes(static_cast<int>(warped.size()), [=](auto d, int x) HWY_ATTR {
        const auto moved =
            hn::Add(hn::Set(d, shift.offset), hn::Mul(hn::Set(d, shift.parallax), hn::LoadU(d, &warped[x])));
        store_fixed(d, hn::Sub(columns_from(d, x), moved), width, positions + x);
    });
}

void project_row(const float* nearness, int count, int y, const ProjectionMatrix& projection, const ProjectedRow& out) {
    for_lanes(count, [=](auto d, int x) HWY_ATTR {
        const auto own = hn::LoadU(d, nearness + x);
        const auto along = [&](const std::array<float, 4>& row) HWY_ATTR {
            const auto far = hn::Add(hn::Mul(hn::Set(d, row[0]), columns_from(d, x)),
                                     hn::Set(d, row[1] * static_cast<float>(y) + row[2]));
            return hn::Add(far, hn::Mul(hn::Set(d, row[3]), own));
        };
        const auto ratio = along(projection[2]);
        const auto scale = hn::Div(hn::Set(d, 1.0F), ratio);
        const auto seen = hn::And(hn::Ge(ratio, hn::Set(d, kLeastDepthRatio)), hn::Gt(own, hn::Set(d, kNoDepth)));
        hn::StoreU(limited_lanes(d, hn::Mul(along(projection[0]), scale), -kFarthestPixel, kFarthestPixel), d,
                   out.x + x);
        hn::StoreU(limited_lanes(d, hn::Mul(along(projection[1]), scale), -kFarthestPixel, kFarthestPixel), d,
                   out.y + x);
        hn::StoreU(hn::IfThenElse(seen, hn::Mul(own, scale), hn::Set(d, kNoDepth)), d, out.nearness + x);
    });
}

void fix_positions(const float* positions, int count, int size, int* fixed) {
    for_lanes(count, [=](auto d, int x) HWY_ATTR { store_fixed(d, hn::LoadU(d, positions + x), size, fixed + x); });
}

// Combines the values at the four corners of the squares from x on.
template <class D, class Combine>
HWY_INLINE auto over_corners(D d, const float* upper, const float* lower, int x, Combine combine) {
    return combine(combine(hn::LoadU(d, upper + x), hn::LoadU(d, upper + x + 1)),
                   combine(hn::LoadU(d, lower + x), hn::LoadU(d, lower + x + 1)));
}

void bound_cells(const std::array<const float*, 2>& nearness, const std::array<ProjectedRow, 2>& points, int count,
                 float step, const ClipBand& clip, const CellRow& cells) {
    const auto least = [](auto a, auto b) HWY_ATTR { return hn::Min(a, b); };
    const auto most = [](auto a, auto b) HWY_ATTR { return hn::Max(a, b); };
    const auto sum = [](auto a, auto b) HWY_ATTR { return hn::Add(a, b); };
    for_lanes(count, [=](auto d, int x) HWY_ATTR {
        const auto bound = [&](const float* upper, const float* lower, float low, float high, int* first,
                               int* end) HWY_ATTR {
            const auto from = over_corners(d, upper, lower, x, least);
            const auto to = over_corners(d, upper, lower, x, most);
            const auto small = hn::Le(hn::Sub(to, from), hn::Set(d, kLargestBox));
            store_truncated(d, hn::Ceil(limited_lanes(d, from, low, high)), first + x);
            store_truncated(d, hn::Ceil(limited_lanes(d, hn::IfThenElse(small, to, from), low, high)), end + x);
        };
        bound(points[0].x, points[1].x, 0, clip.width, cells.left, cells.right);
        bound(points[0].y, points[1].y, clip.top, clip.bottom, cells.top, cells.bottom);
        const auto spread = hn::Sub(over_corners(d, nearness[0], nearness[1], x, most),
                                    over_corners(d, nearness[0], nearness[1], x, least));
        const auto mean = hn::Mul(over_corners(d, points[0].nearness, points[1].nearness, x, sum), hn::Set(d, 0.25F));
        hn::StoreU(hn::IfThenElse(hn::Le(spread, hn::Set(d, step)), mean, hn::Set(d, kNoDepth)), d, cells.nearness + x);
    });
}

}  // namespace

const WarpKernels& warp_kernels() {
    static constexpr WarpKernels kKernels = {
        .shift_row = shift_row,
        .unshift_row = unshift_row,
        .project_row = project_row,
        .fix_positions = fix_positions,
        .bound_cells = bound_cells,
    };
    return kKernels;
}

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {

SEGDEPTH_DISPATCH(WarpKernels, warp_kernels)

}  // namespace segdepth
#endif

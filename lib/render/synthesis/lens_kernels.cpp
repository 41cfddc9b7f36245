// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/lens_kernels.h"

#include <numbers>

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/synthesis/lens_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h

#include "render/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {
namespace {

constexpr float kPi = std::numbers::pi_v<float>;

// constant + s * factor, unfused.
template <class D, class V>
HWY_INLINE V horner(D d, float constant, V s, V factor) {
    return hn::Add(hn::Set(d, constant), hn::Mul(s, factor));
}

template <class D, class V>
HWY_INLINE V times(D d, float factor, V value) {
    return hn::Mul(hn::Set(d, factor), value);
}

template <class D, class V>
HWY_INLINE V angle_of(D d, V y, V x) {
    const V small = hn::Min(hn::Abs(x), hn::Abs(y));
    const V large = hn::Max(hn::Abs(x), hn::Abs(y));
    const auto folded = hn::Gt(small, times(d, kTanEighthPi, large));
    const V t = hn::Div(hn::IfThenElse(folded, hn::Sub(small, large), small),
                        hn::Add(hn::IfThenElse(folded, hn::Add(small, large), large), hn::Set(d, kTinyLength)));
    V series = hn::Zero(d);
    for (const float term : kArcTangent) series = horner(d, term, series, hn::Mul(t, t));
    V angle = hn::Add(hn::Mul(series, t), hn::IfThenElseZero(folded, hn::Set(d, kPi / 4)));
    angle = hn::IfThenElse(hn::Gt(hn::Abs(y), hn::Abs(x)), hn::Sub(hn::Set(d, kPi / 2), angle), angle);
    angle = hn::IfThenElse(hn::Lt(x, hn::Zero(d)), hn::Sub(hn::Set(d, kPi), angle), angle);
    return hn::IfThenElse(hn::Lt(y, hn::Zero(d)), hn::Neg(angle), angle);
}

template <class D, class V>
HWY_INLINE auto distort(D d, const LensMap& map, V& a, V& b) {
    const V s = hn::Add(hn::Mul(a, a), hn::Mul(b, b));
    const auto [n1, n2, n3, n4] = map.numerator;
    const auto [d1, d2, d3] = map.denominator;
    const V factor = hn::Div(horner(d, 1, s, horner(d, n1, s, horner(d, n2, s, horner(d, n3, s, hn::Set(d, n4))))),
                             horner(d, 1, s, horner(d, d1, s, horner(d, d2, s, hn::Set(d, d3)))));
    const V mixed = times(d, 2, hn::Mul(a, b));
    const auto moved = [&](V own, float of_mixed, float of_own) HWY_ATTR {
        const V tangential =
            hn::Add(times(d, of_mixed, mixed), times(d, of_own, hn::Add(s, times(d, 2, hn::Mul(own, own)))));
        return hn::Add(hn::Mul(own, factor), tangential);
    };
    a = moved(a, map.p1, map.p2);
    b = moved(b, map.p2, map.p1);
    return hn::Lt(s, hn::Set(d, map.squared_field));
}

void project_rays(const RayRow& rays, const float* nearness, int count, const LensMap& map, const ProjectedRow& out) {
    for_lanes(count, [=](auto d, int i) HWY_ATTR {
        const auto own = hn::LoadU(d, nearness + i);
        const auto turn = limited_lanes(d, times(d, map.from_radius, own), -kMostTurn, kMostTurn);
        const auto square = hn::Mul(turn, turn);
        const auto sine = hn::Mul(turn, horner(d, 1, square, horner(d, -1.0F / 6, square, hn::Set(d, 1.0F / 120))));
        const auto cosine = horner(d, 1, square, horner(d, -0.5F, square, hn::Set(d, 1.0F / 24)));
        const auto ray_x = hn::LoadU(d, rays[0] + i);
        const auto ray_z = hn::LoadU(d, rays[2] + i);
        const auto right = hn::Add(hn::Mul(ray_x, cosine), hn::Mul(ray_z, sine));
        const auto ahead = hn::Sub(hn::Mul(ray_z, cosine), hn::Mul(ray_x, sine));
        const auto along = [&](const std::array<float, 4>& row) HWY_ATTR {
            return hn::Add(hn::Add(times(d, row[0], right), times(d, row[1], hn::LoadU(d, rays[1] + i))),
                           hn::Add(times(d, row[2], ahead), times(d, row[3], own)));
        };
        const auto x = along(map.motion[0]);
        const auto y = along(map.motion[1]);
        const auto z = along(map.motion[2]);

        auto depth = z;
        auto a = hn::Div(x, z);
        auto b = hn::Div(y, z);
        auto seen = hn::Gt(own, hn::Set(d, kNoDepth));
        if (map.model == LensModel::equirectangular) {
            const auto level = hn::Add(hn::Mul(x, x), hn::Mul(z, z));
            depth = hn::Sqrt(hn::Add(level, hn::Mul(y, y)));
            a = hn::Sub(angle_of(d, x, z),
                        limited_lanes(d, times(d, map.to_radius, hn::Div(own, depth)), -kMostTurn, kMostTurn));
            b = angle_of(d, y, hn::Sqrt(level));
        } else if (map.model != LensModel::pinhole) {
            if (map.model == LensModel::fisheye) {
                const auto aside = hn::Add(hn::Sqrt(hn::Add(hn::Mul(x, x), hn::Mul(y, y))), hn::Set(d, kTinyLength));
                const auto scale = hn::Div(angle_of(d, aside, z), aside);
                a = hn::Mul(x, scale);
                b = hn::Mul(y, scale);
            }
            seen = hn::And(seen, distort(d, map, a, b));
        }
        seen = hn::And(seen,
                       hn::And(hn::Ge(depth, hn::Set(d, kLeastDepthRatio)), hn::Le(depth, hn::Set(d, kFarthestPixel))));
        auto column = hn::Add(hn::Add(times(d, map.fx, a), times(d, map.skew, b)), hn::Set(d, map.cx));
        column = limited_lanes(d, column, -kFarthestPixel, kFarthestPixel);
        if (map.period != 0) {
            column = hn::Sub(column, times(d, map.period, hn::Floor(hn::Div(column, hn::Set(d, map.period)))));
        }
        const auto row = limited_lanes(d, horner(d, map.cy, b, hn::Set(d, map.fy)), -kFarthestPixel, kFarthestPixel);
        hn::StoreU(hn::IfThenElseZero(seen, column), d, out.x + i);
        hn::StoreU(hn::IfThenElseZero(seen, row), d, out.y + i);
        hn::StoreU(hn::IfThenElse(seen, hn::Div(own, depth), hn::Set(d, kNoDepth)), d, out.nearness + i);
    });
}

}  // namespace

const LensKernels& lens_kernels() {
    static constexpr LensKernels kKernels = {.project_rays = project_rays};
    return kKernels;
}

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {

SEGDEPTH_DISPATCH(LensKernels, lens_kernels)

}  // namespace segdepth
#endif

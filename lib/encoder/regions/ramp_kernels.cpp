// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/ramp_kernels.h"

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/regions/ramp_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;
using Samples = hn::CappedTag<Sample, kRampGroup>;
using Vector = hn::Vec<Samples>;

HWY_INLINE auto at_most(Vector a, Vector b) { return hn::Eq(hn::SaturatedSub(a, b), hn::Zero(Samples())); }
HWY_INLINE Vector distance_of(Vector a, Vector b) { return hn::Or(hn::SaturatedSub(a, b), hn::SaturatedSub(b, a)); }

HWY_INLINE Vector harden(const Sample* pixels, std::ptrdiff_t stride, Sample least_slope) {
    const Samples d;
    const auto along = [&](std::ptrdiff_t way, int at) HWY_ATTR { return hn::LoadU(d, pixels + at * way); };
    const Vector across = distance_of(along(1, kSlopeReach), along(1, -kSlopeReach));
    const Vector down = distance_of(along(stride, kSlopeReach), along(stride, -kSlopeReach));
    Vector steepest = hn::Max(across, down);
    const auto steep = at_most(hn::Set(d, least_slope), steepest);
    if (hn::AllFalse(d, steep)) return along(1, 0);

    // A falling ramp is turned upside down, so that all rise.
    const auto level = at_most(down, across);
    const auto on_axis = [&](int at) HWY_ATTR { return hn::IfThenElse(level, along(1, at), along(stride, at)); };
    const Vector flip = hn::VecFromMask(d, hn::Not(at_most(on_axis(-kSlopeReach), on_axis(kSlopeReach))));
    const auto height = [&](int at) HWY_ATTR { return hn::Xor(on_axis(at), flip); };
    const auto slope = [&](int at)
                           HWY_ATTR { return hn::SaturatedSub(height(at + kSlopeReach), height(at - kSlopeReach)); };
    const Vector own = height(0);
    Vector high = own;
    Vector low = own;
    auto climbing = steep;
    auto falling = steep;
    for (int distance = 1; distance <= kRampReach && !hn::AllFalse(d, hn::Or(climbing, falling)); ++distance) {
        const Vector ahead = hn::IfThenElseZero(climbing, slope(distance));
        const Vector behind = hn::IfThenElseZero(falling, slope(-distance));
        high = hn::IfThenElse(climbing, height(distance), high);
        low = hn::IfThenElse(falling, height(-distance), low);
        steepest = hn::Max(steepest, hn::Max(ahead, behind));
        const Vector foot = hn::MulHigh(steepest, hn::Set(d, kFootEighths << 13));
        climbing = hn::Not(at_most(ahead, foot));
        falling = hn::Not(at_most(behind, foot));
    }
    const auto on_ramp = hn::AndNot(hn::Or(climbing, falling), hn::And(at_most(low, own), at_most(own, high)));
    const Vector end = hn::IfThenElse(at_most(hn::Sub(high, own), hn::Sub(own, low)), high, low);
    return hn::Xor(hn::IfThenElse(on_ramp, end, own), flip);
}

void harden_row(const Sample* row, std::ptrdiff_t stride, int count, int least_slope, Sample* out) {
    const int whole = (count + kRampGroup - 1) / kRampGroup * kRampGroup;
    for (int x = 0; x < whole; x += static_cast<int>(hn::Lanes(Samples())))
        hn::StoreU(harden(row + x, stride, static_cast<Sample>(least_slope)), Samples(), out + x);
}

}  // namespace

const RampKernels& ramp_kernels() {
    static constexpr RampKernels kKernels = {.harden_row = harden_row};
    return kKernels;
}

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {
SEGDEPTH_DISPATCH(RampKernels, ramp_kernels)
}  // namespace segdepth
#endif

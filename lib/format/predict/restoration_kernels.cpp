// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/restoration_kernels.h"

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "format/predict/restoration_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, kRestorationGroup>;
using Vector = hn::Vec<Floats>;

bool differs(const float* a, const float* b, float limit) {
    const Floats d;
    Vector largest = hn::Zero(d);
    for (std::size_t i = 0; i < kRestorationGroup; i += hn::Lanes(d))
        largest = hn::Max(largest, hn::Abs(hn::Sub(hn::LoadU(d, a + i), hn::LoadU(d, b + i))));
    return !hn::AllFalse(d, hn::Gt(largest, hn::Set(d, limit)));
}

void normalise(const float* centre, const float* const* taps, float step, RestorationInputs& inputs) {
    const Floats d;
    for (std::size_t lane = 0; lane < kRestorationGroup; lane += hn::Lanes(d)) {
        const Vector own = hn::LoadU(d, centre + lane);
        Vector spread = hn::Zero(d);
        for (int i = 0; i < kNearTaps; ++i)
            spread = hn::Add(spread, hn::Abs(hn::Sub(hn::LoadU(d, taps[i] + lane), own)));
        const Vector scale = hn::Add(hn::Mul(spread, hn::Set(d, 1.0F / kNearTaps)), hn::Set(d, kLeastScale * step));
        const Vector inverse = hn::Div(hn::Set(d, 1), scale);
        for (int i = 0; i < kRestorationTaps; ++i) {
            const Vector value = hn::Mul(hn::Sub(hn::LoadU(d, taps[i] + lane), own), inverse);
            hn::StoreU(hn::Min(hn::Max(value, hn::Set(d, -kLargestInput)), hn::Set(d, kLargestInput)), d,
                       &inputs.values[i][lane]);
        }
        for (int i = 0; i < 2; ++i) {
            hn::StoreU(hn::Div(scale, hn::Add(scale, hn::Set(d, kScaleMarks[i] * step))), d,
                       &inputs.values[kRestorationTaps + i][lane]);
        }
        hn::StoreU(scale, d, &inputs.scale[lane]);
    }
}

// Eight units at a time, so that their sums stay in registers.
template <std::size_t kRows, std::size_t kUnits>
HWY_INLINE void rectified_layer(const std::array<std::array<float, kUnits>, kRows>& weights, const RestorationLanes* in,
                                std::size_t lane, RestorationLanes* out) {
    const Floats d;
    for (std::size_t unit = 0; unit < kUnits; unit += 8) {
        const float* bias = &weights[kRows - 1][unit];
        Vector s0 = hn::Set(d, bias[0]);
        Vector s1 = hn::Set(d, bias[1]);
        Vector s2 = hn::Set(d, bias[2]);
        Vector s3 = hn::Set(d, bias[3]);
        Vector s4 = hn::Set(d, bias[4]);
        Vector s5 = hn::Set(d, bias[5]);
        Vector s6 = hn::Set(d, bias[6]);
        Vector s7 = hn::Set(d, bias[7]);
        const auto each = [&](const auto& visit) HWY_ATTR {
            visit(s0, 0), visit(s1, 1), visit(s2, 2), visit(s3, 3), visit(s4, 4), visit(s5, 5), visit(s6, 6),
                visit(s7, 7);
        };
        for (std::size_t i = 0; i + 1 < kRows; ++i) {
            const Vector value = hn::LoadU(d, &in[i][lane]);
            each([&](Vector& sum, std::size_t k)
                     HWY_ATTR { sum = hn::Add(sum, hn::Mul(value, hn::Set(d, weights[i][unit + k]))); });
        }
        each([&](Vector& sum, std::size_t k)
                 HWY_ATTR { hn::StoreU(hn::Max(sum, hn::Zero(d)), d, &out[unit + k][lane]); });
    }
}

void forward(const RestorationWeights& weights, const RestorationInputs& inputs, RestorationLanes& changes) {
    const Floats d;
    std::array<RestorationLanes, kRestorationFirst> first;
    std::array<RestorationLanes, kRestorationSecond> second;
    for (std::size_t lane = 0; lane < kRestorationGroup; lane += hn::Lanes(d)) {
        rectified_layer(weights.first, inputs.values.data(), lane, first.data());
        rectified_layer(weights.second, first.data(), lane, second.data());
        Vector sum = hn::Zero(d);
        for (int i = 0; i < kRestorationSecond; ++i)
            sum = hn::Add(sum, hn::Mul(hn::LoadU(d, &second[i][lane]), hn::Set(d, weights.last[i])));
        hn::StoreU(hn::Mul(sum, hn::LoadU(d, &inputs.scale[lane])), d, &changes[lane]);
    }
}

}  // namespace

const RestorationKernels& restoration_kernels() {
    static constexpr RestorationKernels kKernels = {.differs = differs, .normalise = normalise, .forward = forward};
    return kKernels;
}

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {
SEGDEPTH_DISPATCH(RestorationKernels, restoration_kernels)
}  // namespace segdepth
#endif

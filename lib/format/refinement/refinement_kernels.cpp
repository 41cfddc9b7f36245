// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/refinement/refinement_kernels.h"

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "format/refinement/refinement_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, kRefinementGroup>;
using Vector = hn::Vec<Floats>;

HWY_INLINE Vector load(const float* at) { return hn::LoadU(Floats(), at); }
HWY_INLINE Vector all(float value) { return hn::Set(Floats(), value); }
HWY_INLINE void store(Vector value, float* at) { hn::StoreU(value, Floats(), at); }
HWY_INLINE Vector square(Vector value) { return hn::Mul(value, value); }
HWY_INLINE Vector distance(Vector a, Vector b) { return hn::Abs(hn::Sub(a, b)); }
HWY_INLINE Vector share(Vector value, float mark) { return hn::Div(value, hn::Add(value, all(mark))); }
HWY_INLINE Vector limited(Vector value) { return hn::Min(hn::Max(value, all(-kLargestMean)), all(kLargestMean)); }

bool bends(const float* depth, std::ptrdiff_t stride, int count, float limit) {
    const Floats d;
    for (int lane = 0; lane < count; lane += static_cast<int>(hn::Lanes(d))) {
        const float* at = depth + lane;
        const Vector twice = hn::Add(load(at), load(at));
        const Vector across = distance(hn::Add(load(at - 3), load(at + 3)), twice);
        const Vector down = distance(hn::Add(load(at - 3 * stride), load(at + 3 * stride)), twice);
        const auto bent = hn::Gt(hn::Max(across, down), all(limit));
        if (!hn::AllFalse(d, hn::And(bent, hn::FirstN(d, count - lane)))) return true;
    }
    return false;
}

void measure(const GroupPlace& place, const TapOffsets& taps, float step, RefinementInputs& inputs) {
    std::array<RefinementLanes, kRefinementTaps> rises;
    std::array<RefinementLanes, kRefinementTaps> contrasts;
    std::array<RefinementLanes, kRings> spreads;
    const auto [luma, blue, red] = place.colour;
    for (std::size_t lane = 0; lane < kRefinementGroup; lane += hn::Lanes(Floats())) {
        const Vector own = load(place.depth + lane);
        const Vector own_luma = load(luma + lane);
        const Vector own_blue = load(blue + lane);
        const Vector own_red = load(red + lane);
        Vector contrast_sum = all(0);
        for (int ring = 0; ring < kRings; ++ring) {
            Vector spread = all(0);
            for (int i = ring * kRingTaps; i < (ring + 1) * kRingTaps; ++i) {
                const std::ptrdiff_t at = taps[i] + static_cast<std::ptrdiff_t>(lane);
                const Vector rise = hn::Sub(load(place.depth + at), own);
                const Vector contrast =
                    hn::Add(hn::Add(distance(load(luma + at), own_luma), distance(load(blue + at), own_blue)),
                            distance(load(red + at), own_red));
                store(rise, &rises[i][lane]);
                store(contrast, &contrasts[i][lane]);
                spread = hn::Add(spread, hn::Abs(rise));
                contrast_sum = hn::Add(contrast_sum, contrast);
            }
            store(spread, &spreads[ring][lane]);
        }
        const Vector scale =
            hn::Add(hn::Mul(hn::Add(load(&spreads[0][lane]), load(&spreads[1][lane])), all(1.0F / kSpreadTaps)),
                    all(kLeastSpread * step));
        const Vector usual = hn::Add(hn::Mul(contrast_sum, all(1.0F / kRefinementTaps)), all(kLeastContrast));
        const Vector inverse = hn::Div(all(1), scale);
        const Vector eighth = hn::Mul(inverse, all(1.0F / kRingTaps));
        store(scale, &inputs.scale[lane]);

        // One pass for each kind of likeness, which keeps its sums in registers.
        const auto weigh = [&](Vector per_contrast, Vector per_rise, int first) HWY_ATTR {
            for (int ring = 0; ring < kRings; ++ring) {
                Vector weights = all(0);
                Vector sum = all(0);
                for (int i = ring * kRingTaps; i < (ring + 1) * kRingTaps; ++i) {
                    const Vector rise = load(&rises[i][lane]);
                    const Vector unlike = hn::Add(square(hn::Mul(load(&contrasts[i][lane]), per_contrast)),
                                                  square(hn::Mul(rise, per_rise)));
                    const Vector weight = square(hn::Div(all(1), hn::Add(unlike, all(1))));
                    weights = hn::Add(weights, weight);
                    sum = hn::Add(sum, hn::Mul(weight, rise));
                }
                RefinementLanes* out = &inputs.values[ring * kInputsOfRing + first];
                store(limited(hn::Mul(hn::Div(sum, hn::Add(weights, all(0.5F))), inverse)), &out[0][lane]);
                store(hn::Mul(weights, all(1.0F / kRingTaps)), &out[1][lane]);
            }
        };
        weigh(all(1 / kSameColour), all(1 / (kSameSurface * step)), 2);
        weigh(hn::Div(all(1), usual), hn::Mul(inverse, all(1 / kSameSide)), 4);

        for (int ring = 0; ring < kRings; ++ring) {
            Vector sum = all(0);
            for (int i = ring * kRingTaps; i < (ring + 1) * kRingTaps; ++i) sum = hn::Add(sum, load(&rises[i][lane]));
            RefinementLanes* out = &inputs.values[static_cast<std::size_t>(ring) * kInputsOfRing];
            store(limited(hn::Mul(sum, eighth)), &out[0][lane]);
            store(limited(hn::Mul(load(&spreads[ring][lane]), eighth)), &out[1][lane]);
        }
        RefinementLanes* marks = &inputs.values[std::size_t{kRings} * kInputsOfRing];
        store(share(scale, kSpreadMarks[0] * step), &marks[0][lane]);
        store(share(scale, kSpreadMarks[1] * step), &marks[1][lane]);
        store(share(usual, kSameColour), &marks[2][lane]);
    }
}

// Eight units at a time, so that their sums stay in registers.
template <std::size_t kRows, std::size_t kUnits>
HWY_INLINE void rectified_layer(const std::array<std::array<float, kUnits>, kRows>& weights, const RefinementLanes* in,
                                std::size_t lane, RefinementLanes* out) {
    for (std::size_t unit = 0; unit < kUnits; unit += 8) {
        const float* bias = &weights[kRows - 1][unit];
        Vector s0 = all(bias[0]);
        Vector s1 = all(bias[1]);
        Vector s2 = all(bias[2]);
        Vector s3 = all(bias[3]);
        Vector s4 = all(bias[4]);
        Vector s5 = all(bias[5]);
        Vector s6 = all(bias[6]);
        Vector s7 = all(bias[7]);
        const auto each = [&](const auto& visit) HWY_ATTR {
            visit(s0, 0), visit(s1, 1), visit(s2, 2), visit(s3, 3), visit(s4, 4), visit(s5, 5), visit(s6, 6),
                visit(s7, 7);
        };
        for (std::size_t i = 0; i + 1 < kRows; ++i) {
            const Vector value = load(&in[i][lane]);
            each([&](Vector& sum, std::size_t k)
                     HWY_ATTR { sum = hn::Add(sum, hn::Mul(value, all(weights[i][unit + k]))); });
        }
        each([&](Vector& sum, std::size_t k) HWY_ATTR { store(hn::Max(sum, all(0)), &out[unit + k][lane]); });
    }
}

void forward(const RefinementWeights& weights, const RefinementInputs& inputs, const OutputRows& changes) {
    std::array<RefinementLanes, kRefinementFirst> first;
    std::array<RefinementLanes, kRefinementSecond> second;
    for (std::size_t lane = 0; lane < kRefinementGroup; lane += hn::Lanes(Floats())) {
        rectified_layer(weights.first, inputs.values.data(), lane, first.data());
        rectified_layer(weights.second, first.data(), lane, second.data());
        for (int output = 0; output < kRefinementOutputs; ++output) {
            Vector sum = all(weights.last.back()[output]);
            for (int i = 0; i < kRefinementSecond; ++i)
                sum = hn::Add(sum, hn::Mul(load(&second[i][lane]), all(weights.last[i][output])));
            store(hn::Mul(sum, load(&inputs.scale[lane])), changes[output] + lane);
        }
    }
}

void snap(const float* depth, const TapOffsets& taps, float* values) {
    for (std::size_t lane = 0; lane < kRefinementGroup; lane += hn::Lanes(Floats())) {
        const Vector wanted = load(values + lane);
        Vector nearest = load(depth + lane);
        for (int i = 0; i < kSpreadTaps; ++i) {
            const Vector tap = load(depth + lane + taps[i]);
            nearest = hn::IfThenElse(hn::Lt(distance(tap, wanted), distance(nearest, wanted)), tap, nearest);
        }
        store(nearest, values + lane);
    }
}

}  // namespace

const RefinementKernels& refinement_kernels() {
    static constexpr RefinementKernels kKernels = {
        .bends = bends, .measure = measure, .forward = forward, .snap = snap};
    return kKernels;
}

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {
SEGDEPTH_DISPATCH(RefinementKernels, refinement_kernels)
}  // namespace segdepth
#endif

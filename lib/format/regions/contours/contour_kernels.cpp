// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/contours/contour_kernels.h"

#include <cstring>

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "format/regions/contours/contour_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR

// A single lane cannot hold a pair of weights.
const ContourKernels& contour_kernels() { return kPlainContourKernels; }

#else

namespace {
namespace hn = hwy::HWY_NAMESPACE;
using Shorts = hn::CappedTag<std::int16_t, 16>;
using Words = hn::RepartitionToWide<Shorts>;
using HalfShorts = hn::Rebind<std::int16_t, Words>;

// As longest_repetition(). A power of two converts to a float whose exponent counts its trailing zeros.
HWY_INLINE int longest_repetition_simd(std::uint32_t axes, int length) {
    const Words d;
    const hn::RebindToUnsigned<Words> bits;
    auto best = hn::Zero(d);
    for (int first = 2; first <= 17; first += static_cast<int>(hn::Lanes(d))) {
        const auto period = hn::Iota(d, first);
        const auto now = hn::Set(bits, axes);
        const auto differing =
            hn::BitCast(d, hn::Or(hn::Xor(now, hn::Shr(now, hn::BitCast(bits, period))), hn::Set(bits, 1U << 30)));
        const auto lowest = hn::ConvertTo(hn::RebindToFloat<Words>(), hn::And(differing, hn::Neg(differing)));
        const auto span = hn::Min(hn::Add(hn::ShiftRight<23>(hn::BitCast(d, lowest)), hn::Sub(period, hn::Set(d, 127))),
                                  hn::Set(d, length));
        const auto brief = hn::Lt(hn::Add(span, span), hn::Add(period, hn::Add(period, period)));
        best =
            hn::Max(best, hn::IfThenZeroElse(brief, hn::Add(hn::ShiftLeft<5>(span), hn::Sub(hn::Set(d, 31), period))));
    }
    return hn::GetLane(hn::MaxOfLanes(d, best));
}

// For two vectors of units, the sums over the inputs of input * weight. Unrolled further, GCC would form all products
// before it adds any, and spill them.
template <int kInputs, int kUnits>
HWY_INLINE void weighted_sums(const std::int16_t* inputs, const std::int16_t* weights, hn::Vec<Words>& lower,
                              hn::Vec<Words>& upper) {
    const Words d;
    auto lower_odd = hn::Zero(d);
    auto upper_odd = hn::Zero(d);
    lower = upper = hn::Zero(d);
#pragma GCC unroll 4
    for (int input = 0; input < kInputs; input += 2, weights += 2 * kUnits) {
        std::int32_t pair = 0;
        std::memcpy(&pair, inputs + input, sizeof pair);
        const auto pairs = hn::BitCast(Shorts(), hn::Set(d, pair));
        lower = hn::ReorderWidenMulAccumulate(d, pairs, hn::LoadU(Shorts(), weights), lower, lower_odd);
        upper = hn::ReorderWidenMulAccumulate(d, pairs, hn::LoadU(Shorts(), weights + hn::Lanes(Shorts())), upper,
                                              upper_odd);
    }
    lower = hn::RearrangeToOddPlusEven(lower, lower_odd);
    upper = hn::RearrangeToOddPlusEven(upper, upper_odd);
}

HWY_FLATTEN MovePrediction predict_move(const ContourWeights& weights, const Trail& trail, const Hint& hint) {
    const ContourInputs inputs = contour_inputs(trail, hint);
    const Shorts d;
    const Words wide;
    const int lanes = static_cast<int>(hn::Lanes(d));
    alignas(32) ContourWeights::Row seen{};
    auto lower = hn::Zero(wide);
    auto upper = lower;
    if (hint.colour != nullptr) {
        const ColourFeatures colour = hint.colour->features(hint.in_colour, trail.heading(), inputs.back);
        const auto store = [&](hn::Vec<Words> sums, int unit) HWY_ATTR {
            hn::StoreU(hn::DemoteTo(HalfShorts(), hn::ShiftRight<kColourFeatureBits>(sums)), HalfShorts(), &seen[unit]);
        };
        for (int unit = 0; unit < kContourFirstUnits; unit += lanes) {
            weighted_sums<kColourFeatures, kContourFirstUnits>(colour.data(), &weights.colour[2 * unit], lower, upper);
            store(lower, unit);
            store(upper, unit + lanes / 2);
        }
    }
    if (hint.predicted >= 0) {
        const auto rows = patch_rows(hint.patch, trail.heading(), inputs.back);
#pragma GCC unroll 4
        for (int unit = 0; unit < kContourFirstUnits; unit += lanes) {
            auto sum = hn::Load(d, &seen[unit]);
#pragma GCC unroll 16
            for (const int row : rows) sum = hn::Add(sum, hn::Load(d, &weights.rows[row][unit]));
            hn::Store(sum, d, &seen[unit]);
        }
    }

    const int repetition = repetition_row(inputs.moves, longest_repetition_simd(trail.axes, trail.length));
    alignas(32) ContourWeights::Row first;
#pragma GCC unroll 4
    for (int unit = 0; unit < kContourFirstUnits; unit += lanes) {
        auto sum = hn::Load(d, &seen[unit]);
#pragma GCC unroll 8
        for (int i = 0; i < 8; ++i)
            sum = hn::Add(sum, hn::Load(d, &weights.quartets[i][inputs.moves >> 8 * i & 255][unit]));
#pragma GCC unroll 8
        for (const int row : inputs.rows) sum = hn::Add(sum, hn::Load(d, &weights.rows[row][unit]));
        hn::Store(hn::Max(hn::Add(sum, hn::Load(d, &weights.rows[repetition][unit])), hn::Zero(d)), d, &first[unit]);
    }
    // Otherwise the compiler picks the pairs out of registers, which takes several times as long as loading them.
    const std::int16_t* stored = first.data();
    asm("" : "+r"(stored) : "m"(first));

    auto turn = hn::Zero(wide);
    auto away = hn::Zero(wide);
    const std::int16_t* outputs = &weights.table[kContourOutputWeights];
    const auto add_outputs = [&](hn::Vec<Words> sums, int unit) HWY_ATTR {
        sums = hn::Add(sums, hn::LoadU(wide, &weights.second_biases[unit]));
        const auto second = hn::Max(hn::ShiftRight<kContourWeightBits>(sums), hn::Zero(wide));
        turn = hn::Add(turn, hn::Mul(second, hn::PromoteTo(wide, hn::LoadU(HalfShorts(), outputs + unit))));
        away = hn::Add(
            away, hn::Mul(second, hn::PromoteTo(wide, hn::LoadU(HalfShorts(), outputs + kContourSecondUnits + unit))));
    };
    for (int unit = 0; unit < kContourSecondUnits; unit += lanes) {
        weighted_sums<kContourFirstUnits, kContourSecondUnits>(stored, &weights.second[2 * unit], lower, upper);
        add_outputs(lower, unit);
        add_outputs(upper, unit + lanes / 2);
    }
    const std::int16_t* biases = &weights.table[kContourOutputBiases];
    return {{hn::GetLane(hn::SumOfLanes(wide, turn)) + biases[0] * (1 << kContourWeightBits),
             hn::GetLane(hn::SumOfLanes(wide, away)) + biases[1] * (1 << kContourWeightBits)},
            inputs.back,
            static_cast<int>(inputs.moves >> 2 & 255)};
}

}  // namespace

const ContourKernels& contour_kernels() {
    static constexpr ContourKernels kKernels = {.predict_move = predict_move};
    return kKernels;
}

#endif

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {
SEGDEPTH_DISPATCH(ContourKernels, contour_kernels)
}  // namespace segdepth
#endif

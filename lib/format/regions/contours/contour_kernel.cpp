// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/contours/contour_kernel.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "format/regions/contours/contour_kernel.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR

// A single lane cannot hold a pair of weights.
MovePrediction predict_move_simd(const ContourWeights& weights, const Trail& trail, const Hint& hint) {
    return predict_move_plain(weights.table, trail, hint);
}

#else
namespace hn = hwy::HWY_NAMESPACE;
using Shorts = hn::CappedTag<std::int16_t, 16>;
using Sums = hn::RepartitionToWide<Shorts>;
using HalfShorts = hn::Rebind<std::int16_t, Sums>;

// As longest_repetition(). A power of two converts to a float whose exponent counts its trailing zeros.
HWY_INLINE int longest_repetition_simd(std::uint32_t axes, int length) {
    const Sums d;
    const hn::RebindToUnsigned<Sums> bits;
    auto best = hn::Zero(d);
    for (int first = 2; first <= 17; first += static_cast<int>(hn::Lanes(d))) {
        const auto period = hn::Iota(d, first);
        const auto now = hn::Set(bits, axes);
        const auto differing =
            hn::BitCast(d, hn::Or(hn::Xor(now, hn::Shr(now, hn::BitCast(bits, period))), hn::Set(bits, 1U << 30)));
        const auto lowest = hn::ConvertTo(hn::RebindToFloat<Sums>(), hn::And(differing, hn::Neg(differing)));
        const auto span = hn::Min(hn::Add(hn::ShiftRight<23>(hn::BitCast(d, lowest)), hn::Sub(period, hn::Set(d, 127))),
                                  hn::Set(d, length));
        const auto brief = hn::Lt(hn::Add(span, span), hn::Add(period, hn::Add(period, period)));
        best =
            hn::Max(best, hn::IfThenZeroElse(brief, hn::Add(hn::ShiftLeft<5>(span), hn::Sub(hn::Set(d, 31), period))));
    }
    return hn::GetLane(hn::MaxOfLanes(d, best));
}

// For one vector of units, the sum over the inputs of input * weight.
template <int kInputs, int kUnits>
HWY_INLINE auto weighted_sums(const std::int16_t* inputs, const std::int16_t* weights) {
    const Sums d;
    auto even = hn::Zero(d);
    auto odd = hn::Zero(d);
#pragma GCC unroll 32
    for (int input = 0; input < kInputs; input += 2) {
        std::int32_t pair = 0;
        std::memcpy(&pair, inputs + input, sizeof pair);
        even = hn::ReorderWidenMulAccumulate(d, hn::BitCast(Shorts(), hn::Set(d, pair)),
                                             hn::LoadU(Shorts(), weights + input * kUnits), even, odd);
    }
    return hn::RearrangeToOddPlusEven(even, odd);
}

HWY_FLATTEN MovePrediction predict_move_simd(const ContourWeights& weights, const Trail& trail, const Hint& hint) {
    const ContourInputs inputs = contour_inputs(trail, hint);
    const Shorts d;
    const Sums wide;
    const int lanes = static_cast<int>(hn::Lanes(d));
    alignas(32) ContourWeights::Row seen{};
    if (hint.colour != nullptr) {
        const ColourFeatures colour = hint.colour->features(hint.in_colour, trail.heading(), inputs.back);
        for (int unit = 0; unit < kContourFirstUnits; unit += lanes / 2) {
            const auto sums =
                weighted_sums<kColourFeatures, kContourFirstUnits>(colour.data(), &weights.colour[2 * unit]);
            hn::StoreU(hn::DemoteTo(HalfShorts(), hn::ShiftRight<kColourFeatureBits>(sums)), HalfShorts(), &seen[unit]);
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
#pragma GCC unroll 4
    for (int unit = 0; unit < kContourSecondUnits; unit += lanes / 2) {
        const auto sums =
            hn::Add(weighted_sums<kContourFirstUnits, kContourSecondUnits>(stored, &weights.second[2 * unit]),
                    hn::LoadU(wide, &weights.second_biases[unit]));
        const auto second = hn::Max(hn::ShiftRight<kContourWeightBits>(sums), hn::Zero(wide));
        turn = hn::Add(turn, hn::Mul(second, hn::PromoteTo(wide, hn::LoadU(HalfShorts(), outputs + unit))));
        away = hn::Add(
            away, hn::Mul(second, hn::PromoteTo(wide, hn::LoadU(HalfShorts(), outputs + kContourSecondUnits + unit))));
    }
    const std::int16_t* biases = &weights.table[kContourOutputBiases];
    return {{hn::GetLane(hn::SumOfLanes(wide, turn)) + biases[0] * (1 << kContourWeightBits),
             hn::GetLane(hn::SumOfLanes(wide, away)) + biases[1] * (1 << kContourWeightBits)},
            inputs.back,
            static_cast<int>(inputs.moves >> 2 & 255)};
}

#endif
}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {
namespace {

void interleave_pairs(std::span<const std::int16_t> weights, std::size_t units, std::int16_t* paired) {
    for (std::size_t i = 0; i < weights.size(); ++i)
        paired[i / (2 * units) * (2 * units) + i % units * 2 + i / units % 2] = weights[i];
}

}  // namespace

ContourWeights::ContourWeights(std::span<const std::int16_t> trained) : table(trained) {
    for (int row = 0; row < kContourRows; ++row)
        std::copy_n(&table[row * kContourFirstUnits], kContourFirstUnits, rows[row].data());
    for (int quartet = 0; quartet < 8; ++quartet) {
        for (int moves = 0; moves < 256; ++moves) {
            Row sum{};
            for (int i = 0; i < 4; ++i) {
                const Row& row = rows[(quartet * 4 + i) * 4 + (moves >> 2 * i & 3)];
                for (int unit = 0; unit < kContourFirstUnits; ++unit) sum[unit] += row[unit];
            }
            quartets[quartet][moves] = sum;
        }
    }
    interleave_pairs(table.subspan(kContourSecondWeights, second.size()), kContourSecondUnits, second.data());
    interleave_pairs(table.subspan(kPlainWeightCount), kContourFirstUnits, colour.data());
    for (int unit = 0; unit < kContourSecondUnits; ++unit)
        second_biases[unit] = table[kContourSecondBiases + unit] * (1 << kContourWeightBits);
}

HWY_EXPORT(predict_move_simd);

MovePrediction predict_move(const ContourWeights& weights, const Trail& trail, const Hint& hint) {
    return HWY_DYNAMIC_DISPATCH(predict_move_simd)(weights, trail, hint);
}

MovePrediction predict_move_plain(std::span<const std::int16_t> table, const Trail& trail, const Hint& hint) {
    const ContourInputs inputs = contour_inputs(trail, hint);
    std::array<int, kContourFirstUnits> first{};
    const auto add_row = [&](int start, int factor) {
        for (int unit = 0; unit < kContourFirstUnits; ++unit) first[unit] += factor * table[start + unit];
    };
    if (hint.colour != nullptr) {
        const ColourFeatures colour = hint.colour->features(hint.in_colour, trail.heading(), inputs.back);
        for (int i = 0; i < kColourFeatures; ++i) add_row(kPlainWeightCount + i * kContourFirstUnits, colour[i]);
    }
    for (int& sum : first) sum >>= kColourFeatureBits;
    for (int i = 0; i < 32; ++i) add_row((i * 4 + static_cast<int>(inputs.moves >> 2 * i & 3)) * kContourFirstUnits, 1);
    for (const int row : inputs.rows) add_row(row * kContourFirstUnits, 1);
    if (hint.predicted >= 0) {
        for (const int row : patch_rows(hint.patch, trail.heading(), inputs.back)) add_row(row * kContourFirstUnits, 1);
    }
    add_row(repetition_row(inputs.moves, longest_repetition(trail.axes, trail.length)) * kContourFirstUnits, 1);

    constexpr int kOne = 1 << kContourWeightBits;
    std::array<std::int32_t, 2> logits{table[kContourOutputBiases] * kOne, table[kContourOutputBiases + 1] * kOne};
    for (int unit = 0; unit < kContourSecondUnits; ++unit) {
        int sum = table[kContourSecondBiases + unit] * kOne;
        for (int i = 0; i < kContourFirstUnits; ++i)
            sum += std::max(first[i], 0) * table[kContourSecondWeights + i * kContourSecondUnits + unit];
        for (int i = 0; i < 2; ++i)
            logits[i] +=
                std::max(sum >> kContourWeightBits, 0) * table[kContourOutputWeights + i * kContourSecondUnits + unit];
    }
    return {logits, inputs.back, static_cast<int>(inputs.moves >> 2 & 255)};
}

}  // namespace segdepth
#endif

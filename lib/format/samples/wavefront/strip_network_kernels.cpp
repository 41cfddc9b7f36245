// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/wavefront/strip_network_kernels.h"

#include <bit>

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "format/samples/wavefront/strip_network_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

#include "format/samples/wavefront/strip_vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace segdepth::samples::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR
// It has no vector of eight.
const StripNetworkKernels& strip_network_kernels() { return kPlainStripNetworkKernels; }
#else
namespace {

using FloatTag = hn::RebindToFloat<PairTag>;
using HalfTag = hn::Rebind<std::int16_t, PairTag>;
using SumVector = hn::Vec<PairTag>;
using FloatVector = hn::Vec<FloatTag>;
constexpr int kSumLanes = kLanes / 2;

HWY_INLINE StripVector distance(StripVector a, StripVector b) {
    const StripVector difference = hn::Sub(a, b);
    return hn::Max(difference, hn::SaturatedSub(same(0), difference));
}

// `gain` is 32767 / limit, or its negative.
HWY_INLINE StripVector pressed(StripVector difference, int limit, StripVector gain) {
    const StripVector share = hn::Mul(within(difference, limit), gain);
    return hn::MulFixedPoint15(share, hn::Sub(same(16383), hn::ShiftRight<2>(hn::Abs(share))));
}

// Takes inputs one by one, and stores them in pairs.
class InputWriter {
public:
    InputWriter(Description& description, int k) : to_(&description.inputs[0][k]) {}

    HWY_INLINE void add(StripVector input, StripVector& held) {
        if (count_++ % 2 == 0) {
            held = input;
            return;
        }
        hn::StoreInterleaved2(held, input, StripTag(), to_->data());
        to_ += kStrips;
    }

private:
    InputPair* to_;
    int count_ = 0;
};

// The plane through three neighbours, kept from overshooting at a step.
HWY_INLINE StripVector predict(const Surroundings& around, int k, Sample top) {
    const auto rank = [&](int x, int y) HWY_ATTR { return get(around.at(kRankTrace, {x, y}), k); };
    const StripVector north = rank(0, -1);
    const StripVector west = hn::Sub(rank(-1, 0), north);
    const StripVector north_east = hn::Sub(rank(1, -1), north);
    const StripVector slack = hn::Min(distance(rank(-1, 0), rank(-2, 0)), distance(north, rank(0, -2)));
    const StripVector reach = hn::SaturatedAdd(slack, hn::IfThenElseZero(hn::Gt(slack, same(1)), same(1)));
    const StripVector least = hn::SaturatedSub(hn::Min(hn::Min(west, north_east), same(0)), reach);
    const StripVector most = hn::SaturatedAdd(hn::Max(hn::Max(west, north_east), same(0)), reach);
    const StripVector rise = hn::Min(hn::Max(hn::Sub(rank(-1, 0), rank(-1, -1)), least), most);
    const StripVector predicted = hn::Add(north, rise);
    return hn::IfThenElse(hn::Eq(as_signed(hn::Min(as_ranks(predicted), as_ranks(same(top)))), predicted), predicted,
                          north);
}

template <bool Temporal>
HWY_INLINE void describe_strips(const Surroundings& around, int k, StripVector predicted, Description& description) {
    const auto rank = [&](Offset at) HWY_ATTR { return get(around.at(kRankTrace, at), k); };
    const auto hole = [&](Offset at) HWY_ATTR { return get(around.at(kHoleTrace, at), k); };
    StripVector drift = same(0);
    if constexpr (Temporal) {
        for (const Offset at : {Offset{-1, 0}, Offset{0, -1}}) {
            const StripVector lead = hn::Sub(get(around.mean(at), k), hn::ShiftLeft<kMeanFraction>(rank(at)));
            drift = hn::Add(drift, hn::ShiftRight<1>(lead));
        }
    }
    const StripVector centre = hn::Add(hn::ShiftLeft<kMeanFraction>(predicted), drift);
    const auto mean = [&](Offset at) HWY_ATTR { return Temporal ? hn::Sub(get(around.mean(at), k), centre) : same(0); };

    StripVector balance = hn::ShiftRight<3>(hn::Add(within(mean({0, 0}), 16), same(4)));
#pragma GCC unroll 8
    for (int i = 0; i < kMirroringRanks; ++i)
        balance = hn::Add(balance, within(hn::Sub(rank(kNearRanks[i]), predicted), 1));
    const StripVector up = hn::Or(hn::ShiftRight<15>(balance), same(1));
    put(up, description.ups, k);

    InputWriter inputs(description, k);
    StripVector held = same(0);
    StripVector unrest = same(0);
    StripVector context = same(0);
    const StripVector rank_gain = hn::Mul(up, same(32767 / kRankReach));
#pragma GCC unroll 16
    for (int i = 0; i < int{kNearRanks.size()}; ++i) {
        const StripVector difference = hn::Sub(rank(kNearRanks[i]), predicted);
        if (i < kRankInputs) inputs.add(pressed(difference, kRankReach, rank_gain), held);
        if (i < kCalmRanks) {
            unrest = hn::Or(unrest, difference);
        } else {
            context = hn::Sub(hn::Add(context, context), hn::VecFromMask(StripTag(), hn::Eq(difference, same(0))));
        }
    }
    StripVector activity = same(0);
#pragma GCC unroll 32
    for (const TraceInput input : kTraceInputs) {
        const StripVector trace = get(around.at(input.trace, input.at), k);
        inputs.add(hn::Mul(trace, up), held);
        if (input.trace == kTwistTrace) activity = hn::Add(activity, hn::ShiftRight<3>(hn::Abs(trace)));
    }
    StripVector change = same(0);
    const StripVector mean_gain = hn::Mul(up, same(32767 / kMeanReach));
#pragma GCC unroll 8
    for (int i = 0; i < int{kMeanInputs.size()}; ++i) {
        inputs.add(Temporal ? pressed(mean(kMeanInputs[i]), kMeanReach, mean_gain) : same(0), held);
        if (i < kCalmMeans) change = hn::Max(change, hn::Abs(within(mean(kMeanInputs[i]), 12)));
    }
    inputs.add(Temporal ? pressed(drift, kMeanReach, mean_gain) : same(0), held);
    const StripVector plane = hn::Sub(hn::Add(rank({-1, 0}), rank({0, -1})), rank({-1, -1}));
    inputs.add(pressed(hn::Sub(plane, predicted), kRankReach, rank_gain), held);
    inputs.add(activity, held);
    inputs.add(hn::And(hn::Or(hn::Or(hole({-1, 0}), hole({0, -1})), hole({-1, -1})), same(kInputUnit)), held);
    inputs.add(hn::Mul(up, same(kInputUnit / 2)), held);
    inputs.add(same(kInputUnit), held);

    put(hn::Add(hn::ShiftLeft<2>(context), hn::ShiftRight<2>(change)), description.calm_contexts, k);
    description.calm |= to_strips(hn::Eq(unrest, same(0)), k);
}

HWY_FLATTEN void describe(const Surroundings& given, Sample top, Description& description) {
    const Surroundings around = given;
    description.holes = description.calm = 0;
    for (int k = 0; k < kStrips; k += kLanes) {
        if (!any_of(around.inside, k)) continue;
        const StripVector holes = get(*around.holes, k);
        const StripVector predicted = predict(around, k, top);
        TraceColumn& here = *around.rows[0];
        put(holes, here[kHoleTrace], k);
        put(hn::IfThenElse(hn::MaskFromVec(holes), get(around.at(kRankTrace, {0, -1}), k), predicted), here[kRankTrace],
            k);
        description.holes |= to_strips(hn::MaskFromVec(holes), k);
        if (!any_of(around.inside & ~description.holes, k)) continue;
        if (around.means[0] != nullptr) {
            describe_strips<true>(around, k, predicted, description);
        } else {
            describe_strips<false>(around, k, predicted, description);
        }
    }
}

HWY_FLATTEN void trace(const Surroundings& given) {
    const Surroundings around = given;
    for (int k = 0; k < kStrips; k += kLanes) {
        const auto at = [&](Trace trace, int x, int y) HWY_ATTR { return get(around.at(trace, {x, y}), k); };
        const auto rank = [&](int x, int y) HWY_ATTR { return at(kRankTrace, x, y); };
        const StripLanes inside = from_strips(around.inside, k);
        const auto set = [&](Trace trace, StripVector value)
                             HWY_ATTR { put(hn::IfThenElseZero(inside, value), (*around.rows[0])[trace], k); };
        const StripVector across = hn::Sub(rank(0, 0), rank(-1, 0));
        const StripVector down = hn::Sub(rank(0, 0), rank(0, -1));
        const StripVector twist = hn::Sub(across, hn::Sub(rank(0, -1), rank(-1, -1)));
        const StripVector gain = same(32767 / kRankReach);
        set(kTwistTrace, pressed(twist, kRankReach, gain));
        set(kAcrossTrace, pressed(hn::Sub(across, hn::Sub(rank(-1, 0), rank(-2, 0))), kRankReach, gain));
        set(kDownTrace, pressed(hn::Sub(down, hn::Sub(rank(0, -1), rank(0, -2))), kRankReach, gain));
        const StripVector sides = hn::Add(at(kPhaseTrace, -1, 0), at(kPhaseTrace, 0, -1));
        const StripVector carried = hn::Sub(hn::MulFixedPoint15(sides, same(kPhaseKept)),
                                            hn::MulFixedPoint15(at(kPhaseTrace, -1, -1), same(kPhaseKeptTwice)));
        const StripVector fresh = hn::IfThenElseZero(hn::Eq(twist, within(twist, 2)), hn::Mul(twist, same(kInputUnit)));
        set(kPhaseTrace, within(hn::Add(carried, fresh), 2 * kInputUnit));
        set(kRankTrace, rank(0, 0));
        set(kHoleTrace, at(kHoleTrace, 0, 0));
    }
}

HWY_INLINE StripVector each_pair(const InputPair& pair) {
    return as_signed(hn::Set(PairTag(), std::bit_cast<std::int32_t>(pair)));
}

// The products of a and b, added in pairs. On some targets a sum is in two parts until it is complete.
HWY_INLINE void add_products(StripVector a, StripVector b, SumVector& sum, SumVector& part) {
    sum = hn::ReorderWidenMulAccumulate(PairTag(), a, b, sum, part);
}

HWY_INLINE void store_units(SumVector sum, SumVector part, std::int16_t* to) {
    const auto units = hn::DemoteTo(HalfTag(), hn::ShiftRight<kUnitShift>(hn::RearrangeToOddPlusEven(sum, part)));
    hn::StoreU(hn::Min(hn::Max(units, hn::Zero(HalfTag())), hn::Set(HalfTag(), kUnitLimit)), HalfTag(), to);
}

// Two strips at a time share each load of weights.
HWY_INLINE void find_units(const StripLayer& layer, const Description& description, int k, int other,
                           Activations& activations) {
    for (int u = 0; u < kStripUnits; u += 4 * kSumLanes) {
        // NOLINTBEGIN(*-isolate-declaration): vectors cannot be array elements on every target
        SumVector a = hn::Zero(PairTag()), b = a, c = a, d = a, e = a, f = a, g = a, h = a;
        SumVector a2 = a, b2 = a, c2 = a, d2 = a, e2 = a, f2 = a, g2 = a, h2 = a;
        // NOLINTEND(*-isolate-declaration)
        const std::int16_t* weights = &layer.weights.whole[2 * u];
#pragma GCC unroll 2
        for (const auto& pairs : description.inputs) {
            const StripVector first = each_pair(pairs[k]);
            const StripVector second = each_pair(pairs[other]);
            const auto add = [&](int i, SumVector& one, SumVector& one2, SumVector& two, SumVector& two2) HWY_ATTR {
                const StripVector row = get(weights, i * kLanes);
                add_products(first, row, one, one2);
                add_products(second, row, two, two2);
            };
            add(0, a, a2, e, e2);
            add(1, b, b2, f, f2);
            add(2, c, c2, g, g2);
            add(3, d, d2, h, h2);
            weights += 2 * kStripUnits;
        }
        std::int16_t* const first = &activations.units[k][u];
        std::int16_t* const second = &activations.units[other][u];
        store_units(a, a2, first);
        store_units(b, b2, first + kSumLanes);
        store_units(c, c2, first + 2 * kSumLanes);
        store_units(d, d2, first + 3 * kSumLanes);
        store_units(e, e2, second);
        store_units(f, f2, second + kSumLanes);
        store_units(g, g2, second + 2 * kSumLanes);
        store_units(h, h2, second + 3 * kSumLanes);
    }
}

HWY_INLINE SumVector partial_sums(const QuestionWeights& weights, const Units& units) {
    SumVector sum = hn::Zero(PairTag());
    SumVector part = sum;
#pragma GCC unroll 4
    for (int u = 0; u < kStripUnits; u += kLanes) add_products(get(weights.whole, u), get(units, u), sum, part);
    return hn::RearrangeToOddPlusEven(sum, part);
}

template <class Lane>
HWY_INLINE SumVector add_interleaved(SumVector a, SumVector b) {
    const hn::Repartition<Lane, PairTag> d;
    return hn::Add(hn::BitCast(PairTag(), hn::InterleaveLower(d, hn::BitCast(d, a), hn::BitCast(d, b))),
                   hn::BitCast(PairTag(), hn::InterleaveUpper(d, hn::BitCast(d, a), hn::BitCast(d, b))));
}

HWY_FLATTEN void forward(const StripLayer& layer, const QuestionWeights* questions, const Description& description,
                         StripMask strips, Activations& activations) {
    for (StripMask left = strips; left != 0; left &= left - 1) {
        const int k = std::countr_zero(left);
        left &= left - 1;
        find_units(layer, description, k, left != 0 ? std::countr_zero(left) : k, activations);
    }
    const hn::FixedTag<std::int32_t, kFirstQuestions> d;
    for (; strips != 0; strips &= strips - 1) {
        const int k = std::countr_zero(strips);
        const auto sums_of = [&](int i) HWY_ATTR { return partial_sums(questions[i], activations.units[k]); };
        const SumVector sums = add_interleaved<std::int64_t>(add_interleaved<std::int32_t>(sums_of(0), sums_of(1)),
                                                             add_interleaved<std::int32_t>(sums_of(2), sums_of(3)));
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
        hn::StoreU(hn::Add(hn::LowerHalf(d, sums), hn::UpperHalf(d, sums)), d, activations.sums[k].data());
#else
        hn::StoreU(sums, d, activations.sums[k].data());
#endif
    }
}

std::int32_t dot(const QuestionWeights& weights, const Units& units) {
    return hn::GetLane(hn::SumOfLanes(PairTag(), partial_sums(weights, units)));
}

HWY_INLINE FloatVector as_floats(hn::Vec<HalfTag> numbers) {
    return hn::ConvertTo(FloatTag(), hn::PromoteTo(PairTag(), numbers));
}

template <int Count>
HWY_INLINE void move_weights(Weights<Count>& weights, int i, FloatVector change) {
    const FloatTag d;
    const FloatVector moved = hn::Add(hn::LoadU(d, &weights.exact[i]), change);
    const FloatVector limited = hn::Min(hn::Max(moved, hn::Set(d, -kWeightLimit)), hn::Set(d, kWeightLimit));
    hn::StoreU(limited, d, &weights.exact[i]);
    hn::StoreU(hn::DemoteTo(HalfTag(), hn::ConvertTo(PairTag(), limited)), HalfTag(), &weights.whole[i]);
}

void backward(QuestionWeights& weights, const Units& units, float error, float step, float* gradients) {
    const FloatTag d;
    for (int u = 0; u < kStripUnits; u += kSumLanes) {
        const FloatVector unit = as_floats(hn::LoadU(HalfTag(), &units[u]));
        const FloatVector share = hn::Mul(hn::Set(d, error), hn::LoadU(d, &weights.exact[u]));
        hn::StoreU(hn::Add(hn::LoadU(d, gradients + u), hn::IfThenElseZero(hn::Gt(unit, hn::Zero(d)), share)), d,
                   gradients + u);
        move_weights(weights, u, hn::Mul(hn::Set(d, step), unit));
    }
}

HWY_INLINE void descend(StripLayer& layer, int i, FloatVector gradient, float rate) {
    const FloatTag d;
    const FloatVector old = hn::LoadU(d, &layer.mean_squares[i]);
    const FloatVector square = hn::Add(hn::Mul(gradient, gradient), hn::Set(d, kLeastSquare));
    const FloatVector mean_square = hn::Add(old, hn::Mul(hn::Sub(square, old), hn::Set(d, kSquareRate)));
    hn::StoreU(mean_square, d, &layer.mean_squares[i]);
    move_weights(layer.weights, i, hn::Div(hn::Mul(gradient, hn::Set(d, rate)), hn::Sqrt(mean_square)));
}

HWY_FLATTEN void update(StripLayer& layer, const StripBatch& batch, float rate) {
    for (int pair = 0; pair < kStripInputs / 2; ++pair) {
        for (int u = 0; u < kStripUnits; u += 4 * kSumLanes) {
            StripVector a = same(0), b = a, c = a, d = a;  // NOLINT(*-isolate-declaration)
#pragma GCC unroll 4
            for (int n = 0; n < kStripBatch; ++n) {
                const StripVector inputs = each_pair(batch.inputs[pair][n]);
                const auto add = [&](int i, StripVector sum) HWY_ATTR {
                    return hn::SaturatedAdd(sum,
                                            hn::MulFixedPoint15(inputs, get(batch.gradients[n], u + i * kSumLanes)));
                };
                a = add(0, a);
                b = add(1, b);
                c = add(2, c);
                d = add(3, d);
            }
            const auto apply = [&](int i, StripVector sums) HWY_ATTR {
                const int first = layer_index(2 * pair, u) + i * kLanes;
                descend(layer, first, as_floats(hn::LowerHalf(HalfTag(), sums)), rate);
                descend(layer, first + kSumLanes, as_floats(hn::UpperHalf(HalfTag(), sums)), rate);
            };
            apply(0, a);
            apply(1, b);
            apply(2, c);
            apply(3, d);
        }
    }
}

}  // namespace

const StripNetworkKernels& strip_network_kernels() {
    static constexpr StripNetworkKernels kKernels = {
        .describe = describe, .trace = trace, .forward = forward, .dot = dot, .backward = backward, .update = update};
    return kKernels;
}
#endif

}  // namespace segdepth::samples::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth::samples {

SEGDEPTH_DISPATCH(StripNetworkKernels, strip_network_kernels)

}  // namespace segdepth::samples
#endif

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/pyramid/pyramid_kernels.h"

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "format/samples/pyramid/pyramid_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace segdepth::samples::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using NodeTag = hn::CappedTag<std::int32_t, 8>;
using IntVector = hn::Vec<NodeTag>;

HWY_INLINE IntVector each(int value) { return hn::Set(NodeTag(), value); }
HWY_INLINE IntVector twice(IntVector value) { return hn::Add(value, value); }
HWY_INLINE hn::Mask<NodeTag> clear(IntVector flags, int bits) { return hn::Eq(hn::And(flags, each(bits)), each(0)); }
HWY_INLINE hn::Mask<NodeTag> at_most(IntVector value, int most) { return hn::Lt(value, each(most + 1)); }

// The values of some nodes; their flags are added to `flags`.
HWY_INLINE IntVector fetch(const PyramidNode* nodes, IntVector& flags) {
    const IntVector loaded = hn::LoadU(NodeTag(), nodes);
    flags = hn::Or(flags, loaded);
    return hn::ShiftRight<kValueShift>(loaded);
}

HWY_INLINE IntVector rounded(IntVector value) {
    return hn::ShiftRight<kFraction>(hn::Add(value, each(1 << (kFraction - 1))));
}

// Towards zero.
HWY_INLINE IntVector halved(IntVector value) { return hn::ShiftRight<1>(hn::Sub(value, hn::ShiftRight<31>(value))); }

// Of up to four values, towards zero, and 0 of none. A sum is below 2^23, so floats give the quotient to within one.
HWY_INLINE IntVector mean_of(IntVector sum, IntVector count) {
    const hn::RebindToFloat<NodeTag> floats;
    const IntVector divisor = hn::Max(count, each(1));
    const auto inverse = hn::Div(hn::Set(floats, 1), hn::ConvertTo(floats, divisor));
    const IntVector size = hn::Abs(sum);
    const IntVector guess = hn::ConvertTo(NodeTag(), hn::Mul(hn::ConvertTo(floats, size), inverse));
    const IntVector rest = hn::Sub(size, hn::Mul(guess, divisor));
    const IntVector too_low = hn::VecFromMask(NodeTag(), hn::Gt(rest, hn::Sub(divisor, each(1))));
    const IntVector quotient = hn::Sub(hn::Add(guess, hn::ShiftRight<31>(rest)), too_low);
    const IntVector sign = hn::ShiftRight<31>(sum);
    return hn::Sub(hn::Xor(quotient, sign), sign);
}

constexpr int kBeyondValues = 1 << 28;

// Adds the values of the lanes that are `present` to a count, a sum and a range.
HWY_INLINE void summarise(hn::Mask<NodeTag> present, IntVector value, IntVector& count, IntVector& sum,
                          IntVector& lowest, IntVector& highest) {
    count = hn::Sub(count, hn::VecFromMask(NodeTag(), present));
    sum = hn::Add(sum, hn::IfThenElseZero(present, value));
    lowest = hn::Min(lowest, hn::IfThenElse(present, value, each(kBeyondValues)));
    highest = hn::Max(highest, hn::IfThenElse(present, value, each(-kBeyondValues)));
}

// These two are predict_irregular() of the plain twin, for every lane. They set a value and a summary.
HWY_INLINE void predict_from_neighbours(const PyramidNode* here, const Pass& pass, IntVector& value, IntVector& summary,
                                        std::int32_t* lows, std::int32_t* highs) {
    // NOLINTBEGIN(*-isolate-declaration): vectors cannot be members or array elements on every target
    IntVector count = each(0), sum = count, pair_count = count, pair_sum = count;
    IntVector lowest = each(kBeyondValues), highest = each(-kBeyondValues);
    // NOLINTEND(*-isolate-declaration)
    const auto extend = [&](int i) HWY_ATTR {
        IntVector own = each(0);
        IntVector further = each(0);
        const IntVector first = fetch(here + pass.neighbours[i], own);
        const IntVector second = fetch(here + pass.beyond[i][0], further);
        const IntVector slope = hn::Sub(second, fetch(here + pass.beyond[i][1], further));
        const IntVector beyond = hn::IfThenElseZero(clear(further, kHole), slope);
        const IntVector growth =
            hn::Min(hn::Max(hn::Sub(first, second), hn::Min(beyond, each(0))), hn::Max(beyond, each(0)));
        const IntVector extended = hn::Add(first, halved(growth));
        const auto present = clear(own, kHole);
        summarise(present, extended, count, sum, lowest, highest);
        fetch(here + pass.neighbours[i ^ 1], own);
        pair_count = hn::Sub(pair_count, hn::VecFromMask(NodeTag(), clear(own, kHole)));
        pair_sum = hn::Add(pair_sum, hn::IfThenElseZero(clear(own, kHole), first));
        return hn::IfThenElse(present, extended, each(-kBeyondValues));
    };
    const IntVector a = extend(0), b = extend(1), c = extend(2), d = extend(3);  // NOLINT(*-isolate-declaration)
    const auto paired = hn::Gt(pair_count, each(0));
    value = mean_of(hn::IfThenElse(paired, pair_sum, sum), hn::IfThenElse(paired, pair_count, count));
    const IntVector spread = hn::Max(hn::Sub(highest, lowest), each(0));
    const IntVector unrest =
        hn::Add(spread, hn::ShiftRight<1>(hn::Mul(hn::Sub(each(Pass::kNearest), count), each(pass.step))));
    const auto step = hn::Gt(twice(spread), each(7 * pass.step));
    summary =
        hn::Or(hn::ShiftLeft<RowOutlook::kUnrestShift>(unrest), hn::IfThenElseZero(step, each(RowOutlook::kStep)));
    summary = hn::IfThenElse(hn::Eq(count, each(0)), each(RowOutlook::kLonely), summary);

    IntVector high_count = each(0);
    IntVector high_sum = each(0);
    const auto sort = [&](IntVector extended) HWY_ATTR {
        const auto is_high = hn::Gt(twice(extended), hn::Add(lowest, highest));
        high_count = hn::Sub(high_count, hn::VecFromMask(NodeTag(), is_high));
        high_sum = hn::Add(high_sum, hn::IfThenElseZero(is_high, extended));
    };
    sort(a);
    sort(b);
    sort(c);
    sort(d);
    hn::StoreU(mean_of(hn::Sub(sum, high_sum), hn::Sub(count, high_count)), NodeTag(), lows);
    hn::StoreU(mean_of(high_sum, high_count), NodeTag(), highs);
}

HWY_INLINE void predict_from_changes(const PyramidNode* here, const PyramidNode* before, const Pass& pass,
                                     IntVector& value, IntVector& summary) {
    // NOLINTNEXTLINE(*-isolate-declaration)
    IntVector count = each(0), sum = count, lowest = each(kBeyondValues), highest = each(-kBeyondValues);
#pragma GCC unroll 4
    for (int i = 0; i < Pass::kNearest; ++i) {
        IntVector flags = each(0);
        const IntVector now = fetch(here + pass.neighbours[i], flags);
        const IntVector change = hn::Sub(now, fetch(before + pass.neighbours[i], flags));
        summarise(clear(flags, kHole), change, count, sum, lowest, highest);
    }
    IntVector flags = each(0);
    const IntVector moved = hn::Add(fetch(before, flags), mean_of(sum, count));
    const IntVector spread = hn::Max(hn::Sub(highest, lowest), each(0));
    const auto alike = hn::And(clear(flags, kHole), at_most(spread, pass.step));
    const IntVector unrest = hn::ShiftLeft<RowOutlook::kUnrestShift>(hn::Add(spread, each(pass.step / 2)));
    value = hn::IfThenElse(alike, moved, value);
    summary = hn::IfThenElse(alike, hn::Or(unrest, each(RowOutlook::kTemporal)), summary);
}

HWY_FLATTEN void interpolate(const PyramidRow& whole_row, const Pass& pass, RowOutlook& outlook) {
    std::int32_t* const summaries = outlook.summaries.data();
    std::uint8_t* const busy = outlook.busy.data();
    const PyramidRow row = whole_row;
    const auto at = pass.neighbours;
    const int step = pass.step;
    for (int x = 0; x < row.count; x += static_cast<int>(hn::Lanes(NodeTag()))) {
        const PyramidNode* here = row.nodes + x;
        IntVector near = each(0);
        IntVector earlier = each(0);
        IntVector outer = each(0);
        const IntVector a = fetch(here + at[0], near);
        const IntVector b = fetch(here + at[1], near);
        const IntVector c = fetch(here + at[2], near);
        const IntVector d = fetch(here + at[3], near);
        for (const int i : {4, 5, 6}) fetch(here + at[i], earlier);
        const IntVector sum = hn::Add(hn::Add(a, b), hn::Add(c, d));
        IntVector bulge = twice(sum);
#pragma GCC unroll 8
        for (int i = Pass::kEarlier; i < Pass::kAll; ++i) bulge = hn::Sub(bulge, fetch(here + at[i], outer));
        const IntVector twist = hn::Abs(hn::Sub(hn::Add(a, b), hn::Add(c, d)));
        const IntVector across = hn::Sub(a, b);
        const IntVector along = hn::Sub(c, d);
        const IntVector far_across = hn::Sub(fetch(here + at[8], outer), fetch(here + at[9], outer));
        const IntVector far_along = hn::Sub(fetch(here + at[14], outer), fetch(here + at[15], outer));
        const IntVector kink = hn::Add(hn::Abs(hn::Sub(far_across, hn::Add(twice(across), along))),
                                       hn::Abs(hn::Sub(hn::Add(far_along, across), twice(along))));
        const auto gentle = at_most(hn::Add(twist, hn::Add(hn::Abs(across), hn::Abs(along))), 4 * step);
        const auto sloping = hn::And(clear(outer, kHole), at_most(hn::Add(twist, kink), 2 * step));
        const auto curved = hn::And(clear(outer, kHole), at_most(hn::Abs(bulge), 12 * step - 1));
        const IntVector correction = hn::Add(hn::IfThenElseZero(curved, bulge), each(16));
        IntVector value = hn::ShiftRight<5>(hn::Add(hn::ShiftLeft<3>(sum), correction));
        IntVector unrest = hn::Add(twist, hn::IfThenElse(curved, hn::ShiftRight<3>(hn::Abs(bulge)), each(step >> 1)));
        const auto regular = hn::And(clear(near, kHole), hn::Or(gentle, sloping));
        auto predicted = regular;
        IntVector flags = each(0);

        if (row.before != nullptr) {
            const PyramidNode* old = row.before + x;
            IntVector holes = near;
            const IntVector e = hn::Sub(a, fetch(old + at[0], holes));
            const IntVector f = hn::Sub(b, fetch(old + at[1], holes));
            const IntVector g = hn::Sub(c, fetch(old + at[2], holes));
            const IntVector h = hn::Sub(d, fetch(old + at[3], holes));
            const IntVector change = hn::ShiftRight<2>(hn::Add(hn::Add(hn::Add(e, f), hn::Add(g, h)), each(2)));
            const IntVector moved = hn::Add(fetch(old, holes), change);
            const IntVector spread =
                hn::Sub(hn::Max(hn::Max(e, f), hn::Max(g, h)), hn::Min(hn::Min(e, f), hn::Min(g, h)));
            const auto alike = at_most(hn::Sub(spread, hn::IfThenElseZero(regular, unrest)), step);
            const auto temporal = hn::And(clear(holes, kHole), alike);
            value = hn::IfThenElse(temporal, moved, value);
            unrest = hn::IfThenElse(temporal, hn::Add(spread, hn::IfThenZeroElse(regular, each(step))), unrest);
            flags = hn::IfThenElseZero(temporal, each(RowOutlook::kTemporal));
            predicted = hn::Or(predicted, temporal);
        }
        IntVector summary = hn::Or(hn::ShiftLeft<RowOutlook::kUnrestShift>(unrest), flags);
        if (!hn::AllTrue(NodeTag(), predicted)) {
            IntVector other_value = each(0);
            IntVector other_summary = each(RowOutlook::kLonely);
            IntVector lonely = each(kHole);
            for (const int i : {0, 1, 2, 3}) lonely = hn::And(lonely, hn::LoadU(NodeTag(), here + at[i]));
            if (!hn::AllFalse(NodeTag(), clear(lonely, kHole))) {
                predict_from_neighbours(here, pass, other_value, other_summary, &outlook.lows[x], &outlook.highs[x]);
            }
            if (row.before != nullptr) predict_from_changes(here, row.before + x, pass, other_value, other_summary);
            value = hn::IfThenElse(predicted, value, other_value);
            summary = hn::IfThenElse(predicted, summary, other_summary);
        }
        value = hn::Min(hn::Max(value, each(0)), each(row.top));
        const auto calm = hn::And(at_most(unrest, row.calm), clear(hn::Or(near, earlier), kEffortBits));
        const auto quiet = hn::AndNot(hn::Eq(rounded(value), each(row.invalid)), hn::And(calm, predicted));
        const IntVector node = hn::ShiftLeft<kValueShift>(value);
        const bool whole = x + static_cast<int>(hn::Lanes(NodeTag())) <= row.count;
        hn::StoreU(whole ? node : hn::IfThenElse(hn::FirstN(NodeTag(), row.count - x), node, each(kHole)), NodeTag(),
                   row.nodes + x);
        hn::StoreU(summary, NodeTag(), summaries + x);
        const hn::Rebind<std::uint8_t, NodeTag> marks;
        hn::StoreU(hn::DemoteTo(marks, hn::IfThenZeroElse(quiet, each(1))), marks, busy + x);
    }
}

void to_samples(const PyramidNode* even, const PyramidNode* odd, int count, int invalid, Sample* samples) {
    const hn::Rebind<Sample, NodeTag> narrow;
    const auto lanes = static_cast<int>(hn::Lanes(NodeTag()));
    const auto samples_of = [&](const PyramidNode* nodes) HWY_ATTR {
        IntVector flags = each(0);
        const IntVector sample = rounded(fetch(nodes, flags));
        return hn::DemoteTo(narrow, hn::IfThenElse(clear(flags, kHole), sample, each(invalid & 0xFFFF)));
    };
    int i = 0;
    for (; 2 * (i + lanes) <= count; i += lanes) {
        hn::StoreInterleaved2(samples_of(even + i), samples_of(odd + i), narrow, samples + 2 * i);
    }
    kPlainPyramidKernels.to_samples(even + i, odd + i, count - 2 * i, invalid, samples + 2 * i);
}

}  // namespace

const PyramidKernels& pyramid_kernels() {
    static constexpr PyramidKernels kKernels = {.interpolate = interpolate, .to_samples = to_samples};
    return kKernels;
}

}  // namespace segdepth::samples::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth::samples {

SEGDEPTH_DISPATCH(PyramidKernels, pyramid_kernels)

}  // namespace segdepth::samples
#endif

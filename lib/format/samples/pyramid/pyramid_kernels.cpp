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

void interpolate(const PyramidRow& whole_row, const Pass& pass, std::int32_t* outlooks, std::uint8_t* busy) {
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
        IntVector flags = hn::IfThenZeroElse(regular, each(kIrregular));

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
            flags = hn::IfThenElse(temporal, each(kTemporal), flags);
        }
        value = hn::Min(hn::Max(value, each(0)), each(row.top));
        const auto calm = hn::And(at_most(unrest, row.calm), clear(hn::Or(near, earlier), kEffortBits));
        const auto quiet =
            hn::AndNot(hn::Eq(rounded(value), each(row.invalid)), hn::And(calm, clear(flags, kIrregular)));
        const IntVector node = hn::ShiftLeft<kValueShift>(value);
        const bool whole = x + static_cast<int>(hn::Lanes(NodeTag())) <= row.count;
        hn::StoreU(whole ? node : hn::IfThenElse(hn::FirstN(NodeTag(), row.count - x), node, each(kHole)), NodeTag(),
                   row.nodes + x);
        hn::StoreU(hn::Or(hn::ShiftLeft<kUnrestShift>(unrest), flags), NodeTag(), outlooks + x);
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

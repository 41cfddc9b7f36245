// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/row_kernels.h"

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "format/samples/row_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace segdepth::samples::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Words = hn::CappedTag<std::int16_t, 32>;
using WordVector = hn::Vec<Words>;
using NarrowMarks = hn::Rebind<std::uint8_t, Words>;

HWY_INLINE int lanes() { return static_cast<int>(hn::Lanes(Words())); }
HWY_INLINE WordVector all(int value) { return hn::Set(Words(), static_cast<std::int16_t>(value)); }
HWY_INLINE WordVector load(const Sample* from) {
    return hn::BitCast(Words(), hn::LoadU(hn::RebindToUnsigned<Words>(), from));
}
HWY_INLINE void store(WordVector words, Sample* to) {
    const hn::RebindToUnsigned<Words> d;
    hn::StoreU(hn::BitCast(d, words), d, to);
}
HWY_INLINE void store_marks(hn::Mask<Words> marked, std::uint8_t* to) {
    hn::StoreU(hn::DemoteTo(NarrowMarks(), hn::IfThenElseZero(marked, all(1))), NarrowMarks(), to);
}
HWY_INLINE WordVector limited(WordVector value, int limit) { return hn::Min(hn::Max(value, all(-limit)), all(limit)); }

bool mark_equal(const Sample* samples, int count, Sample value, std::uint8_t* marks) {
    auto any = hn::Ne(all(0), all(0));
    int x = 0;
    for (; x + lanes() <= count; x += lanes()) {
        const auto equal = hn::Eq(load(samples + x), all(value));
        any = hn::Or(any, equal);
        store_marks(equal, marks + x);
    }
    return kPlainRowKernels.mark_equal(samples + x, count - x, value, marks + x) || !hn::AllFalse(Words(), any);
}

void copy_marked(const Sample* from, const std::uint8_t* marks, int count, Sample* to) {
    int x = 0;
    for (; x + lanes() <= count; x += lanes()) {
        const auto kept = hn::Eq(hn::PromoteTo(Words(), hn::LoadU(NarrowMarks(), marks + x)), all(0));
        store(hn::IfThenElse(kept, load(to + x), load(from + x)), to + x);
    }
    kPlainRowKernels.copy_marked(from + x, marks + x, count - x, to + x);
}

void compare(const Sample* a, const Sample* b, int count, std::int16_t* signs) {
    int x = 0;
    for (; x + lanes() <= count; x += lanes()) {
        const WordVector difference =
            hn::SaturatedSub(hn::Xor(load(a + x), all(-32768)), hn::Xor(load(b + x), all(-32768)));
        hn::StoreU(limited(difference, 1), Words(), signs + x);
    }
    kPlainRowKernels.compare(a + x, b + x, count - x, signs + x);
}

void fill(Sample* to, int count, Sample value) {
    int x = 0;
    for (; x + lanes() <= count; x += lanes()) store(all(value), to + x);
    for (; x < count; ++x) to[x] = value;
}

void mark_outlines(const std::uint8_t* above, const std::uint8_t* before, int width, std::uint8_t* busy) {
    const hn::CappedTag<std::uint8_t, 32> d;
    for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
        auto changes = hn::Zero(d);
        for (const int i : {-1, 1, 2}) {
            changes = hn::Or(changes, hn::Xor(hn::LoadU(d, above + x), hn::LoadU(d, above + x + i)));
            if (before == nullptr || i == 2) continue;
            changes = hn::Or(changes, hn::Xor(hn::LoadU(d, before + x), hn::LoadU(d, before + x + i)));
        }
        hn::StoreU(changes, d, busy + x);
    }
}

HWY_INLINE WordVector add_change(WordVector changes, const Sample* at, std::ptrdiff_t step) {
    return hn::Or(changes, hn::Xor(load(at), load(at + step)));
}

void mark_relief(const RankRows& rows, const Sample* before, int reach, std::uint8_t* busy) {
    for (int x = 0; x < rows.width; x += lanes()) {
        const Sample* up = rows.row + x - rows.stride;
        WordVector changes = before != nullptr ? add_change(all(0), before + x, -rows.stride) : all(0);
        for (int i = -reach; i <= reach; ++i) {
            changes = add_change(add_change(add_change(changes, up, i + 1), up, i - 1), up, i - rows.stride);
            if (before != nullptr)
                changes = add_change(add_change(changes, before + x, i), before + x, i * rows.stride);
        }
        store_marks(hn::Ne(changes, all(0)), busy + x);
    }
}

void describe_above(const RankRows& rows, const std::int16_t* old_slopes, std::uint16_t* contexts, std::uint8_t* busy) {
    const auto [row, stride, width] = rows;
    for (int x = 0; x < width; x += lanes()) {
        const Sample* up = row + x - stride;
        const Sample* up2 = up - stride;
        const WordVector slope = hn::Sub(load(up), load(up - 1));
        const WordVector next = hn::Sub(load(up + 1), load(up));
        const WordVector rise = hn::Sub(load(up), load(up2));
        const auto steep = hn::Eq(hn::Abs(hn::Add(limited(slope, 2), limited(next, 2))), all(4));
        const WordVector gentle = hn::Add(hn::Mul(limited(slope, 2), all(5)), hn::Add(limited(next, 2), all(12)));
        const WordVector near = hn::IfThenElse(steep, hn::Add(limited(hn::Sub(next, slope), 2), all(27)), gentle);
        const WordVector down = hn::Sub(rise, hn::IfThenElseZero(steep, hn::Sub(load(up - 1), load(up2 - 1))));
        const WordVector beyond = hn::Sub(hn::Sub(load(up + 2), load(up + 1)), hn::IfThenElseZero(steep, next));
        WordVector other = limited(hn::Sub(hn::Sub(load(up + 1), load(up2 + 1)), rise), 1);
        if (old_slopes != nullptr) other = hn::IfThenElse(steep, other, hn::LoadU(Words(), old_slopes + x));
        WordVector rest = hn::Add(limited(beyond, 1), hn::Mul(other, all(3)));
        rest = hn::Add(hn::Add(limited(down, 1), all(13)), hn::Mul(rest, all(3)));
        store(hn::Mul(hn::Add(near, hn::Mul(rest, all(kNearContexts))), all(kLeftContexts)), contexts + x);
        store_marks(hn::Ne(hn::Or(slope, next), all(0)), busy + x);
    }
}

}  // namespace

const RowKernels& row_kernels() {
    static constexpr RowKernels kKernels = {mark_equal,    copy_marked, compare,       fill,
                                            mark_outlines, mark_relief, describe_above};
    return kKernels;
}

}  // namespace segdepth::samples::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth::samples {

SEGDEPTH_DISPATCH(RowKernels, row_kernels)

}  // namespace segdepth::samples
#endif

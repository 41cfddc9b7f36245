// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/contours/run_kernels.h"

#include <array>
#include <bit>

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "format/regions/contours/run_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

constexpr int kGroup = 64;  // places that one word marks; the fewer loops end, the fewer branches are mispredicted

// begins_at(x) gives a mask for the vector from x on. A row must be longer than a group.
template <class Tag, class Test>
HWY_INLINE int split(Tag d, int count, int* begins, Test begins_at) {
    const int lanes = static_cast<int>(hn::Lanes(d));
    int found = 0;
    for (int next = 1; next < count; next += kGroup) {
        const int first = std::min(next, count - kGroup);  // the last group overlaps the one before
        std::uint64_t marks = 0;
#pragma GCC unroll 8
        for (int i = 0; i < kGroup; i += lanes) {
            std::array<std::uint8_t, 8> bytes{};
            hn::StoreMaskBits(d, begins_at(first + i), bytes.data());
            marks |= std::uint64_t{bytes[0] | bytes[1] << 8U | bytes[2] << 16U | unsigned{bytes[3]} << 24U} << i;
        }
        for (marks >>= next - first; marks != 0; marks &= marks - 1) begins[found++] = next + std::countr_zero(marks);
    }
    return found;
}

int split_samples(const Sample* row, int count, int shift, int* begins) {
    if (count <= kGroup) return kPlainRunKernels.split_samples(row, count, shift, begins);
    const hn::CappedTag<Sample, 32> d;
    return split(d, count, begins, [&](int x) HWY_ATTR {
        const auto differing = hn::Xor(hn::LoadU(d, row + x), hn::LoadU(d, row + x - 1));
        return hn::Ne(hn::And(differing, hn::Set(d, static_cast<Sample>(0xFFFF << shift))), hn::Zero(d));
    });
}

int split_labels(const std::int32_t* row, int count, int* begins) {
    if (count <= kGroup) return kPlainRunKernels.split_labels(row, count, begins);
    const hn::CappedTag<std::int32_t, 32> d;
    return split(d, count, begins,
                 [&](int x) HWY_ATTR { return hn::Ne(hn::LoadU(d, row + x), hn::LoadU(d, row + x - 1)); });
}

int split_at_marks(const std::uint8_t* row, int count, std::uint8_t mark, int* begins) {
    if (count <= kGroup) return kPlainRunKernels.split_at_marks(row, count, mark, begins);
    const hn::CappedTag<std::uint8_t, 32> d;
    return split(d, count, begins,
                 [&](int x) HWY_ATTR { return hn::TestBit(hn::LoadU(d, row + x), hn::Set(d, mark)); });
}

}  // namespace

const RunKernels& run_kernels() {
    static constexpr RunKernels kKernels = {
        .split_samples = split_samples, .split_labels = split_labels, .split_at_marks = split_at_marks};
    return kKernels;
}

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {
SEGDEPTH_DISPATCH(RunKernels, run_kernels)
}  // namespace segdepth
#endif

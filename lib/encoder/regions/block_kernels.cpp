// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/block_kernels.h"

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/regions/block_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

BlockSums compare_block(const Sample* a, std::ptrdiff_t a_stride, const Sample* b, std::ptrdiff_t b_stride, int rows,
                        int limit) {
    const hn::CappedTag<std::int32_t, 16> d;
    const hn::Rebind<Sample, decltype(d)> samples;
    auto differences = hn::Zero(d);
    auto squares = hn::Zero(d);
    for (int y = 0; y < rows; ++y, a += a_stride, b += b_stride) {
        for (std::size_t x = 0; x < 16; x += hn::Lanes(d)) {
            const auto difference =
                hn::Sub(hn::PromoteTo(d, hn::LoadU(samples, a + x)), hn::PromoteTo(d, hn::LoadU(samples, b + x)));
            const auto clamped = hn::Min(hn::Max(difference, hn::Set(d, -limit)), hn::Set(d, limit));
            differences = hn::Add(differences, clamped);
            squares = hn::Add(squares, hn::Mul(clamped, clamped));
        }
    }
    return {hn::GetLane(hn::SumOfLanes(d, differences)), hn::GetLane(hn::SumOfLanes(d, squares))};
}

}  // namespace

const BlockKernels& block_kernels() {
    static constexpr BlockKernels kKernels = {.compare_block = compare_block};
    return kKernels;
}

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {
SEGDEPTH_DISPATCH(BlockKernels, block_kernels)
}  // namespace segdepth
#endif

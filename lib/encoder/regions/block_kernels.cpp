// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/block_kernels.h"

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/regions/block_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR

// A single lane cannot hold a pair of differences.
const BlockKernels& block_kernels() { return kPlainBlockKernels; }

#else

namespace {
namespace hn = hwy::HWY_NAMESPACE;

BlockSums compare_block(const Sample* a, std::ptrdiff_t a_stride, const Sample* b, std::ptrdiff_t b_stride, int rows,
                        int limit) {
    const hn::CappedTag<Sample, 16> samples;
    const hn::RebindToSigned<decltype(samples)> d;
    const hn::RepartitionToWide<decltype(d)> wide;
    const auto most = hn::Set(samples, static_cast<Sample>(limit));
    auto differences = hn::Zero(wide);
    auto odd_differences = hn::Zero(wide);
    auto squares = hn::Zero(wide);
    auto odd_squares = hn::Zero(wide);
    for (std::size_t x = 0; x < 16; x += hn::Lanes(d)) {
        auto columns = hn::Zero(d);
        for (int y = 0; y < rows; ++y) {
            const auto one = hn::LoadU(samples, a + y * a_stride + x);
            const auto other = hn::LoadU(samples, b + y * b_stride + x);
            const auto clamped = hn::BitCast(
                d, hn::Sub(hn::Min(hn::SaturatedSub(one, other), most), hn::Min(hn::SaturatedSub(other, one), most)));
            columns = hn::Add(columns, clamped);
            squares = hn::ReorderWidenMulAccumulate(wide, clamped, clamped, squares, odd_squares);
        }
        differences = hn::ReorderWidenMulAccumulate(wide, columns, hn::Set(d, 1), differences, odd_differences);
    }
    return {hn::GetLane(hn::SumOfLanes(wide, hn::Add(differences, odd_differences))),
            hn::GetLane(hn::SumOfLanes(wide, hn::Add(squares, odd_squares)))};
}

// The two halves of each square are summed apart, so that no row of a picture overflows a lane.
std::uint64_t compare_row(const Sample* a, const Sample* b, int count) {
    const hn::CappedTag<Sample, 16> d;
    const hn::RepartitionToWide<decltype(d)> wide;
    const auto pairs = [&](auto halves) HWY_ATTR {
        const auto both = hn::BitCast(wide, halves);
        return hn::Add(hn::ShiftRight<16>(both), hn::And(both, hn::Set(wide, 0xFFFF)));
    };
    const int lanes = static_cast<int>(hn::Lanes(d));
    auto lows = hn::Zero(wide);
    auto highs = hn::Zero(wide);
    int x = 0;
    for (; x + lanes <= count; x += lanes) {
        const auto one = hn::LoadU(d, a + x);
        const auto other = hn::LoadU(d, b + x);
        const auto difference = hn::Or(hn::SaturatedSub(one, other), hn::SaturatedSub(other, one));
        lows = hn::Add(lows, pairs(hn::Mul(difference, difference)));
        highs = hn::Add(highs, pairs(hn::MulHigh(difference, difference)));
    }
    std::uint64_t sum =
        (std::uint64_t{hn::GetLane(hn::SumOfLanes(wide, highs))} << 16) + hn::GetLane(hn::SumOfLanes(wide, lows));
    for (; x < count; ++x) sum += std::int64_t{a[x] - b[x]} * (a[x] - b[x]);
    return sum;
}

}  // namespace

const BlockKernels& block_kernels() {
    static constexpr BlockKernels kKernels = {.compare_block = compare_block, .compare_row = compare_row};
    return kKernels;
}

#endif

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {
SEGDEPTH_DISPATCH(BlockKernels, block_kernels)
}  // namespace segdepth
#endif

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/contours/patch_kernels.h"

#include <cstring>

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "format/regions/contours/patch_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR

// The kernel needs vectors of eight samples.
const PatchKernels& patch_kernels() { return kPlainPatchKernels; }

#else

namespace {
namespace hn = hwy::HWY_NAMESPACE;

Patch look_around(DepthView picture, Point vertex) {
    std::array<Sample, 64> extended;
    const Sample* corner = extended.data();
    std::ptrdiff_t stride = 8;
    const bool across = vertex.x >= 4 && vertex.x <= picture.width - 4;
    if (across && vertex.y >= 4 && vertex.y <= picture.height - 4) {
        corner = &picture(vertex.x - 4, vertex.y - 4);
        stride = picture.stride;
    } else {
        for (int y = 0; y < 8; ++y) {
            const Sample* const source = picture.row(std::clamp(vertex.y - 4 + y, 0, picture.height - 1));
            if (across) std::memcpy(&extended[8 * y], source + vertex.x - 4, 8 * sizeof(Sample));
            for (int x = 0; x < 8 && !across; ++x)
                extended[8 * y + x] = source[std::clamp(vertex.x - 4 + x, 0, picture.width - 1)];
        }
    }
    const hn::FixedTag<std::int16_t, 8> d;
    const hn::Repartition<std::int8_t, decltype(d)> bytes;
    // Less 2^15, since only signed comparisons are quick everywhere.
    const auto row = [&](int y) HWY_ATTR {
        return hn::Xor(hn::BitCast(d, hn::LoadU(hn::RebindToUnsigned<decltype(d)>(), corner + y * stride)),
                       hn::Set(d, -32768));
    };
    auto lows = row(0);
    auto highs = lows;
#pragma GCC unroll 8
    for (int y = 1; y < 8; ++y) {
        lows = hn::Min(lows, row(y));
        highs = hn::Max(highs, row(y));
    }
    // One search finds both ends: the lows in even lanes, and the complements of the highs in odd ones.
    const hn::Repartition<std::int32_t, decltype(d)> pairs;
    highs = hn::Not(highs);
    auto ends = hn::Min(hn::InterleaveLower(d, lows, highs), hn::InterleaveUpper(d, lows, highs));
    ends = hn::Min(ends, hn::BitCast(d, hn::Shuffle1032(hn::BitCast(pairs, ends))));
    ends = hn::Min(ends, hn::BitCast(d, hn::Shuffle2301(hn::BitCast(pairs, ends))));
    const int low = hn::GetLane(ends);
    const int high = ~hn::ExtractLane(ends, 1);
    Patch patch{0, high - low, 0};
    if (patch.range < 2) return patch;

    const auto middle = hn::Set(d, static_cast<std::int16_t>(low + patch.range / 2));
    const auto lower = hn::Set(d, static_cast<std::int16_t>(low + patch.range / 4));
    const auto upper = hn::Set(d, static_cast<std::int16_t>(high - patch.range / 4));
    auto between = hn::Zero(d);
#pragma GCC unroll 8
    for (int y = 0; y < 8; y += 2) {
        const auto above = [&](int at)
                               HWY_ATTR { return hn::BitCast(bytes, hn::VecFromMask(d, hn::Gt(row(at), middle))); };
        std::array<std::uint8_t, 8> bits{};
        hn::StoreMaskBits(bytes, hn::MaskFromVec(hn::ConcatEven(bytes, above(y + 1), above(y))), bits.data());
        patch.high |= static_cast<std::uint64_t>(bits[0] | bits[1] << 8) << 8 * y;
        for (const int at : {y, y + 1})
            between = hn::Sub(between, hn::VecFromMask(d, hn::And(hn::Gt(row(at), lower), hn::Lt(row(at), upper))));
    }
    // No count exceeds 8, so the two in a pair can be summed side by side.
    const int counts = hn::GetLane(hn::SumOfLanes(pairs, hn::BitCast(pairs, between)));
    patch.between = (counts & 0xFFFF) + (counts >> 16);
    return patch;
}

}  // namespace

const PatchKernels& patch_kernels() {
    static constexpr PatchKernels kKernels = {.look_around = look_around};
    return kKernels;
}

#endif

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {
SEGDEPTH_DISPATCH(PatchKernels, patch_kernels)
}  // namespace segdepth
#endif

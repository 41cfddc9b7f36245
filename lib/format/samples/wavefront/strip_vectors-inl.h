// SPDX-License-Identifier: LGPL-2.1-or-later
// Vectors with a lane for each of 8 or 16 strips. Like Highway's own, this header is included once for each target.
#if defined(SEGDEPTH_STRIP_VECTORS) == defined(HWY_TARGET_TOGGLE)
#ifdef SEGDEPTH_STRIP_VECTORS
#undef SEGDEPTH_STRIP_VECTORS
#else
#define SEGDEPTH_STRIP_VECTORS
#endif

#include <hwy/highway.h>

#include "format/samples/wavefront/strips.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace segdepth::samples::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
inline constexpr int kLanes = 16;
#else
inline constexpr int kLanes = 8;
#endif
using StripTag = hn::FixedTag<std::int16_t, kLanes>;
using RankTag = hn::RebindToUnsigned<StripTag>;
using PairTag = hn::Repartition<std::int32_t, StripTag>;
using BlockTag = hn::FixedTag<std::int16_t, 8>;
using StripVector = hn::Vec<StripTag>;
using StripLanes = hn::Mask<StripTag>;

HWY_INLINE StripVector same(int value) {
    if (__builtin_constant_p(value)) {
#pragma GCC unroll 32
        for (unsigned i = 0; i < unsigned{kCommonNumbers.size()}; ++i) {
            if (kCommonNumbers[i] == value) return hn::Load(StripTag(), kLaneNumbers[i].data());
        }
    }
    return hn::Set(StripTag(), static_cast<std::int16_t>(value));
}
template <class Vector>
HWY_INLINE StripVector as_signed(Vector vector) {
    return hn::BitCast(StripTag(), vector);
}
HWY_INLINE hn::Vec<RankTag> as_ranks(StripVector vector) { return hn::BitCast(RankTag(), vector); }
template <class Values>
HWY_INLINE StripVector get(const Values& values, int k) {
    return hn::LoadU(StripTag(), reinterpret_cast<const std::int16_t*>(&values[k]));
}
template <class Values>
HWY_INLINE void put(StripVector vector, Values& values, int k) {
    hn::StoreU(vector, StripTag(), reinterpret_cast<std::int16_t*>(&values[k]));
}
HWY_INLINE StripVector within(StripVector value, int limit) {
    return hn::Min(hn::Max(value, same(-limit)), same(limit));
}
// `signs` is -1 or 0 in each lane.
HWY_INLINE StripVector negated_by(StripVector value, StripVector signs) {
    return hn::Sub(hn::Xor(value, signs), signs);
}

// The mask of strips that has these lanes from strip k on, and the reverse.
template <class Tag>
HWY_INLINE StripMask to_strips(Tag tag, hn::Mask<Tag> lanes, int k) {
    std::array<std::uint8_t, 8> bytes{};
    hn::StoreMaskBits(tag, lanes, bytes.data());
    return static_cast<StripMask>(bytes[0] | bytes[1] << 8) << k;
}
HWY_INLINE StripMask to_strips(StripLanes lanes, int k) { return to_strips(StripTag(), lanes, k); }
HWY_INLINE StripLanes from_strips(StripMask strips, int k) {
    static constexpr std::array<Sample, 16> kBits = {1,   2,   4,    8,    16,   32,   64,    128,
                                                     256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
    return hn::TestBit(same(static_cast<int>(strips >> k & 0xFFFF)), get(kBits, 0));
}
HWY_INLINE bool any_of(StripMask strips, int k) { return (strips >> k & ((1U << kLanes) - 1)) != 0; }

// A vector of block_of(0) and, if there is room, block_of(8). Each is eight lanes.
template <class BlockOf>
HWY_INLINE StripVector from_blocks(const BlockOf& block_of) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
    const auto low = block_of(0);
    return hn::Combine(StripTag(), block_of(8), low);
#else
    return block_of(0);
#endif
}
HWY_INLINE hn::Vec<BlockTag> load_block(const void* from) {
    return hn::LoadU(BlockTag(), static_cast<const std::int16_t*>(from));
}

}  // namespace segdepth::samples::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif

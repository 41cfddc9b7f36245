// SPDX-License-Identifier: LGPL-2.1-or-later
// What the kernels share. Highway includes this once for each instruction set, hence the unusual guard.
#if defined(SEGDEPTH_RENDER_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SEGDEPTH_RENDER_LANES_INL_H
#undef SEGDEPTH_RENDER_LANES_INL_H
#else
#define SEGDEPTH_RENDER_LANES_INL_H
#endif

#include <hwy/highway.h>

#include <array>
#include <cstdint>

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using FloatLanes = hn::CappedTag<float, 16>;
using OneFloat = hn::CappedTag<float, 1>;

// Calls body(tag, x) on whole vectors, then on single lanes, so that no row needs padding.
template <class Body>
HWY_INLINE void for_lanes(int count, const Body& body) {
    const auto lanes = static_cast<int>(hn::Lanes(FloatLanes()));
    int x = 0;
    for (; x + lanes <= count; x += lanes) body(FloatLanes(), x);
    for (; x < count; ++x) body(OneFloat(), x);
}

// The first position in x..end at which the mask test(tag, x) is set, or `end`.
template <class Test>
HWY_INLINE int find_lane(int x, int end, const Test& test) {
    const auto lanes = static_cast<int>(hn::Lanes(FloatLanes()));
    for (; x + lanes <= end; x += lanes) {
        const auto found = static_cast<int>(hn::FindFirstTrue(FloatLanes(), test(FloatLanes(), x)));
        if (found >= 0) return x + found;
    }
    while (x < end && hn::AllFalse(OneFloat(), test(OneFloat(), x))) ++x;
    return x;
}

// Not-a-number gives `low`, which Max() does not promise.
template <class D, class V>
HWY_INLINE V limited_lanes(D d, V value, float low, float high) {
    return hn::IfThenElse(hn::Gt(value, hn::Set(d, low)), hn::Min(value, hn::Set(d, high)), hn::Set(d, low));
}

template <class D>
HWY_INLINE auto load_samples(D d, const std::uint16_t* samples) {
    return hn::ConvertTo(d, hn::PromoteTo(hn::RebindToSigned<D>(), hn::LoadU(hn::Rebind<std::uint16_t, D>(), samples)));
}

// Towards zero.
template <class D, class V>
HWY_INLINE void store_truncated(D /*d*/, V value, int* out) {
    const hn::RebindToSigned<D> whole;
    hn::StoreU(hn::ConvertTo(whole, value), whole, out);
}

// x, x + 1, and so on. Highway's Iota() fills its vector lane by lane, on every call.
template <class D>
HWY_INLINE auto columns_from(D d, float x) {
    static constexpr std::array<float, 16> kLanes{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return hn::Add(hn::LoadU(d, kLanes.data()), hn::Set(d, x));
}

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

// SPDX-License-Identifier: LGPL-2.1-or-later
// The rounding of painted values, for kernels that Highway compiles once for each instruction set.
#if defined(SEGDEPTH_ROUNDING_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SEGDEPTH_ROUNDING_INL
#undef SEGDEPTH_ROUNDING_INL
#else
#define SEGDEPTH_ROUNDING_INL
#endif

#include <hwy/highway.h>

#include "base/plane.h"

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {

// Clamps to 0 .. most, adds a half, truncates and stores. Adding 2^23 leaves a whole number in a float's low bits,
// which is quicker than a conversion that must guard against overflow.
template <class Floats>
HWY_INLINE void store_rounded(Floats d, hwy::HWY_NAMESPACE::Vec<Floats> values, float most, Sample* samples) {
    namespace hn = hwy::HWY_NAMESPACE;
    const hn::Rebind<Sample, Floats> narrow;
    values = hn::Floor(hn::Add(hn::Min(hn::Max(values, hn::Zero(d)), hn::Set(d, most)), hn::Set(d, 0.5F)));
    const auto bits = hn::BitCast(hn::RebindToUnsigned<Floats>(), hn::Add(values, hn::Set(d, 0x1p23F)));
    hn::StoreU(hn::TruncateTo(narrow, bits), narrow, samples);
}

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

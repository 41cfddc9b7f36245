// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/surfaces/paint_kernels.h"

#include <algorithm>

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "format/regions/surfaces/paint_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

#include "format/regions/surfaces/rounding-inl.h"

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, 8>;
using Integers = hn::Rebind<std::int32_t, Floats>;
using Samples = hn::Rebind<Sample, Floats>;

HWY_INLINE int lanes() { return static_cast<int>(hn::Lanes(Floats())); }

void paint_parabola(float* row, int count, float a, float b, float c) {
    const Floats d;
    auto x = hn::Iota(d, 0);
    for (int i = 0; i < count; i += lanes()) {
        const auto value = hn::Add(hn::Set(d, a), hn::Mul(x, hn::Add(hn::Set(d, b), hn::Mul(x, hn::Set(d, c)))));
        hn::StoreU(value, d, row + i);
        x = hn::Add(x, hn::Set(d, static_cast<float>(lanes())));
    }
}

void add_samples(float* row, const Sample* samples, int count, float sign) {
    const Floats d;
    int i = 0;
    for (; i + lanes() <= count; i += lanes()) {
        const auto values = hn::ConvertTo(d, hn::PromoteTo(Integers(), hn::LoadU(Samples(), samples + i)));
        hn::StoreU(hn::Add(hn::LoadU(d, row + i), hn::Mul(values, hn::Set(d, sign))), d, row + i);
    }
    for (; i < count; ++i) row[i] += static_cast<float>(samples[i]) * sign;
}

void round_to_samples(const float* row, int count, int max_value, Sample* samples) {
    const Floats d;
    const auto most = static_cast<float>(max_value);
    int i = 0;
    for (; i + lanes() <= count; i += lanes()) store_rounded(d, hn::LoadU(d, row + i), most, samples + i);
    for (; i < count; ++i) samples[i] = static_cast<Sample>(std::clamp(row[i], 0.0F, most) + 0.5F);
}

void take_corrections(float* row, int count, int max_value, Sample* samples) {
    const Floats d;
    const auto most = static_cast<float>(max_value);
    int i = 0;
    for (; i + lanes() <= count; i += lanes()) {
        const auto own = hn::ConvertTo(d, hn::PromoteTo(Integers(), hn::LoadU(Samples(), samples + i)));
        store_rounded(d, hn::Add(hn::LoadU(d, row + i), own), most, samples + i);
        hn::StoreU(hn::Zero(d), d, row + i);
    }
    if (i < count) kPlainPaintKernels.take_corrections(row + i, count - i, max_value, samples + i);
}

}  // namespace

const PaintKernels& paint_kernels() {
    static constexpr PaintKernels kKernels = {.paint_parabola = paint_parabola,
                                              .add_samples = add_samples,
                                              .round_to_samples = round_to_samples,
                                              .take_corrections = take_corrections};
    return kKernels;
}

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {
SEGDEPTH_DISPATCH(PaintKernels, paint_kernels)
}  // namespace segdepth
#endif

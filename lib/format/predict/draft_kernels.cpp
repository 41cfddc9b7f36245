// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/draft_kernels.h"

#include <array>

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "format/predict/draft_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

#include "format/predict/cell_vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR

// A vector must span whole cells.
const DraftKernels& draft_kernels() { return kPlainDraftKernels; }

#else

namespace {

using Samples = hn::Rebind<Sample, Floats>;

void widen(const Sample* samples, int count, float* out) {
    int x = 0;
    for (; x + lanes() <= count; x += lanes())
        store(hn::ConvertTo(Floats(), hn::PromoteTo(Integers(), hn::LoadU(Samples(), samples + x))), out + x);
    std::copy(samples + x, samples + count, out + x);
}

void settle(const float* in, int count, int max_value, float* out, Sample* samples) {
    constexpr int kOne = 1 << kFractionBits;
    const Integers di;
    const Vector most = all(static_cast<float>(max_value));
    int x = 0;
    for (; x + lanes() <= count; x += lanes()) {
        const Vector limited = hn::Min(hn::Max(load(in + x), all(0)), most);
        const auto fixed = truncated(lerp(all(0.5F), limited, all(kOne)));
        store(hn::Mul(hn::ConvertTo(Floats(), fixed), all(1.0F / kOne)), out + x);
        const auto whole = hn::ShiftRight<kFractionBits>(hn::Add(fixed, hn::Set(di, kOne / 2)));
        hn::StoreU(hn::DemoteTo(Samples(), whole), Samples(), samples + x);
    }
    if (x < count) kPlainDraftKernels.settle(in + x, count - x, max_value, out + x, samples + x);
}

void cell_means(const Field& pixels, Strip strip, float* means) {
    const auto rows = rows_around(pixels, strip);
    const auto columns = [&](int x) HWY_ATTR {
        return hn::Add(hn::Add(load(rows[1] + x), load(rows[2] + x)), hn::Add(load(rows[3] + x), load(rows[4] + x)));
    };
    for (int x = strip.left; x < strip.right; x += 2 * lanes())
        store_cells(columns(x), columns(x + lanes()), 0.0625F, means + (x >> kCellLevel));
}

}  // namespace

const DraftKernels& draft_kernels() {
    static constexpr DraftKernels kKernels = {.widen = widen, .settle = settle, .cell_means = cell_means};
    return kKernels;
}

#endif

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {
SEGDEPTH_DISPATCH(DraftKernels, draft_kernels)
}  // namespace segdepth
#endif

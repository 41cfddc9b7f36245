// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/restoration_kernels.h"

#include <cstring>

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "format/predict/restoration_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

#include "format/predict/cell_vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR

// A vector must span whole cells.
const RestorationKernels& restoration_kernels() { return kPlainRestorationKernels; }

#else

namespace {

using Shorts = hn::Repartition<std::int16_t, Integers>;
using Sums = hn::Vec<Integers>;

// Calls take(unit, sums) for each vector of units. Two vectors share each pair of inputs.
template <int kInputs, int kUnits, class Take>
HWY_INLINE void for_sums(const RestorationLayer<kInputs, kUnits>& layer, const std::int16_t* inputs, const Take& take) {
    const Integers d;
    for (int unit = 0; unit < kUnits; unit += 2 * lanes()) {
        Sums first = hn::Zero(d), first_odd = first, second = first, second_odd = first;  // NOLINT(*-isolate-*)
#pragma GCC unroll 8
        for (int input = 0; input < kInputs; input += 2) {
            std::int32_t pair = 0;
            std::memcpy(&pair, inputs + input, sizeof pair);
            const auto values = hn::BitCast(Shorts(), hn::Set(d, pair));
            const std::int16_t* weights = layer.weights.data() + (input * kUnits + 2 * unit);
            first = hn::ReorderWidenMulAccumulate(d, values, hn::Load(Shorts(), weights), first, first_odd);
            second = hn::ReorderWidenMulAccumulate(d, values, hn::Load(Shorts(), weights + hn::Lanes(Shorts())), second,
                                                   second_odd);
        }
        take(unit, hn::Add(hn::RearrangeToOddPlusEven(first, first_odd), hn::LoadU(d, &layer.biases[unit])));
        take(unit + lanes(),
             hn::Add(hn::RearrangeToOddPlusEven(second, second_odd), hn::LoadU(d, &layer.biases[unit + lanes()])));
    }
}

template <int kInputs, int kUnits>
HWY_INLINE void rectify(const RestorationLayer<kInputs, kUnits>& layer, const std::int16_t* inputs, std::int16_t* out) {
    const hn::Rebind<std::int16_t, Integers> units;
    for_sums(layer, inputs, [&](int unit, Sums sums) HWY_ATTR {
        hn::StoreU(hn::Max(hn::DemoteTo(units, hn::ShiftRight<kWeightBits>(sums)), hn::Zero(units)), units, out + unit);
    });
}

HWY_FLATTEN std::array<std::int32_t, kCellPixels> forward(const RestorationWeights& weights,
                                                          const RestorationInputs& inputs) {
    std::array<std::int16_t, kRestorationFirst> first;
    std::array<std::int16_t, kRestorationSecond> second;
    std::array<std::int32_t, kCellPixels> out;
    rectify(weights.first, inputs.data(), first.data());
    rectify(weights.second, first.data(), second.data());
    for_sums(weights.last, second.data(),
             [&](int unit, Sums sums) HWY_ATTR { hn::StoreU(sums, Integers(), &out[unit]); });
    return out;
}

HWY_FLATTEN void smooth(const Field& pixels, const float* bends, float least_kept, Strip strip, Field& out) {
    const auto rows = rows_around(pixels, strip);
    float* const first = out.row(strip.top());
    const std::ptrdiff_t stride = out.stride();
    for (int x = strip.left; x < strip.right; x += lanes()) {
        const auto plain = hn::Lt(of_cells(bends, x), all(least_kept));
        store_rows([&](int j) HWY_ATTR { return hn::IfThenElse(plain, softened(&rows[j], x), load(rows[j + 1] + x)); },
                   first + x, stride);
    }
}

}  // namespace

const RestorationKernels& restoration_kernels() {
    static constexpr RestorationKernels kKernels = {.forward = forward, .smooth = smooth};
    return kKernels;
}

#endif

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {
SEGDEPTH_DISPATCH(RestorationKernels, restoration_kernels)
}  // namespace segdepth
#endif

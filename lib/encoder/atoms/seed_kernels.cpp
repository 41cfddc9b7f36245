// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/atoms/seed_kernels.h"

#include <vector>

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/atoms/seed_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, 8>;

HWY_INLINE hn::Vec<Floats> five_taps(const float* at, std::ptrdiff_t step, float near, float far) {
    const Floats d;
    const auto pair = [&](std::ptrdiff_t offset)
                          HWY_ATTR { return hn::Add(hn::LoadU(d, at - offset), hn::LoadU(d, at + offset)); };
    return hn::Add(hn::LoadU(d, at),
                   hn::Add(hn::Mul(pair(step), hn::Set(d, near)), hn::Mul(pair(2 * step), hn::Set(d, far))));
}

float measure_gains(const Field& products, const Field& energies, Field& gains) {
    const Floats d;
    const int lanes = static_cast<int>(hn::Lanes(d));
    const int width = products.width();
    gains.resize_like(products);
    std::vector<float> columns(2 * static_cast<std::size_t>(width + 24));
    float* const correlations = columns.data() + 8;
    float* const norms = correlations + width + 24;
    auto largest = hn::Zero(d);
    for (int y = 0; y < products.height(); ++y) {
        for (int x = 0; x < width; x += lanes) {
            hn::StoreU(five_taps(products.row(y) + x, products.stride(), kSeedNear, kSeedFar), d, correlations + x);
            hn::StoreU(five_taps(energies.row(y) + x, products.stride(), kSeedNear * kSeedNear, kSeedFar * kSeedFar), d,
                       norms + x);
        }
        for (int x = 0; x < width; x += lanes) {
            const auto correlation = five_taps(correlations + x, 1, kSeedNear, kSeedFar);
            const auto energy = hn::Add(five_taps(norms + x, 1, kSeedNear * kSeedNear, kSeedFar * kSeedFar),
                                        hn::Set(d, kLeastAtomEnergy));
            const auto gain =
                hn::IfThenElseZero(hn::FirstN(d, width - x), hn::Div(hn::Mul(correlation, correlation), energy));
            hn::StoreU(gain, d, gains.row(y) + x);
            largest = hn::Max(largest, gain);
        }
    }
    return hn::GetLane(hn::MaxOfLanes(d, largest));
}

bool any_above(const float* values, int count, float limit) {
    const Floats d;
    auto largest = hn::Zero(d);
    for (int x = 0; x < count; x += static_cast<int>(hn::Lanes(d)))
        largest = hn::Max(largest, hn::LoadU(d, values + x));
    return hn::GetLane(hn::MaxOfLanes(d, largest)) > limit;
}

}  // namespace

const SeedKernels& seed_kernels() {
    static constexpr SeedKernels kKernels = {.measure_gains = measure_gains, .any_above = any_above};
    return kKernels;
}

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {
SEGDEPTH_DISPATCH(SeedKernels, seed_kernels)
}  // namespace segdepth
#endif

#include "partition/contour_kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "partition/contour_kernel.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

#ifndef SEGDEPTH_CONTOUR_KERNEL_SHARED
#define SEGDEPTH_CONTOUR_KERNEL_SHARED
namespace segdepth {
namespace {

constexpr std::ptrdiff_t kFirst = kContourFirstUnits;
constexpr std::ptrdiff_t kSecond = kContourSecondUnits;
constexpr std::ptrdiff_t kSecondBiases = kFirst * kSecond;
constexpr std::ptrdiff_t kOutputWeights = kSecondBiases + kSecond;
constexpr std::ptrdiff_t kColourRows = kOutputWeights + 2 * (kSecond + 1);

using Second = std::array<float, kSecond>;

HWY_INLINE ContourLogits output_layer(const float* later, const Second& second) {
    ContourLogits logits;
    for (int output = 0; output < 2; ++output) {
        const float* weights = later + kOutputWeights + output * kSecond;
        std::array<float, 4> sums{};
        for (int i = 0; i < kSecond; i += 4) {
            for (int lane = 0; lane < 4; ++lane) sums[lane] += second[i + lane] * weights[i + lane];
        }
        logits[output] = (sums[0] + sums[1]) + (sums[2] + sums[3]) + later[kOutputWeights + 2 * kSecond + output];
    }
    return logits;
}

}  // namespace
}  // namespace segdepth
#endif

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

ContourLogits contour_layers_simd(const ContourRows& rows, const ColourFeatures* colour, const float* later) {
    const hn::CappedTag<float, 8> d;
    const auto lanes = static_cast<std::ptrdiff_t>(hn::Lanes(d));
    alignas(32) std::array<float, kFirst> first;
    std::array<float, kColourFeatures> values;
    if (colour != nullptr) {
        for (int i = 0; i < kColourFeatures; ++i) values[i] = static_cast<float>((*colour)[i]) * kColourFeatureUnit;
    }
    for (std::ptrdiff_t i = 0; i < kFirst; i += lanes) {
        auto even = hn::Zero(d);
        auto odd = hn::Zero(d);
        for (std::size_t row = 0; row < rows.size(); row += 2) {
            even = hn::Add(even, hn::LoadU(d, rows[row] + i));
            odd = hn::Add(odd, hn::LoadU(d, rows[row + 1] + i));
        }
        for (std::ptrdiff_t feature = 0; colour != nullptr && feature < kColourFeatures; feature += 2) {
            const float* weights = later + kColourRows + feature * kFirst + i;
            even = hn::Add(even, hn::Mul(hn::Set(d, values[feature]), hn::LoadU(d, weights)));
            odd = hn::Add(odd, hn::Mul(hn::Set(d, values[feature + 1]), hn::LoadU(d, weights + kFirst)));
        }
        hn::Store(hn::Max(hn::Add(even, odd), hn::Zero(d)), d, first.data() + i);
    }
    Second second;
    for (std::ptrdiff_t i = 0; i < kSecond; i += lanes) {
        auto a = hn::LoadU(d, later + kSecondBiases + i);
        auto b = hn::Zero(d);
        auto c = hn::Zero(d);
        auto e = hn::Zero(d);
        for (std::ptrdiff_t unit = 0; unit < kFirst; unit += 4) {
            const float* weights = later + unit * kSecond + i;
            a = hn::Add(a, hn::Mul(hn::Set(d, first[unit]), hn::LoadU(d, weights)));
            b = hn::Add(b, hn::Mul(hn::Set(d, first[unit + 1]), hn::LoadU(d, weights + kSecond)));
            c = hn::Add(c, hn::Mul(hn::Set(d, first[unit + 2]), hn::LoadU(d, weights + 2 * kSecond)));
            e = hn::Add(e, hn::Mul(hn::Set(d, first[unit + 3]), hn::LoadU(d, weights + 3 * kSecond)));
        }
        hn::StoreU(hn::Max(hn::Add(hn::Add(a, b), hn::Add(c, e)), hn::Zero(d)), d, second.data() + i);
    }
    return output_layer(later, second);
}

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {

HWY_EXPORT(contour_layers_simd);

ContourLogits contour_layers(const ContourRows& rows, const ColourFeatures* colour, const float* later) {
    return HWY_DYNAMIC_DISPATCH(contour_layers_simd)(rows, colour, later);
}

// The first layer is exact in any order: its terms are small multiples of one power of two.
ContourLogits contour_layers_plain(const ContourRows& rows, const ColourFeatures* colour, const float* later) {
    std::array<float, kFirst> first{};
    for (int unit = 0; unit < kFirst; ++unit) {
        for (const float* row : rows) first[unit] += row[unit];
        for (int i = 0; colour != nullptr && i < kColourFeatures; ++i) {
            first[unit] += static_cast<float>((*colour)[i]) * kColourFeatureUnit * later[kColourRows + i * kFirst + unit];
        }
        first[unit] = std::max(first[unit], 0.0F);
    }
    Second second;
    for (int i = 0; i < kSecond; ++i) {
        std::array<float, 4> sums{later[kSecondBiases + i], 0, 0, 0};
        for (int unit = 0; unit < kFirst; ++unit) sums[unit % 4] += first[unit] * later[unit * kSecond + i];
        second[i] = std::max((sums[0] + sums[1]) + (sums[2] + sums[3]), 0.0F);
    }
    return output_layer(later, second);
}

}  // namespace segdepth
#endif

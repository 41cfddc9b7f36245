#include "surface/paint_kernel.h"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "surface/paint_kernel.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, 8>;
using Integers = hn::Rebind<std::int32_t, Floats>;
using Samples = hn::Rebind<Sample, Floats>;

HWY_INLINE int lanes() { return static_cast<int>(hn::Lanes(Floats())); }

void paint_parabola_simd(float* row, int count, float a, float b, float c, const float* relief) {
    const Floats d;
    auto x = hn::Iota(d, 0);
    for (int i = 0; i < count; i += lanes()) {
        auto value = hn::Add(hn::Set(d, a), hn::Mul(x, hn::Add(hn::Set(d, b), hn::Mul(x, hn::Set(d, c)))));
        if (relief != nullptr) value = hn::Add(value, hn::LoadU(d, relief + i));
        hn::StoreU(value, d, row + i);
        x = hn::Add(x, hn::Set(d, static_cast<float>(lanes())));
    }
}

void interpolate_cells_simd(const float* upper, const float* lower, float down, int cells, float* pixels) {
    const hn::CappedTag<float, 4> d;
    static constexpr std::array<float, 4> kFractions{0.125F, 0.375F, 0.625F, 0.875F};
    auto left = hn::Set(d, upper[0] + down * (lower[0] - upper[0]));
    for (int i = 1; i <= cells; ++i, pixels += 4) {
        const auto right = hn::Set(d, upper[i] + down * (lower[i] - upper[i]));
        for (std::size_t lane = 0; lane < 4; lane += hn::Lanes(d)) {
            hn::StoreU(hn::Add(left, hn::Mul(hn::LoadU(d, kFractions.data() + lane), hn::Sub(right, left))), d, pixels + lane);
        }
        left = right;
    }
}

void add_samples_simd(float* row, const Sample* samples, int count, float sign) {
    const Floats d;
    int i = 0;
    for (; i + lanes() <= count; i += lanes()) {
        const auto values = hn::ConvertTo(d, hn::PromoteTo(Integers(), hn::LoadU(Samples(), samples + i)));
        hn::StoreU(hn::Add(hn::LoadU(d, row + i), hn::Mul(values, hn::Set(d, sign))), d, row + i);
    }
    for (; i < count; ++i) row[i] += static_cast<float>(samples[i]) * sign;
}

void round_to_samples_simd(const float* row, int count, int max_value, Sample* samples) {
    const Floats d;
    const auto most = static_cast<float>(max_value);
    int i = 0;
    for (; i + lanes() <= count; i += lanes()) {
        const auto value = hn::Add(hn::Min(hn::Max(hn::LoadU(d, row + i), hn::Zero(d)), hn::Set(d, most)), hn::Set(d, 0.5F));
        hn::StoreU(hn::DemoteTo(Samples(), hn::ConvertTo(Integers(), value)), Samples(), samples + i);
    }
    // NOLINTNEXTLINE(bugprone-incorrect-roundings): the format rounds this way
    for (; i < count; ++i) samples[i] = static_cast<Sample>(std::clamp(row[i], 0.0F, most) + 0.5F);
}

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {

HWY_EXPORT(paint_parabola_simd);
HWY_EXPORT(interpolate_cells_simd);
HWY_EXPORT(add_samples_simd);
HWY_EXPORT(round_to_samples_simd);

void paint_parabola(float* row, int count, float a, float b, float c, const float* relief) {
    HWY_DYNAMIC_DISPATCH(paint_parabola_simd)(row, count, a, b, c, relief);
}

void interpolate_cells(const float* upper, const float* lower, float down, int cells, float* pixels) {
    HWY_DYNAMIC_DISPATCH(interpolate_cells_simd)(upper, lower, down, cells, pixels);
}

void add_samples(float* row, const Sample* samples, int count) { HWY_DYNAMIC_DISPATCH(add_samples_simd)(row, samples, count, 1); }

void subtract_samples(float* row, const Sample* samples, int count) { HWY_DYNAMIC_DISPATCH(add_samples_simd)(row, samples, count, -1); }

void round_to_samples(const float* row, int count, int max_value, Sample* samples) {
    HWY_DYNAMIC_DISPATCH(round_to_samples_simd)(row, count, max_value, samples);
}

}  // namespace segdepth
#endif

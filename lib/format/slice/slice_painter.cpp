// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/slice/slice_painter.h"

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "format/slice/slice_painter.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

#include "format/regions/surfaces/rounding-inl.h"

#ifndef SEGDEPTH_SLICE_PAINTER_SHARED
#define SEGDEPTH_SLICE_PAINTER_SHARED
namespace segdepth {
namespace {

// All that one run's samples depend on. Its pixel i is a + i (b + i c), plus relief and prediction.
struct Brush {
    HWY_INLINE Brush(const RegionSlice& slice, const RegionContext& context, const Run& run, int y)
        : most(static_cast<float>(context.max_value)), down(Relief::fraction(y - 2)), phase((run.begin - 2) & 3) {
        const Surface& surface = slice.surfaces[run.region];
        const Terms terms = surface.polynomial.about({run.begin, y}).terms;
        a = static_cast<float>(terms[0]);
        b = static_cast<float>(terms[1]);
        c = static_cast<float>(terms[3]);
        if (const Relief::Grid& grid = slice.relief.grid(run.region); !grid.cells.empty()) {
            upper = slice.relief.cell(grid, (run.begin - 2) >> 2, (y - 2) >> 2);
            lower = upper + grid.stride;
        }
        if (surface.reference != 0) prediction = &context.predictions[surface.reference - 1](run.begin, y);
    }

    [[nodiscard]] HWY_INLINE Sample sample(int i) const {
        const auto x = static_cast<float>(i);
        float value = a + x * (b + x * c);
        if (upper != nullptr) {
            const int cell = (phase + i) >> 2;
            const float left = upper[cell] + down * (lower[cell] - upper[cell]);
            const float right = upper[cell + 1] + down * (lower[cell + 1] - upper[cell + 1]);
            value += left + Relief::fraction(phase + i) * (right - left);
        }
        if (prediction != nullptr) value += static_cast<float>(prediction[i]);
        return static_cast<Sample>(std::clamp(value, 0.0F, most) + 0.5F);
    }

    float a = 0;
    float b = 0;
    float c = 0;
    float most;
    float down;  // from the upper row of cells to the lower
    int phase;   // pixels from the first cell's centre
    const float* upper = nullptr;
    const float* lower = nullptr;
    const Sample* prediction = nullptr;
};

}  // namespace
}  // namespace segdepth
#endif

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR

// A vector must span whole cells.
void paint_slice_simd(const RegionSlice& slice, const RegionContext& context, View<Sample> out) {
    paint_slice_plain(slice, context, out);
}

#else
namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, 8>;
using Integers = hn::Rebind<std::int32_t, Floats>;
using Samples = hn::Rebind<Sample, Floats>;

// For each phase, the bytes that take each of eight pixels its left cell from four; then its right one.
constexpr auto kCellBytes = [] {
    std::array<std::array<std::array<std::uint8_t, 32>, 2>, 4> table{};
    for (int phase = 0; phase < 4; ++phase) {
        for (int byte = 0; byte < 32; ++byte) {
            for (int side = 0; side < 2; ++side)
                table[phase][side][byte] = static_cast<std::uint8_t>(4 * ((phase + byte / 4) / 4 + side) + byte % 4);
        }
    }
    return table;
}();

// Paints the whole vectors that start before `end`, and gives the first pixel after them.
// Terms above kDegree are zero, so leaving them out changes nothing.
template <int kDegree, bool kRelief, bool kPredicted>
HWY_INLINE int paint_vectors(const Brush& given, int end, Sample* out) {
    static constexpr std::array<float, 12> kFractions{0.125F, 0.375F, 0.625F, 0.875F, 0.125F, 0.375F,
                                                      0.625F, 0.875F, 0.125F, 0.375F, 0.625F, 0.875F};
    const Brush brush = given;  // which no store can change
    const Floats d;
    const hn::Repartition<std::uint8_t, Floats> bytes;
    const int lanes = static_cast<int>(hn::Lanes(d));
    const auto lefts = hn::LoadU(bytes, kCellBytes[brush.phase][0].data());
    const auto rights = hn::LoadU(bytes, kCellBytes[brush.phase][1].data());
    const auto across = hn::LoadU(d, &kFractions[brush.phase]);
    auto x = hn::Iota(d, 0);
    int i = 0;
    for (; i < end; i += lanes, x = hn::Add(x, hn::Set(d, static_cast<float>(lanes)))) {
        auto slope = hn::Set(d, brush.b);
        if constexpr (kDegree > 1) slope = hn::Add(slope, hn::Mul(x, hn::Set(d, brush.c)));
        auto value = hn::Set(d, brush.a);
        if constexpr (kDegree > 0) value = hn::Add(value, hn::Mul(x, slope));
        if constexpr (kRelief) {
            const auto upper = hn::LoadDup128(d, brush.upper + (i >> 2));
            const auto rise = hn::Sub(hn::LoadDup128(d, brush.lower + (i >> 2)), upper);
            const auto cells = hn::BitCast(bytes, hn::Add(upper, hn::Mul(hn::Set(d, brush.down), rise)));
            const auto left = hn::BitCast(d, hn::TableLookupBytes(cells, lefts));
            const auto right = hn::BitCast(d, hn::TableLookupBytes(cells, rights));
            value = hn::Add(value, hn::Add(left, hn::Mul(across, hn::Sub(right, left))));
        }
        if constexpr (kPredicted)
            value =
                hn::Add(value, hn::ConvertTo(d, hn::PromoteTo(Integers(), hn::LoadU(Samples(), brush.prediction + i))));
        store_rounded(d, value, brush.most, out + i);
    }
    return i;
}

template <bool kRelief, bool kPredicted>
HWY_INLINE int paint_by_degree(const Brush& brush, int end, Sample* out) {
    return brush.c != 0   ? paint_vectors<2, kRelief, kPredicted>(brush, end, out)
           : brush.b != 0 ? paint_vectors<1, kRelief, kPredicted>(brush, end, out)
                          : paint_vectors<0, kRelief, kPredicted>(brush, end, out);
}

// As above, for a run without slope, relief or prediction.
HWY_INLINE int fill_vectors(Sample value, int end, Sample* out) {
    const Samples d;
    int i = 0;
    for (; i < end; i += static_cast<int>(hn::Lanes(d))) hn::StoreU(hn::Set(d, value), d, out + i);
    return i;
}

// A run may spill into the next one, which is painted later, but not beyond its row.
void paint_slice_simd(const RegionSlice& slice, const RegionContext& context, View<Sample> out) {
    const int last_start = out.width - static_cast<int>(hn::Lanes(Floats()));
    for (int y = 0; y < out.height; ++y) {
        for (const Run& run : slice.partition.row(y)) {
            const Brush brush(slice, context, run, y);
            Sample* const samples = &out(run.begin, y);
            const int end = std::min(run.end, last_start + 1) - run.begin;
            int i = 0;
            if (brush.prediction != nullptr) {
                i = brush.upper != nullptr ? paint_by_degree<true, true>(brush, end, samples)
                                           : paint_by_degree<false, true>(brush, end, samples);
            } else if (brush.upper != nullptr) {
                i = paint_by_degree<true, false>(brush, end, samples);
            } else {
                i = brush.b == 0 && brush.c == 0 ? fill_vectors(brush.sample(0), end, samples)
                                                 : paint_by_degree<false, false>(brush, end, samples);
            }
            for (; i < run.end - run.begin; ++i) samples[i] = brush.sample(i);
        }
    }
}

#endif
}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {

HWY_EXPORT(paint_slice_simd);

void paint_slice(const RegionSlice& slice, const RegionContext& context, View<Sample> out) {
    HWY_DYNAMIC_DISPATCH(paint_slice_simd)(slice, context, out);
}

void paint_slice_plain(const RegionSlice& slice, const RegionContext& context, View<Sample> out) {
    for (int y = 0; y < out.height; ++y) {
        for (const Run& run : slice.partition.row(y)) {
            const Brush brush(slice, context, run, y);
            for (int x = run.begin; x < run.end; ++x) out(x, y) = brush.sample(x - run.begin);
        }
    }
}

}  // namespace segdepth
#endif

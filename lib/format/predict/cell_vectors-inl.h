// SPDX-License-Identifier: LGPL-2.1-or-later
// strip.h in vectors, each of one cell or two. Like Highway's own, this header is included once for each target.
#if defined(SEGDEPTH_CELL_VECTORS) == defined(HWY_TARGET_TOGGLE)
#ifdef SEGDEPTH_CELL_VECTORS
#undef SEGDEPTH_CELL_VECTORS
#else
#define SEGDEPTH_CELL_VECTORS
#endif

#include <hwy/highway.h>

#include "format/predict/strip.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, 8>;
using Integers = hn::Rebind<std::int32_t, Floats>;
using Vector = hn::Vec<Floats>;

HWY_INLINE int lanes() { return static_cast<int>(hn::Lanes(Floats())); }
HWY_INLINE Vector all(float value) { return hn::Set(Floats(), value); }
HWY_INLINE Vector load(const float* from) { return hn::LoadU(Floats(), from); }
HWY_INLINE void store(Vector value, float* to) { hn::StoreU(value, Floats(), to); }
// For values that an integer can hold. Highway's conversion spends three more operations on those that it cannot.
HWY_INLINE hn::Vec<Integers> truncated(Vector value) {
#if HWY_TARGET <= HWY_AVX2 && HWY_ARCH_X86
    return {_mm256_cvttps_epi32(value.raw)};
#else
    return hn::ConvertTo(Integers(), value);
#endif
}
HWY_INLINE Vector square(Vector value) { return hn::Mul(value, value); }
HWY_INLINE Vector lerp(Vector from, Vector rise, Vector way) { return hn::Add(from, hn::Mul(rise, way)); }
HWY_INLINE Vector binomial(Vector before, Vector own, Vector after) {
    return hn::Add(hn::Add(before, after), hn::Add(own, own));
}
HWY_INLINE Vector binomial_across(const float* at) { return binomial(load(at - 1), load(at), load(at + 1)); }

// For each pixel of the vector at x, the value of its cell, or of the kNext-th after that. Reads four cells.
template <int kNext = 0>
HWY_INLINE Vector of_cells(const float* row, int x) {
    constexpr std::uint32_t kOwn = 0x03020100 + 0x04040404 * kNext;
    constexpr std::uint32_t kRight = kOwn + 0x04040404;
    alignas(32) static constexpr std::uint32_t kBytes[] = {kOwn, kOwn, kOwn, kOwn, kRight, kRight, kRight, kRight};
    const hn::RebindToUnsigned<Floats> words;
    const auto cells = hn::BitCast(words, hn::LoadDup128(Floats(), row + (x >> kCellLevel)));
    return hn::BitCast(Floats(), hn::TableLookupBytes(cells, hn::Load(words, kBytes)));
}

// Two rows of a field of corners.
struct CornerRows {
    CornerRows(const Field& corners, int row) : upper(corners.row(row)), lower(corners.row(row + 1)) {}

    // Row j of the strip has lerp(top, rise, way_in_cell(j)).
    HWY_INLINE void spread(int x, Vector& top, Vector& rise) const {
        top = across(upper, x);
        rise = hn::Sub(across(lower, x), top);
    }
    HWY_INLINE static Vector across(const float* row, int x) {
        alignas(16) static constexpr float kWays[] = {way_in_cell(0), way_in_cell(1), way_in_cell(2), way_in_cell(3)};
        const Vector first = of_cells(row, x);
        return lerp(first, hn::Sub(of_cells<1>(row, x), first), hn::LoadDup128(Floats(), kWays));
    }

    const float* upper;
    const float* lower;
};

// The rows of a strip, after the one above it and before the one below.
inline std::array<const float*, kCell + 2> rows_around(const Field& pixels, Strip strip) {
    std::array<const float*, kCell + 2> rows{};
    for (int j = 0; j < kCell + 2; ++j) rows[j] = pixels.clamped_row(strip.top() + j - 1);
    return rows;
}

// In the middle one of three rows.
HWY_INLINE Vector softened(const float* const* rows, int x) {
    return hn::Mul(binomial(binomial_across(rows[0] + x), binomial_across(rows[1] + x), binomial_across(rows[2] + x)),
                   all(0.0625F));
}

// Stores value(j) in each row j of the strip. All are found first, so that what they share is found once.
template <class Value>
HWY_INLINE void store_rows(const Value& value, float* first, std::ptrdiff_t stride) {
    const Vector a = value(0);
    const Vector b = value(1);
    const Vector c = value(2);
    const Vector e = value(3);
    store(a, first);
    store(b, first + stride);
    store(c, first + 2 * stride);
    store(e, first + 3 * stride);
}

// Adds up the columns of each cell in two vectors that follow each other, and stores the sums times `factor`.
HWY_INLINE void store_cells(Vector first, Vector second, float factor, float* to) {
    const Floats d;
    const hn::Half<Floats> half;
    const Vector pairs = hn::Add(hn::ConcatEven(d, second, first), hn::ConcatOdd(d, second, first));
    const Vector sums = hn::Add(hn::ConcatEven(d, pairs, pairs), hn::ConcatOdd(d, pairs, pairs));
    hn::StoreU(hn::LowerHalf(half, hn::Mul(sums, all(factor))), half, to);
}

}  // namespace
}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif

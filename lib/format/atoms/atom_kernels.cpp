// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/atoms/atom_kernels.h"

#include <array>
#include <cmath>

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "format/atoms/atom_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, 8>;
using Vector = hn::Vec<Floats>;

// Calls visit(x, y, values) for the vectors that start at `lane` of each group of eight pixels under the window.
template <class Visit>
HWY_INLINE void for_window(const AtomWindow& window, int lane, const Visit& visit) {
    const Floats d;
    const EllipseRows rows(window);
    for (int y = window.extent.top; y < window.extent.bottom; ++y) {
        const float dy = static_cast<float>(y) - window.y;
        const float half = rows.half_width(dy);
        const float middle = rows.middle(dy);
        const int left = std::max(static_cast<int>(middle - half), window.extent.left) & ~7;
        const int right = std::min(static_cast<int>(middle + half) + 1, window.extent.right);
        const Vector along = hn::Set(d, dy * window.along_y);
        const Vector across = hn::Set(d, dy * window.across_y);
        Vector dx = hn::Add(hn::Iota(d, 0), hn::Set(d, static_cast<float>(left + lane) - window.x));
        for (int x = left; x < right; x += 8, dx = hn::Add(dx, hn::Set(d, 8))) {
            const Vector u = hn::Add(hn::Mul(dx, hn::Set(d, window.along_x)), along);
            const Vector v = hn::Add(hn::Mul(dx, hn::Set(d, window.across_x)), across);
            const Vector t = hn::Max(hn::Sub(hn::Sub(hn::Set(d, 1), hn::Mul(u, u)), hn::Mul(v, v)), hn::Zero(d));
            const Vector profile = hn::Add(hn::Set(d, window.even), hn::Mul(hn::Set(d, window.odd), v));
            visit(x + lane, y, hn::Mul(hn::Mul(hn::Mul(t, t), t), profile));
        }
    }
}

void add_window(const AtomWindow& window, float weight, View<const float> channel, View<float> out) {
    const Floats d;
    const auto add = [=](int x, int y, Vector term) HWY_ATTR {
        hn::StoreU(hn::Add(hn::LoadU(d, &out(x, y)), hn::Mul(term, hn::Set(d, weight))), d, &out(x, y));
    };
    for (int lane = 0; lane < 8; lane += static_cast<int>(hn::Lanes(d))) {
        if (channel.empty()) {
            for_window(AtomWindow(window), lane, add);
        } else {
            for_window(AtomWindow(window), lane, [=](int x, int y, Vector values) HWY_ATTR {
                add(x, y, hn::Mul(values, hn::LoadU(d, &channel(x, y))));
            });
        }
    }
}

InnerProducts project_window(const AtomWindow& window, const Field& channel, const Field& residual) {
    const Floats d;
    std::array<float, 8> correlations{};
    std::array<float, 8> energies{};
    for (int lane = 0; lane < 8; lane += static_cast<int>(hn::Lanes(d))) {
        Vector correlation = hn::Zero(d);
        Vector energy = hn::Zero(d);
        for_window(window, lane, [&](int x, int y, Vector values) HWY_ATTR {
            const Vector term = hn::Mul(values, hn::LoadU(d, channel.row(y) + x));
            correlation = hn::Add(correlation, hn::Mul(term, hn::LoadU(d, residual.row(y) + x)));
            energy = hn::Add(energy, hn::Mul(term, term));
        });
        hn::StoreU(correlation, d, &correlations[lane]);
        hn::StoreU(energy, d, &energies[lane]);
    }
    return {sum_of(correlations), sum_of(energies)};
}

InnerProducts project_taps(const AtomTaps& taps, const Field& products, const Field& energies, int x, int y) {
    const Floats d;
    std::array<float, 8> correlation_lanes{};
    std::array<float, 8> energy_lanes{};
    for (int lane = 0; lane < 8; lane += static_cast<int>(hn::Lanes(d))) {
        Vector correlation = hn::Zero(d);
        Vector energy = hn::Zero(d);
        const float* product_row = products.row(y + taps.top) + x + lane;
        const float* energy_row = energies.row(y + taps.top) + x + lane;
        int tap = lane;
        for (const AtomTaps::Row& row : taps.rows) {
            for (int i = row.left; i < row.left + row.count; i += 8, tap += 8) {
                correlation =
                    hn::Add(correlation, hn::Mul(hn::LoadU(d, &taps.values[tap]), hn::LoadU(d, product_row + i)));
                energy = hn::Add(energy, hn::Mul(hn::LoadU(d, &taps.squares[tap]), hn::LoadU(d, energy_row + i)));
            }
            product_row += products.stride();
            energy_row += products.stride();
        }
        hn::StoreU(correlation, d, &correlation_lanes[lane]);
        hn::StoreU(energy, d, &energy_lanes[lane]);
    }
    return {sum_of(correlation_lanes), sum_of(energy_lanes)};
}

// Each cell becomes the sum of two columns, whose sums over rows y and y + 1 columns(y)(x) gives.
// Whole vectors are summed. Cells past the edge are sums of the margin, and so stay zero.
template <class Columns>
HWY_INLINE void sum_pairs(Box cells, Field& coarse, const Columns& columns) {
    const Floats d;
    const int lanes = static_cast<int>(hn::Lanes(d));
    for (int y = cells.top; y < cells.bottom; ++y) {
        float* const out = coarse.row(y);
        const auto in_row = columns(2 * y);
        for (int x = cells.left & -lanes; x < cells.right; x += lanes) {
            const Vector first = in_row(2 * x);
            const Vector second = in_row(2 * x + lanes);
#if HWY_TARGET == HWY_SCALAR
            hn::StoreU(hn::Add(first, second), d, out + x);
#else
            hn::StoreU(hn::Add(hn::ConcatEven(d, second, first), hn::ConcatOdd(d, second, first)), d, out + x);
#endif
        }
    }
}

void sum_quads(const Field& fine, Box cells, Field& coarse) {
    sum_pairs(cells, coarse, [&](int y) {
        return [upper = fine.row(y), lower = fine.row(y + 1)](int x)
                   HWY_ATTR { return hn::Add(hn::LoadU(Floats(), upper + x), hn::LoadU(Floats(), lower + x)); };
    });
}

void sum_product_quads(const Field& a, const Field& b, Box cells, Field& coarse) {
    sum_pairs(cells, coarse, [&](int y) {
        return [p = a.row(y), q = b.row(y), stride = a.stride()](int x) HWY_ATTR {
            const Floats d;
            return hn::Add(hn::Mul(hn::LoadU(d, p + x), hn::LoadU(d, q + x)),
                           hn::Mul(hn::LoadU(d, p + stride + x), hn::LoadU(d, q + stride + x)));
        };
    });
}

}  // namespace

const AtomKernels& atom_kernels() {
    static constexpr AtomKernels kKernels = {.add_window = add_window,
                                             .project_window = project_window,
                                             .project_taps = project_taps,
                                             .sum_quads = sum_quads,
                                             .sum_product_quads = sum_product_quads};
    return kKernels;
}

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {
SEGDEPTH_DISPATCH(AtomKernels, atom_kernels)
}  // namespace segdepth
#endif

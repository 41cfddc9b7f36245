// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/detail_kernels.h"

#include <array>

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "format/predict/detail_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

#include "format/predict/cell_vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR

// A vector must span whole cells.
const DetailKernels& detail_kernels() { return kPlainDetailKernels; }

#else

namespace {

// 64 times the square of the slope, in the middle one of three rows.
HWY_INLINE Vector steepness(const float* const* rows, int x) {
    const auto rise = [&](int j) HWY_ATTR { return hn::Sub(load(rows[j] + x + 1), load(rows[j] + x - 1)); };
    return hn::Add(square(binomial(rise(0), rise(1), rise(2))),
                   square(hn::Sub(binomial_across(rows[2] + x), binomial_across(rows[0] + x))));
}

HWY_INLINE Vector slope(const float* const* rows, int x) { return hn::Mul(hn::Sqrt(steepness(rows, x)), all(0.125F)); }
HWY_INLINE Vector softening(const float* const* rows, int x) { return hn::Sub(softened(rows, x), load(rows[1] + x)); }

struct Bends {
    Bends(const ChannelSources& sources, Strip strip) : row(sources.bends->row(strip.row)), least(sources.least_bend) {}

    [[nodiscard]] HWY_INLINE hn::Mask<Floats> bent(int x) const { return hn::Ge(of_cells(row, x), all(least)); }

    const float* row;
    float least;
};

HWY_FLATTEN void measure(const ChannelSources& sources, Strip strip, const ChannelEnergies& energies) {
    const auto rows = rows_around(*sources.pixels, strip);
    const CornerRows surround(*sources.surround, strip.row);
    const Bends bends(sources, strip);
    const auto columns = [&](int x, Vector& slopes, Vector& softenings, Vector& contrasts) HWY_ATTR {
        const auto bent = bends.bent(x);
        slopes = softenings = all(0);
        contrasts = hn::Mul(square(of_cells(bends.row, x)), all(2));
        if (hn::AllFalse(Floats(), bent)) return;
        Vector top;
        Vector rise;
        surround.spread(x, top, rise);
        const auto contrast = [&](int j) HWY_ATTR {
            return square(hn::Sub(load(rows[j + 1] + x), lerp(top, rise, all(way_in_cell(j)))));
        };
        slopes = hn::IfThenElseZero(bent, hn::Add(steepness(rows.data(), x), steepness(&rows[2], x)));
        softenings =
            hn::IfThenElseZero(bent, hn::Add(square(softening(rows.data(), x)), square(softening(&rows[2], x))));
        contrasts = hn::IfThenElse(bent, hn::Add(contrast(0), contrast(2)), contrasts);
    };
    const ChannelEnergies out = energies;
    for (int x = strip.left; x < strip.right; x += 2 * lanes()) {
        Vector slopes, softenings, contrasts, next_slopes, next_softenings, next_contrasts;  // NOLINT(*-isolate-*)
        columns(x, slopes, softenings, contrasts);
        columns(x + lanes(), next_slopes, next_softenings, next_contrasts);
        store_cells(slopes, next_slopes, 1.0F / 32, out.slope + (x >> kCellLevel));
        store_cells(softenings, next_softenings, 2, out.softening + (x >> kCellLevel));
        store_cells(contrasts, next_contrasts, 2, out.contrast + (x >> kCellLevel));
    }
    if (sources.echo == nullptr) return;
    const auto echoes = rows_around(*sources.echo, strip);
    const auto echo = [&](int x) HWY_ATTR { return hn::Add(square(load(echoes[1] + x)), square(load(echoes[3] + x))); };
    for (int x = strip.left; x < strip.right; x += 2 * lanes())
        store_cells(echo(x), echo(x + lanes()), 2, out.echo + (x >> kCellLevel));
}

HWY_FLATTEN void channel(const ChannelSources& sources, Channel which, Strip strip, View<float> out) {
    const auto rows = rows_around(which == Channel::echo ? *sources.echo : *sources.pixels, strip);
    const CornerRows surround(*sources.surround, strip.row);
    const Bends bends(sources, strip);
    const Vector mean = all(which == Channel::depth ? sources.mean : 0);
    for (int x = strip.left; x < strip.right; x += lanes()) {
        const auto put = [&](const auto& value)
                             HWY_ATTR { store_rows(value, out.data + (x - strip.left), out.stride); };
        if (which == Channel::offset) {
            put([&](int) HWY_ATTR { return all(1); });
        } else if (which == Channel::slope) {
            put([&](int j) HWY_ATTR { return hn::IfThenElseZero(bends.bent(x), slope(&rows[j], x)); });
        } else if (which == Channel::softening) {
            put([&](int j) HWY_ATTR { return hn::IfThenElseZero(bends.bent(x), softening(&rows[j], x)); });
        } else if (which == Channel::contrast) {
            Vector top;
            Vector rise;
            surround.spread(x, top, rise);
            put([&](int j) HWY_ATTR { return hn::Sub(load(rows[j + 1] + x), lerp(top, rise, all(way_in_cell(j)))); });
        } else {
            put([&](int j) HWY_ATTR { return hn::Sub(load(rows[j + 1] + x), mean); });
        }
    }
}

// Stores combine(j, first gain, second gain) in each row j of the vector at x.
template <class Combine>
HWY_INLINE void with_gains(const CornerRows& first, const CornerRows& second, int x, View<float> out,
                           const Combine& combine) {
    Vector first_top, first_rise, second_top, second_rise;  // NOLINT(*-isolate-*)
    first.spread(x, first_top, first_rise);
    second.spread(x, second_top, second_rise);
    const auto value = [&](int j) HWY_ATTR {
        const Vector way = all(way_in_cell(j));
        return combine(j, lerp(first_top, first_rise, way), lerp(second_top, second_rise, way));
    };
    store_rows(value, out.data + x, out.stride);
}

HWY_FLATTEN void apply(const ChannelSources& sources, const ChannelGains& gains, Strip strip, Field& out) {
    const auto rows = rows_around(*sources.pixels, strip);
    const View<float> sums = out.view().rows(strip.top(), kCell);
    const CornerRows offsets(*gains.offset, strip.row);
    const CornerRows factors(*gains.pixel, strip.row);
    for (int x = strip.left; x < strip.right; x += lanes()) {
        with_gains(offsets, factors, x, sums, [&](int j, Vector offset, Vector factor) HWY_ATTR {
            const Vector own = load(rows[j + 1] + x);
            return hn::Add(own, lerp(offset, factor, own));
        });
    }
    if (gains.slope != nullptr) {
        const Bends bends(sources, strip);
        const CornerRows shifts(*gains.slope, strip.row);
        const CornerRows blurs(*gains.softening, strip.row);
        for (int x = strip.left; x < strip.right; x += lanes()) {
            const auto bent = bends.bent(x);
            if (hn::AllFalse(Floats(), bent)) continue;
            with_gains(shifts, blurs, x, sums, [&](int j, Vector shift, Vector blur) HWY_ATTR {
                const Vector change = lerp(hn::Mul(shift, slope(&rows[j], x)), blur, softening(&rows[j], x));
                return hn::Add(load(&sums(x, j)), hn::IfThenElseZero(bent, change));
            });
        }
    }
    if (gains.echo != nullptr) {
        const auto echoes = rows_around(*sources.echo, strip);
        const CornerRows leanings(*gains.echo, strip.row);
        for (int x = strip.left; x < strip.right; x += lanes()) {
            with_gains(leanings, leanings, x, sums, [&](int j, Vector gain, Vector /*same*/) HWY_ATTR {
                return lerp(load(&sums(x, j)), gain, load(echoes[j + 1] + x));
            });
        }
    }
}

HWY_FLATTEN void echo(const Field& aligned, const Field& pixels, const Field& drift, float limit, Strip strip,
                      Field& out) {
    const auto theirs = rows_around(aligned, strip);
    const auto ours = rows_around(pixels, strip);
    const CornerRows drifts(drift, strip.row);
    const View<float> echoes = out.view().rows(strip.top(), kCell);
    for (int x = strip.left; x < strip.right; x += lanes()) {
        with_gains(drifts, drifts, x, echoes, [&](int j, Vector shared, Vector /*same*/) HWY_ATTR {
            const auto at = [&](int right, int down) HWY_ATTR {
                return hn::Sub(hn::Sub(load(theirs[j + 1 + down] + x + right), load(ours[j + 1 + down] + x + right)),
                               shared);
            };
            const Vector own = at(0, 0);
            const Vector around = hn::Add(binomial(square(at(-1, 0)), square(own), square(at(1, 0))),
                                          binomial(square(at(0, -1)), square(own), square(at(0, 1))));
            return hn::Div(hn::Mul(own, all(limit)), lerp(all(limit), around, all(0.125F)));
        });
    }
}

}  // namespace

const DetailKernels& detail_kernels() {
    static constexpr DetailKernels kKernels = {.measure = measure, .channel = channel, .apply = apply, .echo = echo};
    return kKernels;
}

#endif

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {
SEGDEPTH_DISPATCH(DetailKernels, detail_kernels)
}  // namespace segdepth
#endif

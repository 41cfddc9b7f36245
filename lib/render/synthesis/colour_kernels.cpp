// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/colour_kernels.h"

#include "render/depth_values.h"
#include "render/synthesis/warp_kernels.h"

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/synthesis/colour_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h

#include "render/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {
namespace {

// load(row) gives the samples of `row` at the whole parts of the positions; `t` holds their fractions.
template <class D, class V, class Load>
HWY_INLINE void interpolate(D d, V t, const Load& load, const ColourRow& colour, const float* weights, int x,
                            const CanvasRow& out) {
    const auto rest = hn::Sub(hn::Set(d, 1.0F), t);
    const auto lobe = hn::Mul(hn::Mul(t, rest), hn::Set(d, kCubicSharpness));
    const auto first = hn::Mul(lobe, rest);
    const auto fourth = hn::Mul(lobe, t);
    const auto ease = hn::Mul(hn::Mul(t, t), hn::Sub(hn::Set(d, 3.0F), hn::Add(t, t)));
    const auto second = hn::Sub(hn::Sub(hn::Set(d, 1.0F), ease), fourth);
    const auto third = hn::Sub(ease, first);
    for (int c = 0; c < 3; ++c) {
        const auto left = hn::Add(hn::Mul(load(colour[c] - 1), first), hn::Mul(load(colour[c]), second));
        const auto right = hn::Add(hn::Mul(load(colour[c] + 1), third), hn::Mul(load(colour[c] + 2), fourth));
        hn::StoreU(hn::Add(left, right), d, out.colour[c] + x);
    }
    hn::StoreU(hn::IfThenElse(hn::Lt(t, rest), load(weights), load(weights + 1)), d, out.weight + x);
}

// Neighbouring pixels mostly come from neighbouring pixels, and need no gather.
void fetch_row(const ColourRow& colour, const float* weights, const int* positions, int count, const CanvasRow& out) {
    for_lanes(count, [=](auto d, int x) HWY_ATTR {
        const hn::RebindToSigned<decltype(d)> whole;
        const auto position = hn::LoadU(whole, positions + x);
        const auto index = hn::ShiftRight<kPhaseBits>(position);
        const auto t =
            hn::Mul(hn::ConvertTo(d, hn::And(position, hn::Set(whole, kPhases - 1))), hn::Set(d, 1.0F / kPhases));
        const int start = positions[x] >> kPhaseBits;
        if (hn::AllTrue(d, hn::Eq(hn::ConvertTo(d, index), columns_from(d, start)))) {
            interpolate(
                d, t, [&](const float* row) HWY_ATTR { return hn::LoadU(d, row + start); }, colour, weights, x, out);
        } else {
            interpolate(
                d, t, [&](const float* row) HWY_ATTR { return hn::GatherIndex(d, row, index); }, colour, weights, x,
                out);
        }
    });
}

void blend_row(const CanvasRow& layer, int count, float tolerance, const CanvasRow& canvas) {
    for_lanes(count, [=](auto d, int x) HWY_ATTR {
        const auto nearness = hn::LoadU(d, layer.nearness + x);
        const auto weight = hn::LoadU(d, layer.weight + x);
        const auto front = hn::LoadU(d, canvas.nearness + x);
        const auto total = hn::LoadU(d, canvas.weight + x);
        const auto mixes = hn::Le(hn::Abs(hn::Sub(nearness, front)), hn::Set(d, tolerance));
        const auto seen = hn::Ge(weight, hn::Set(d, kLeastSeenWeight));
        const auto only_one_seen = hn::Xor(seen, hn::Ge(total, hn::Set(d, kLeastSeenWeight)));
        const auto better = hn::Or(hn::And(only_one_seen, seen), hn::AndNot(only_one_seen, hn::Gt(nearness, front)));
        const auto wins = hn::Or(hn::Eq(front, hn::Set(d, kNoDepth)), hn::AndNot(mixes, better));
        const auto replaces = hn::And(wins, hn::Gt(nearness, hn::Set(d, kNoDepth)));
        const auto update = [&](auto value, float* sums) HWY_ATTR {
            const auto sum = hn::Add(hn::LoadU(d, sums + x), hn::IfThenElseZero(mixes, value));
            hn::StoreU(hn::IfThenElse(replaces, value, sum), d, sums + x);
        };
        for (int c = 0; c < 3; ++c) update(hn::Mul(hn::LoadU(d, layer.colour[c] + x), weight), canvas.colour[c]);
        update(weight, canvas.weight);
        hn::StoreU(hn::IfThenElse(replaces, nearness, front), d, canvas.nearness + x);
    });
}

void normalise_row(const CanvasRow& canvas, int count, const std::array<float, 3>& blank) {
    for_lanes(count, [=](auto d, int x) HWY_ATTR {
        const auto drawn = hn::Gt(hn::LoadU(d, canvas.nearness + x), hn::Set(d, kNoDepth));
        const auto total = hn::LoadU(d, canvas.weight + x);
        const auto scale = hn::Div(hn::Set(d, 1.0F), total);
        for (int c = 0; c < 3; ++c) {
            float* const sums = canvas.colour[c] + x;
            hn::StoreU(hn::IfThenElse(drawn, hn::Mul(hn::LoadU(d, sums), scale), hn::Set(d, blank[c])), d, sums);
        }
        hn::StoreU(hn::IfThenElseZero(drawn, total), d, canvas.weight + x);
    });
}

void interleave_pixels(const ColourRow& colour, int count, PackedColour* pixels) {
    for_lanes(count, [=](auto d, int x) HWY_ATTR {
        hn::StoreInterleaved4(hn::LoadU(d, colour[0] + x), hn::LoadU(d, colour[1] + x), hn::LoadU(d, colour[2] + x),
                              hn::Zero(d), d, reinterpret_cast<float*>(pixels + x));
    });
}

void split_pixels(const PackedColour* pixels, int count, const ColourRow& colour) {
    for_lanes(count, [=](auto d, int x) HWY_ATTR {
        auto first = hn::Zero(d);
        auto second = first;
        auto third = first;
        auto unused = first;
        hn::LoadInterleaved4(d, reinterpret_cast<const float*>(pixels + x), first, second, third, unused);
        hn::StoreU(first, d, colour[0] + x);
        hn::StoreU(second, d, colour[1] + x);
        hn::StoreU(third, d, colour[2] + x);
    });
}

void double_samples(const std::uint16_t* in, int count, std::uint16_t* out) {
    for_lanes(count, [=](auto d, int x) HWY_ATTR {
        const hn::Rebind<std::uint16_t, decltype(d)> words;
        const auto samples = hn::LoadU(words, in + x);
        hn::StoreInterleaved2(samples, samples, words, out + 2 * x);
    });
}

void add_pairs(float* values, int count) {
    for_lanes(count, [=](auto d, int x) HWY_ATTR {
        auto even = hn::Zero(d);
        auto odd = even;
        hn::LoadInterleaved2(d, values + 2 * x, even, odd);
        hn::StoreU(hn::Add(even, odd), d, values + x);
    });
}

void add_row(const float* values, int count, float* sums) {
    for_lanes(count, [=](auto d, int x) HWY_ATTR {
        hn::StoreU(hn::Add(hn::LoadU(d, sums + x), hn::LoadU(d, values + x)), d, sums + x);
    });
}

void round_samples(const float* values, int count, float scale, float most, std::uint16_t* samples) {
    for_lanes(count, [=](auto d, int x) HWY_ATTR {
        const hn::Rebind<std::uint16_t, decltype(d)> words;
        const auto value =
            hn::Add(limited_lanes(d, hn::Mul(hn::LoadU(d, values + x), hn::Set(d, scale)), 0, most), hn::Set(d, 0.5F));
        hn::StoreU(hn::DemoteTo(words, hn::ConvertTo(hn::RebindToSigned<decltype(d)>(), value)), words, samples + x);
    });
}

}  // namespace

const ColourKernels& colour_kernels() {
    static constexpr ColourKernels kKernels = {
        .fetch_row = fetch_row,
        .blend_row = blend_row,
        .normalise_row = normalise_row,
        .interleave_pixels = interleave_pixels,
        .split_pixels = split_pixels,
        .double_samples = double_samples,
        .add_pairs = add_pairs,
        .add_row = add_row,
        .round_samples = round_samples,
    };
    return kKernels;
}

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {

SEGDEPTH_DISPATCH(ColourKernels, colour_kernels)

}  // namespace segdepth
#endif

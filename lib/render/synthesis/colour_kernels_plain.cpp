// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/colour_kernels.h"

#include <cmath>

#include "render/synthesis/warp_kernels.h"

namespace segdepth {
namespace {

void fetch_row(const ColourRow& colour, const float* weights, const int* positions, int count, const CanvasRow& out) {
    for (int x = 0; x < count; ++x) {
        const int whole = positions[x] >> kPhaseBits;
        const float t = static_cast<float>(positions[x] % kPhases) / kPhases;
        const float rest = 1 - t;
        const float lobe = t * rest * kCubicSharpness;
        const float ease = t * t * (3 - (t + t));
        const std::array<float, 4> taps{lobe * rest, 1 - ease - lobe * t, ease - lobe * rest, lobe * t};
        for (int c = 0; c < 3; ++c) {
            const float* at = colour[c] + whole;
            out.colour[c][x] = (at[-1] * taps[0] + at[0] * taps[1]) + (at[1] * taps[2] + at[2] * taps[3]);
        }
        out.weight[x] = weights[t < rest ? whole : whole + 1];
    }
}

void blend_row(const CanvasRow& layer, int count, float tolerance, const CanvasRow& canvas) {
    for (int x = 0; x < count; ++x) {
        const float nearness = layer.nearness[x];
        if (nearness == kNoDepth) continue;
        const float weight = layer.weight[x];
        const float front = canvas.nearness[x];
        const bool mixes = std::abs(nearness - front) <= tolerance;
        const bool seen = weight >= kLeastSeenWeight;
        const bool better = seen != (canvas.weight[x] >= kLeastSeenWeight) ? seen : nearness > front;
        if (front == kNoDepth || (!mixes && better)) {
            for (int c = 0; c < 3; ++c) canvas.colour[c][x] = layer.colour[c][x] * weight;
            canvas.weight[x] = weight;
            canvas.nearness[x] = nearness;
        } else if (mixes) {
            for (int c = 0; c < 3; ++c) canvas.colour[c][x] += layer.colour[c][x] * weight;
            canvas.weight[x] += weight;
        }
    }
}

void normalise_row(const CanvasRow& canvas, int count, const std::array<float, 3>& blank) {
    for (int x = 0; x < count; ++x) {
        const bool drawn = canvas.nearness[x] != kNoDepth;
        for (int c = 0; c < 3; ++c)
            canvas.colour[c][x] = drawn ? canvas.colour[c][x] * (1 / canvas.weight[x]) : blank[c];
        if (!drawn) canvas.weight[x] = 0;
    }
}

void interleave_pixels(const ColourRow& colour, int count, PackedColour* pixels) {
    for (int x = 0; x < count; ++x) pixels[x] = PackedColour{colour[0][x], colour[1][x], colour[2][x], 0};
}

void split_pixels(const PackedColour* pixels, int count, const ColourRow& colour) {
    for (int x = 0; x < count; ++x) {
        for (int c = 0; c < 3; ++c) colour[c][x] = pixels[x][c];
    }
}

void double_samples(const std::uint16_t* in, int count, std::uint16_t* out) {
    for (int x = 0; x < 2 * count; ++x) out[x] = in[x / 2];
}

void add_pairs(float* values, int count) {
    for (int x = 0; x < count; ++x) values[x] = values[2 * x] + values[2 * x + 1];
}

void add_row(const float* values, int count, float* sums) {
    for (int x = 0; x < count; ++x) sums[x] += values[x];
}

void round_samples(const float* values, int count, float scale, float most, std::uint16_t* samples) {
    for (int x = 0; x < count; ++x) samples[x] = static_cast<std::uint16_t>(limited(values[x] * scale, 0, most) + 0.5F);
}

}  // namespace

const ColourKernels kPlainColourKernels = {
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

}  // namespace segdepth

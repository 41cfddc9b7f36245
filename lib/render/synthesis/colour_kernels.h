// SPDX-License-Identifier: LGPL-2.1-or-later
// Fetching, blending and converting rows of colour. No kernel touches more than `count` values, unless it says so.
#pragma once

#include <cstdint>

#include "render/synthesis/canvas.h"

namespace segdepth {

// Of Keys' cubic. Sharper than the usual -0.5, as blending views blurs a little.
inline constexpr float kCubicSharpness = -0.625F;

// Interpolation reads this far beyond a picture's borders.
inline constexpr int kMargin = 2;

struct ColourKernels {
    // Interpolates the colour at fixed-point positions, and takes the weight of the nearest pixel. Leaves out.nearness.
    void (*fetch_row)(const ColourRow& colour, const float* weights, const int* positions, int count,
                      const CanvasRow& out);

    // Adds the pixels of `layer`, weighted. Depths that agree within `tolerance` are mixed. Otherwise the nearer
    // surface hides the other, except that a reading always wins over a guess.
    void (*blend_row)(const CanvasRow& layer, int count, float tolerance, const CanvasRow& canvas);

    // Turns sums into means. Holes get the colour `blank` and the weight 0.
    void (*normalise_row)(const CanvasRow& canvas, int count, const std::array<float, 3>& blank);

    // Rows to pixels, and back.
    void (*interleave_pixels)(const ColourRow& colour, int count, PackedColour* pixels);

    void (*split_pixels)(const PackedColour* pixels, int count, const ColourRow& colour);

    // out[2 i] = out[2 i + 1] = in[i]
    void (*double_samples)(const std::uint16_t* in, int count, std::uint16_t* out);

    // values[i] = values[2 i] + values[2 i + 1]
    void (*add_pairs)(float* values, int count);

    // sums[i] += values[i]
    void (*add_row)(const float* values, int count, float* sums);

    // Scales, limits to 0..most and rounds half up.
    void (*round_samples)(const float* values, int count, float scale, float most, std::uint16_t* samples);
};

const ColourKernels& colour_kernels();
extern const ColourKernels kPlainColourKernels;

}  // namespace segdepth

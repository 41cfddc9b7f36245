// Fetching colour between source pixels, and adding it to the canvas.
#pragma once

#include <array>
#include <cmath>

#include "render/depth_values.h"
#include "render/synthesis/canvas.h"
#include "render/synthesis/warp_kernels.h"

namespace segdepth {

using Taps = std::array<Pixel, 4>;

// Keys' cubic for each phase, every tap repeated across a pixel's lanes.
inline constexpr std::array<Taps, kPhases> kCubicTaps = [] {
    constexpr float kSharpness = -0.625F;
    const auto inner = [](float t) { return ((kSharpness + 2) * t - (kSharpness + 3)) * t * t + 1; };
    const auto outer = [](float t) { return kSharpness * t * (1 - t) * (1 - t); };
    const auto lanes = [](float tap) { return Pixel{tap, tap, tap, tap}; };
    std::array<Taps, kPhases> taps{};
    for (int phase = 0; phase < kPhases; ++phase) {
        const float t = static_cast<float>(phase) / kPhases;
        taps[phase] = {lanes(outer(t)), lanes(inner(t)), lanes(inner(1 - t)), lanes(outer(1 - t))};
    }
    return taps;
}();

inline int nearest_pixel(int position) { return (position + kPhases / 2) >> kPhaseBits; }

inline Pixel interpolate(const Pixel* row, int position) {
    const Taps& taps = kCubicTaps[position & (kPhases - 1)];
    const Pixel* at = row + (position >> kPhaseBits);
    return (at[-1] * taps[0] + at[0] * taps[1]) + (at[1] * taps[2] + at[2] * taps[3]);
}

// Views that agree on the depth within `tolerance` are mixed. Otherwise the nearer surface hides the other, except
// that a reading always wins over a guess.
inline void blend(Pixel weighted, float nearness, float tolerance, Pixel& sum, float& front) {
    const float ahead = nearness - front;
    if (std::abs(ahead) <= tolerance) [[likely]] {
        sum += weighted;
        return;
    }
    const auto seen = [](Pixel pixel) { return pixel[kWeight] >= kLeastSeenWeight; };
    if (front == kNoDepth || (seen(weighted) == seen(sum) ? ahead > 0 : seen(weighted))) {
        sum = weighted;
        front = nearness;
    }
}

}  // namespace segdepth

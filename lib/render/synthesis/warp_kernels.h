// SPDX-License-Identifier: LGPL-2.1-or-later
// The geometry of warping, one row at a time. No kernel touches more than `count` values, unless it says so.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "render/depth_values.h"

namespace segdepth {

// Source positions are fixed-point numbers with this many bits after the point.
inline constexpr int kPhaseBits = 6;
inline constexpr int kPhases = 1 << kPhaseBits;

// How far a sample reaches towards a neighbour, in pixels. A surface stops short at a tear, beyond which its colour
// would mix with the other side's. But a sample with tears on both sides is all there is of a steep or thin surface.
inline float reach_towards(float neighbour, float own, float opposite, float step) {
    const bool tear = neighbour != kNoDepth && std::abs(neighbour - own) > step;
    return tear && std::abs(opposite - own) <= step ? 0.125F : 0.5F;
}

// A sample of a rectified view moves to the right by offset + parallax * nearness.
struct RowShift {
    float offset;
    float parallax;
};

// Draws the pixels in from..to, over which the nearness grows by `rise`.
[[gnu::always_inline]] inline void cover_span(float from, float to, float nearness, float rise,
                                              std::span<float> warped) {
    const auto end = static_cast<float>(warped.size());
    if (!(from < end && to > 0)) return;
    const auto stop = static_cast<int>(std::ceil(std::min(to, end)));
    for (auto x = static_cast<int>(std::ceil(std::max(from, 0.0F))); x < stop; ++x) {
        warped[x] = std::max(warped[x], nearness + rise * (static_cast<float>(x) - from) / (to - from));
    }
}

// One sample of shift_row(). Inlined, so that each instruction set rounds with its own instruction.
[[gnu::always_inline]] inline void shift_sample(const float* nearness, int x, RowShift shift, float step,
                                                std::span<float> warped) {
    const float own = nearness[x];
    if (own == kNoDepth) return;
    const float previous = nearness[x - 1];
    const float next = nearness[x + 1];
    const float at = static_cast<float>(x) + (shift.offset + shift.parallax * own);
    if (std::abs(previous - own) > step) cover_span(at - reach_towards(previous, own, next, step), at, own, 0, warped);
    if (std::abs(next - own) > step) {
        cover_span(at, at + reach_towards(next, own, previous, step), own, 0, warped);
    } else {
        cover_span(at, static_cast<float>(x + 1) + (shift.offset + shift.parallax * next), own, next - own, warped);
    }
}

// Takes (x, y, 1, nearness) to (x' s, y' s, s), as Reprojection does.
using ProjectionMatrix = std::array<std::array<float, 4>, 3>;

// Nothing is drawn whose depth in the other camera is less than this share of its own.
inline constexpr float kLeastDepthRatio = 1.0F / 32;

// Projected positions are limited to this, so that they convert to integers.
inline constexpr float kFarthestPixel = 1e9F;

struct ProjectedRow {
    float* x;
    float* y;
    float* nearness;  // in the other camera; kNoDepth for a point that it does not see
};

// Boxes larger than this are not drawn, which bounds the time that a picture takes.
inline constexpr float kLargestBox = 128;

struct ClipBand {
    float width;
    float top;
    float bottom;
};

// For each square between four samples: the pixels left..right - 1, top..bottom - 1 in its clipped bounding box, and
// its mean nearness. That is kNoDepth where the square is torn: a corner unseen, or corners more than `step` apart.
struct CellRow {
    int* left;
    int* right;
    int* top;
    int* bottom;
    float* nearness;
};

struct WarpKernels {
    // Draws a row of samples into `warped`, where the nearest stays. Samples that differ by at most `step` are joined
    // by a straight line. nearness[-1] and nearness[count] are kNoDepth.
    void (*shift_row)(const float* nearness, int count, RowShift shift, float step, std::span<float> warped);

    // Where each target pixel came from, in fixed point and limited to the source's `width`.
    void (*unshift_row)(std::span<const float> warped, RowShift shift, int width, int* positions);

    void (*project_row)(const float* nearness, int count, int y, const ProjectionMatrix& projection,
                        const ProjectedRow& out);

    // To fixed point, limited to 0..size - 1.
    void (*fix_positions)(const float* positions, int count, int size, int* fixed);

    // `count` squares between two rows of count + 1 samples, each given by its own nearness and as projected.
    void (*bound_cells)(const std::array<const float*, 2>& nearness, const std::array<ProjectedRow, 2>& points,
                        int count, float step, const ClipBand& clip, const CellRow& cells);
};

const WarpKernels& warp_kernels();
extern const WarpKernels kPlainWarpKernels;

}  // namespace segdepth

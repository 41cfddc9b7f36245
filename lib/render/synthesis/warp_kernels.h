// SPDX-License-Identifier: LGPL-2.1-or-later
// The geometry of warping, one row at a time, with run-time dispatch. Every instruction set gives the same bits.
#pragma once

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

// Draws a row of samples into `warped`, where the nearest stays. Samples that differ by at most `step` are joined by a
// straight line. nearness[-1] and nearness[count] are kNoDepth.
void shift_row(const float* nearness, int count, RowShift shift, float step, std::span<float> warped);

// Where each target pixel came from, in fixed point and limited to the source's `width`.
void unshift_row(std::span<const float> warped, RowShift shift, int width, int* positions);

// Takes (x, y, 1, nearness) to (x' s, y' s, s), as Reprojection does.
using Projection = std::array<std::array<float, 4>, 3>;

// Nothing is drawn whose depth in the other camera is less than this share of its own.
inline constexpr float kLeastDepthRatio = 1.0F / 32;

struct ProjectedRow {
    float* x;
    float* y;
    float* nearness;  // in the other camera; kNoDepth for a point that it does not see
};

void project_row(const float* nearness, int count, int y, const Projection& projection, const ProjectedRow& out);

// To fixed point, limited to 0..size - 1.
void fix_positions(const float* positions, int count, int size, int* fixed);

// Boxes larger than this are not drawn, which bounds the time that a picture takes.
inline constexpr float kLargestBox = 128;

struct Clip {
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

// `count` squares between two rows of count + 1 samples, each given by its own nearness and as projected.
void bound_cells(const std::array<const float*, 2>& nearness, const std::array<ProjectedRow, 2>& points, int count,
                 float step, const Clip& clip, const CellRow& cells);

}  // namespace segdepth

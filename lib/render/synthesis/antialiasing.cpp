// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/antialiasing.h"

#include "render/depth_kernels.h"
#include "render/depth_values.h"

namespace segdepth {
namespace {

// Neighbours that have moved this many pixels against each other form an outline.
constexpr float kOutlineStep = 1.5F;
// The weight of each neighbour. The front pixel holds the source's background, which has to go.
constexpr float kFrontSoftness = 0.25F;
constexpr float kBackSoftness = 0.1875F;

void soften(const Canvas& canvas, int x, int y, float step, const ColourRow& out) {
    const View<const float> nearness = canvas.nearness.view();
    const int left = std::max(x - 1, 0);
    const int right = std::min(x + 1, nearness.width - 1);
    const int above = std::max(y - 1, 0);
    const int below = std::min(y + 1, nearness.height - 1);
    const float own = nearness(x, y);
    const float least = std::min({own, nearness(left, y), nearness(right, y), nearness(x, above), nearness(x, below)});
    const float most = std::max({own, nearness(left, y), nearness(right, y), nearness(x, above), nearness(x, below)});
    if (least == kNoDepth || most - least <= step) return;
    const float side = own - least > most - own ? kFrontSoftness : kBackSoftness;
    const float middle = 1 - 2 * side;
    const auto row = [&](int v) {
        return (canvas.pixel(left, v) + canvas.pixel(right, v)) * side + canvas.pixel(x, v) * middle;
    };
    const PackedColour soft = (row(above) + row(below)) * side + row(y) * middle;
    for (int c = 0; c < 3; ++c) out[c][x] = soft[c];
}

}  // namespace

void soften_outlines(const Canvas& canvas, int y, const WarpSource& nearest, const ColourRow& out) {
    const View<const float> nearness = canvas.nearness.view();
    const float step = nearest.nearness_of(kOutlineStep);
    const int last = nearness.width - 1;
    for (int c = 0; c < 3; ++c) std::copy_n(canvas.colour[c].row(y), nearness.width, out[c]);
    const auto next = [&](int x) {
        return depth_kernels().next_outline(&nearness.clamped(0, y - 1), nearness.row(y), &nearness.clamped(0, y + 1),
                                            x, last, step);
    };
    for (int x = 0; x < last; x = next(x + 1)) soften(canvas, x, y, step, out);
    soften(canvas, last, y, step, out);
}

}  // namespace segdepth

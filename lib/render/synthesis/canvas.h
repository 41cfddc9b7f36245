// SPDX-License-Identifier: LGPL-2.1-or-later
// The picture being rendered.
#pragma once

#include <array>

#include "base/plane.h"

namespace segdepth {

// Three colour components in the source's own scale, and an idle lane. One SIMD register on every processor, for the
// work that goes pixel by pixel.
using PackedColour = float __attribute__((vector_size(16)));

// The same for work along a row: one row for each component.
using ColourRow = std::array<float*, 3>;

// Source pixels whose depth is a guess weigh less than this, and all others more.
inline constexpr float kLeastSeenWeight = 1e-9F;

struct CanvasRow {
    ColourRow colour;
    float* weight;
    float* nearness;
};

struct Canvas {
    std::array<Plane<float>, 3> colour;  // weighted sums until the last view is in, then means
    Plane<float> weight;                 // 0 in holes, filled or not
    Plane<float> nearness;               // 1/z; kNoDepth in holes that are not filled

    void resize(int width, int height) {
        for (Plane<float>& plane : colour) plane.resize(width, height);
        weight.resize(width, height);
        nearness.resize(width, height);
    }
    [[nodiscard]] CanvasRow row(int y) {
        return {{colour[0].row(y), colour[1].row(y), colour[2].row(y)}, weight.row(y), nearness.row(y)};
    }
    [[nodiscard]] PackedColour pixel(int x, int y) const {
        const std::size_t i = static_cast<std::size_t>(y) * nearness.width() + x;
        return PackedColour{colour[0][i], colour[1][i], colour[2][i], 0};
    }
    void set_pixel(int x, int y, PackedColour value) {
        for (int c = 0; c < 3; ++c) colour[c](x, y) = value[c];
    }
};

}  // namespace segdepth

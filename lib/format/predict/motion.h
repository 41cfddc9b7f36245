// SPDX-License-Identifier: LGPL-2.1-or-later
// Predicts a slice from the previous picture by moving blocks of it (format 8.2).
// Vectors are whole pixels: interpolation would put depths between the two sides of an edge.
#pragma once

#include <array>
#include <cstdint>

#include "base/plane.h"
#include "format/entropy/models.h"
#include "format/regions/contours/cracks.h"

namespace segdepth {

inline constexpr int kMotionBlock = 16;  // the smallest
inline constexpr int kMotionTiers = 5;   // each twice the last
inline constexpr int kMaxVector = 1 << 14;

struct MotionModels {
    std::array<BitModel, kMotionTiers - 1> split;
    std::array<BitModel, 2> as_left;
    BitModel as_above;
    std::array<NumberModel, 2> difference;
};

// One vector for each smallest block. The syntax joins blocks that agree.
using MotionField = Plane<Point>;

inline int motion_blocks(int pixels) { return (pixels + kMotionBlock - 1) / kMotionBlock; }

inline bool is_still(const MotionField& field) {
    return std::all_of(field.data(), field.data() + field.area(), [](Point vector) { return vector == Point{}; });
}

// The vectors beside a block, which predict its own.
inline std::array<Point, 2> neighbours_of(const MotionField& field, Point block) {
    const Point above = block.y > 0 ? field(block.x, block.y - 1) : block.x > 0 ? field(block.x - 1, 0) : Point{};
    return {block.x > 0 ? field(block.x - 1, block.y) : above, above};
}

// `field` must have its size already.
template <class Coder>
void code_motion(Coder& coder, MotionModels& models, MotionField& field);

// `top` is the slice's first row in the view `previous`, whose edge pixels extend outwards.
void compensate(DepthView previous, int top, const MotionField& field, View<Sample> prediction);

}  // namespace segdepth

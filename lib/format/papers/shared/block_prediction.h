// SPDX-License-Identifier: LGPL-2.1-or-later
// Predicts a square block from the row above it and the column to its left (format 11.6).
#pragma once

#include <array>
#include <span>

#include "base/plane.h"

namespace segdepth::methods {

inline constexpr int kMinBlock = 4;
inline constexpr int kMaxBlock = 32;

struct Block {
    int x = 0;
    int y = 0;
    int size = 0;

    [[nodiscard]] int area() const { return size * size; }
};

// A block's values row by row, without gaps.
using Tile = std::array<int, std::size_t{kMaxBlock} * kMaxBlock>;

enum SpatialMode { kMean, kVertical, kHorizontal, kSlope, kSpatialModes };

void predict_block(const Plane<int>& picture, Block block, int mode, Tile& prediction);

void load_block(const Plane<int>& picture, Block block, Tile& tile);
void store_block(const Tile& tile, Block block, Plane<int>& picture);

inline int rounded_up(int length, int size) { return (length + size - 1) / size * size; }

// Grown to whole blocks by repeating the last row and column.
template <class T>
Plane<int> padded(View<T> picture, int size) {
    Plane<int> grown(rounded_up(picture.width, size), rounded_up(picture.height, size));
    for (int y = 0; y < grown.height(); ++y) {
        for (int x = 0; x < grown.width(); ++x) grown(x, y) = picture.clamped(x, y);
    }
    return grown;
}

}  // namespace segdepth::methods

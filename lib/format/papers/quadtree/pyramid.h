// SPDX-License-Identifier: LGPL-2.1-or-later
// The LAR quadtree and the pyramid of its flat image (format 11.10).
#pragma once

#include <cstdint>
#include <vector>

#include "base/plane.h"

namespace segdepth::methods {

// Level i has one cell for each block of 2^(smallest + i) pixels a side. Level 0, the smallest blocks, is never sent.
struct Pyramid {
    struct Level {
        Plane<std::uint8_t> split;  // 0 also for cells inside a larger block
        Plane<int> values;
    };

    // `smallest` < `largest`, both as powers of two.
    Pyramid(int width, int height, int smallest, int largest);

    [[nodiscard]] int top() const { return static_cast<int>(levels.size()) - 1; }
    // Whether the cell is a node of the tree, as opposed to a part of a larger block.
    [[nodiscard]] bool is_node(int level, int x, int y) const {
        return level == top() || levels[level + 1].split(x / 2, y / 2) != 0;
    }

    int smallest;
    std::vector<Level> levels;
};

// The mean of the cell's first diagonal at the level below, or its first cell where the picture ends.
inline int diagonal_mean(const Plane<int>& below, int x, int y) {
    const int first = below(2 * x, 2 * y);
    return below.contains(2 * x + 1, 2 * y + 1) ? (first + below(2 * x + 1, 2 * y + 1)) / 2 : first;
}

template <class Coder>
void code_splits(Coder& coder, Pyramid& pyramid);

// From the top down to level 1. Above level 1, a writer's split cells must hold their diagonal_mean().
template <class Coder>
void code_values(Coder& coder, int max_value, Pyramid& pyramid);

// Fills the nodes of level 0 from the larger blocks that they touch, and from their parents.
void predict_smallest_blocks(Pyramid& pyramid);

}  // namespace segdepth::methods

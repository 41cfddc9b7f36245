// SPDX-License-Identifier: LGPL-2.1-or-later
// The samples of one level of the pyramid, and their neighbourhoods (format 7.11).
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace segdepth::samples {

// The pyramid keeps fractions, so that interpolation does not pile up rounding errors.
inline constexpr int kFraction = 4;

inline int to_sample(int value) { return (value + (1 << kFraction) / 2) >> kFraction; }

// From the top: the value in sixteenths, two bits of effort (the steps it was corrected by, up to 2), and a hole flag.
using PyramidNode = std::int32_t;
inline constexpr PyramidNode kHole = 1;
inline constexpr PyramidNode kEffortBits = 6;
inline constexpr int kValueShift = 3;

inline PyramidNode make_node(int value, int effort = 0) { return value << kValueShift | effort << 1; }
inline int value_of(PyramidNode node) { return node >> kValueShift; }
inline int effort_of(PyramidNode node) { return (node & kEffortBits) >> 1; }
inline bool is_hole(PyramidNode node) { return (node & kHole) != 0; }

struct Prediction {
    int smooth = 0;
    int unrest = 0;  // how far the neighbours are from a plane
    bool temporal = false;
    // At a step, the sample may be on the surface of the lower or of the higher neighbours.
    bool step = false;
    int low = 0;
    int high = 0;
};

// How far a node lies from the one above it, and one in an odd column from the one on its left.
struct NodeLayout {
    std::ptrdiff_t stride;
    std::ptrdiff_t to_odd;

    // From a node in a column of this parity to the one that is x and y further.
    [[nodiscard]] std::ptrdiff_t offset(int parity, int x, int y) const {
        return y * stride + ((parity + x) >> 1) + (((parity + x) & 1) - parity) * to_odd;
    }
};

// One pass codes the centres of the squares, or of the diamonds, that the earlier passes left. This is its work on the
// columns of one parity.
struct Pass {
    // Neighbours come in this order: the four nearest, as opposite pairs; four of this same pass that are already
    // coded, the one in the same row last; and the next eight, as opposite pairs.
    static constexpr int kNearest = 4;
    static constexpr int kEarlier = 8;
    static constexpr int kAll = 16;

    Pass(int pass_index, int pass_step, int column_parity, NodeLayout layout)
        : index(pass_index), step(pass_step), parity(column_parity) {
        // clang-format off
        constexpr std::array<std::array<int, 2>, kAll> kAxial = {{
            {-1, 0}, {1, 0}, {0, -1}, {0, 1},
            {-1, -1}, {1, -1}, {0, -2}, {-2, 0},
            {-2, -1}, {2, 1}, {-2, 1}, {2, -1}, {-1, -2}, {1, 2}, {1, -2}, {-1, 2}}};
        constexpr std::array<std::array<int, 2>, kAll> kDiagonal = {{
            {-1, -1}, {1, 1}, {1, -1}, {-1, 1},
            {0, -2}, {-2, -2}, {2, -2}, {-2, 0},
            {-1, -3}, {1, 3}, {-3, -1}, {3, 1}, {1, -3}, {-1, 3}, {3, -1}, {-3, 1}}};
        // clang-format on
        for (int i = 0; i < kAll; ++i) {
            const auto [x, y] = diagonal() ? kDiagonal[i] : kAxial[i];
            neighbours[i] = layout.offset(parity, x, y);
            if (i < kNearest) beyond[i] = {layout.offset(parity, 3 * x, 3 * y), layout.offset(parity, 5 * x, 5 * y)};
        }
    }

    [[nodiscard]] int level() const { return index / 2; }
    [[nodiscard]] bool diagonal() const { return index % 2 == 1; }

    int index;  // 0 is the last and finest
    int step;   // of the quantiser, in sixteenths
    int parity;
    std::array<std::ptrdiff_t, kAll> neighbours{};
    std::array<std::array<std::ptrdiff_t, 2>, kNearest> beyond{};  // the next two nodes in each one's direction
};

}  // namespace segdepth::samples

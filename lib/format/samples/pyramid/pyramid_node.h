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

// One pass codes the centres of the squares, or of the diamonds, that the earlier passes left.
struct Pass {
    // Neighbours come in this order: the four nearest, as opposite pairs; four of this same pass that are already
    // coded, the one in the same row last; and the next eight, as opposite pairs.
    static constexpr int kNearest = 4;
    static constexpr int kEarlier = 8;
    static constexpr int kAll = 16;

    Pass(int pass_index, int pass_step, std::ptrdiff_t stride) : index(pass_index), step(pass_step) {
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
            neighbours[i] = y * stride + x;
        }
    }

    [[nodiscard]] int level() const { return index / 2; }
    [[nodiscard]] bool diagonal() const { return index % 2 == 1; }

    int index;  // 0 is the last and finest
    int step;   // of the quantiser, in sixteenths
    std::array<std::ptrdiff_t, kAll> neighbours{};
};

}  // namespace segdepth::samples

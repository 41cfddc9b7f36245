// SPDX-License-Identifier: LGPL-2.1-or-later
// The order in which the wavefront coders walk over a slice (format 7.14.1).
//
// A raster coder waits for each sample's left neighbour. So the slice is cut into 32 upright strips, and each strip
// keeps one row behind the strip on its left. A round takes one sample of every strip. These can be predicted at once,
// in vectors, and each still has all the neighbours that it would have in raster order.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

#include "base/plane.h"

namespace segdepth::samples {

inline constexpr int kStrips = 32;
// Samples move between rows and columns in tiles of this width.
inline constexpr int kTile = 8;
// The columns of a neighbouring strip that a sample may look at. A strip has at least twice as many, so that they are
// known before they are needed.
inline constexpr int kStripMargin = 4;

// Bit k stands for strip k.
using StripMask = std::uint32_t;
// The same column of every strip, each in its own current row.
using StripValues = std::array<Sample, kStrips>;

inline bool has_strip(StripMask strips, int k) { return (strips >> k & 1) != 0; }
template <class Visit>
[[gnu::always_inline]] inline void for_each_strip(StripMask strips, const Visit& visit) {
    for (; strips != 0; strips &= strips - 1) visit(std::countr_zero(strips));
}

// Arithmetic on ranks is modulo 65536.
inline int wrapped(int difference) { return static_cast<std::int16_t>(difference); }

// Numbers that the kernels need in every lane. GCC builds a constant vector from a register, in three instructions,
// wherever it knows its value. kLaneNumbers it can only load, as part of the instruction that uses them.
inline constexpr std::array<std::int16_t, 24> kCommonNumbers = {
    -38, -4, -2, 1, 2, 3, 4, 5, 6, 7, 9, 15, 27, 75, 81, 243, 375, 1215, 1875, 3645, 5468, 10118, 8191, 16383};
extern const std::array<std::array<std::int16_t, kStrips / 2>, kCommonNumbers.size()> kLaneNumbers;

// Gives each strip the values of the strip on its left (-1) or right (1). For the outermost, `to` stays as it is.
template <int Side>
void copy_from_neighbour(const StripValues& from, StripValues& to) {
    std::memcpy(&to[Side < 0 ? 1 : 0], &from[Side < 0 ? 0 : 1], (kStrips - 1) * sizeof(Sample));
}

// At each step, strip k is in row step - k, and takes a round for each of its columns.
class Strips {
public:
    Strips(int width, int height)
        : width_(width),
          height_(height),
          strip_width_(std::max((width + kStrips - 1) / kStrips, 2 * kStripMargin)),
          count_((width + strip_width_ - 1) / strip_width_) {}

    [[nodiscard]] int count() const { return count_; }
    [[nodiscard]] int strip_width() const { return strip_width_; }
    [[nodiscard]] int last_width() const { return width_ - (count_ - 1) * strip_width_; }
    [[nodiscard]] int steps() const { return height_ + count_ - 1; }

    // The strips whose column x is inside the slice at this step.
    [[nodiscard]] StripMask inside(int step, int x) const {
        const int first = std::max(step - height_ + 1, 0);
        const int end = std::min(step + 1, x < last_width() ? count_ : count_ - 1);
        return static_cast<StripMask>((std::uint64_t{1} << end) - (std::uint64_t{1} << first));
    }

    // Where each strip starts at this step. row_of(y) is also asked for rows outside the slice, and a strip that does
    // not exist starts where its row does.
    template <class RowOf>
    [[nodiscard]] auto starts(int step, const RowOf& row_of) const {
        std::array<decltype(row_of(0)), kStrips> starts;  // NOLINT(*-member-init): clearing costs as much as filling
        for (int k = 0; k < count_; ++k) starts[k] = row_of(step - k) + k * strip_width_;
        for (int k = count_; k < kStrips; ++k) starts[k] = row_of(step - k);
        return starts;
    }

private:
    int width_;
    int height_;
    int strip_width_;
    int count_;
};

}  // namespace segdepth::samples

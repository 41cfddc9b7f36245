// SPDX-License-Identifier: LGPL-2.1-or-later
// What the contour network is told about a stroke (format 4.3). It is inline because every move waits for it.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "format/regions/contours/contour_hints.h"
#include "format/regions/contours/cracks.h"

namespace segdepth {

// The recent moves of a stroke.
struct Trail {
    std::uint64_t moves = 0;  // two bits each, the last one lowest
    std::uint32_t axes = 0;   // their low bits alone
    std::uint32_t runs = 0;   // lengths of the last straight stretches, a byte each, the current one lowest
    int length = 0;           // up to 32
    unsigned followed = 0;    // for the last eight moves, whether each ran along a predicted contour

    [[nodiscard]] int heading() const { return static_cast<int>(moves & 3); }
    [[nodiscard]] int run(int age) const { return static_cast<int>(runs >> 8 * age & 255); }
    // `hint` is that of the vertex which the move leaves, here and below.
    [[nodiscard]] Trail after(int direction, const Hint& hint) const {
        const bool straight = length > 0 && direction == heading();
        return {moves << 2 | static_cast<unsigned>(direction), axes << 1 | (direction & 1),
                straight ? runs + (run(0) < 255 ? 1 : 0) : runs << 8 | 1, std::min(length + 1, 32),
                (followed << 1 | (hint.predicts(direction) ? 1 : 0)) & 255};
    }
};

// The first layer has a row of weights for each direction of each past move, and for each value of each feature.
inline constexpr int kContourMoveRows = 32 * 4;
inline constexpr int kContourFeatures = 5;  // and the repetition, which the kernel finds
inline constexpr std::array<int, kContourFeatures> kContourFeatureRows{128, 192, 253, 277, 305};
inline constexpr int kContourRepetitionRows = 216;
// With a prediction, its patch adds a row for its kind, for each of its lines across the heading, and for four along
// it.
inline constexpr int kContourPatchFeatures = 13;
inline constexpr int kContourPatchKindRows = 354;
inline constexpr int kContourPatchLineRows = 367;
inline constexpr int kContourRows = kContourPatchLineRows + 12 * 64;

// A trail turned to head east, and mirrored so that the direction before its last turn is south.
struct ContourInputs {
    std::uint64_t moves;
    std::array<int, kContourFeatures> rows;
    int back;  // the true direction that "south" stands for
};

// 1, 2, 3, 4-5, 6-7, 8-11, 12-15, 16-23, ... as 0, 1, 2, 3, ...
inline constexpr auto kHalfOctaves = [] {
    std::array<std::uint8_t, 256> table{};
    for (unsigned value = 2; value < table.size(); ++value) {
        const int octave = static_cast<int>(std::bit_width(value)) - 1;
        table[value] = static_cast<std::uint8_t>(2 * octave - 1 + (value >> (octave - 1) & 1));
    }
    return table;
}();

// A digital straight line repeats itself. Gives 32 * span + 31 - period for the longest repetition, or 0.
inline int longest_repetition(std::uint32_t axes, int length) {
    int best = 0;
    for (int period = 2; period <= 17; ++period) {
        const int span = std::min(period + std::countr_zero((axes ^ axes >> period) | 1U << 30), length);
        if (2 * span >= 3 * period) best = std::max(best, span * 32 + 31 - period);
    }
    return best;
}

// For each result of longest_repetition(), its feature if the move that it predicts is east; 0 if it is too brief.
inline constexpr auto kRepetitionFeatures = [] {
    std::array<std::uint8_t, 33 * 32> table{};
    for (int repetition = 5 * 32; repetition < std::ssize(table); ++repetition) {
        const int span = repetition >> 5;
        const int sureness = std::min(kHalfOctaves[span] - 3, 4) + (span >> 5);
        table[repetition] =
            static_cast<std::uint8_t>(1 + sureness * 2 + (span >= 2 * (31 - (repetition & 31)) ? 1 : 0));
    }
    return table;
}();

// The move that the repetition predicts, and how sure that is.
inline int repetition_row(std::uint64_t moves, int repetition) {
    constexpr std::array<int, 4> kByMove{0, 12, 24, 24};
    const int period = 31 - (repetition & 31);
    const int by_move = kByMove[moves >> (2 * (period - 1) & 63) & 3];
    return kContourRepetitionRows + kRepetitionFeatures[repetition] +
           (by_move & -static_cast<int>(repetition >= 5 * 32));
}

// On a shallow line each stair is as long as the one before, give or take one.
inline int stair_feature(const Trail& trail, std::uint64_t moves) {
    if (trail.run(1) != 1) return 0;
    const int run = trail.run(0);
    const int earlier = trail.run(2);
    const std::uint64_t before_the_riser = moves >> 2 * std::min(run, 31) >> 2 & 3;
    const int stairs = static_cast<int>(earlier != 0) & static_cast<int>(before_the_riser == 0);
    const int size = static_cast<int>(earlier >= 4) + static_cast<int>(earlier >= 10);
    return (5 + 9 * size + std::clamp(run - earlier, -4, 4)) & -stairs;
}

inline int prediction_feature(const Trail& trail, const Hint& hint, int back) {
    const int predicted = hint.predicted;
    if (predicted < 0) return 0;
    const int ahead =
        (predicted >> trail.heading() & 1) | (predicted >> back & 1) << 1 | (predicted >> reversed(back) & 1) << 2;
    const unsigned streak = std::countr_one(trail.followed);
    return 1 + ahead * 6 + static_cast<int>(trail.followed != 0) + static_cast<int>(std::bit_width(streak));
}

// Of 8 x 8 bits.
inline std::uint64_t transposed(std::uint64_t bits) {
    const auto exchange = [&bits](std::uint64_t mask, int distance) {
        const std::uint64_t differing = (bits ^ bits >> distance) & mask;
        bits ^= differing ^ differing << distance;
    };
    exchange(0x00AA00AA00AA00AA, 7);
    exchange(0x0000CCCC0000CCCC, 14);
    exchange(0x00000000F0F0F0F0, 28);
    return bits;
}

inline std::array<int, kContourPatchFeatures> patch_rows(const Patch& patch, int heading, int back) {
    const auto flipped_if = [](std::uint64_t bits, bool flip) { return flip ? __builtin_bswap64(bits) : bits; };
    // Bytes count across, towards `back`; after the transposition they count along the heading.
    const std::uint64_t upright = transposed(patch.high);
    std::uint64_t lines = transposed(flipped_if((heading & 1) != 0 ? upright : patch.high, back >= kWest));
    lines = flipped_if(lines, heading >= kWest);
    if (std::popcount(lines & 0x0F0F0F0F0F0F0F0F) > std::popcount(lines & 0xF0F0F0F0F0F0F0F0)) lines = ~lines;
    const std::uint64_t lanes = transposed(lines);

    std::array<int, kContourPatchFeatures> rows;
    for (int i = 0; i < 8; ++i) rows[i] = kContourPatchLineRows + 64 * i + static_cast<int>(lines >> (8 * i + 1) & 63);
    for (int i = 8; i < 12; ++i)
        rows[i] = kContourPatchLineRows + 64 * i + static_cast<int>(lanes >> (8 * (i - 6) + 2) & 63);
    const int height = static_cast<int>(patch.range >= 4) + static_cast<int>(patch.range >= 16);
    const int slope = static_cast<int>(patch.between >= 1) + static_cast<int>(patch.between >= 12) +
                      static_cast<int>(patch.between >= 24);
    rows[12] = kContourPatchKindRows + (patch.range < 2 ? 0 : 1 + 4 * height + slope);
    return rows;
}

inline ContourInputs contour_inputs(const Trail& trail, const Hint& hint) {
    constexpr std::uint64_t kLowBits = 0x5555555555555555;
    const int heading = trail.heading();
    const std::uint64_t turn = kLowBits * (-heading & 3);
    std::uint64_t moves = ((trail.moves & kLowBits) + (turn & kLowBits)) ^ ((trail.moves ^ turn) & ~kLowBits);
    const std::uint64_t unknown = ~std::uint64_t{0} << trail.length << trail.length;
    moves = (moves & ~unknown) | (~kLowBits & unknown);  // moves before the start read as west
    const std::uint64_t sideways = moves & kLowBits;
    const auto mirrored = static_cast<std::uint64_t>((moves >> 1 & sideways & (0 - sideways)) != 0);
    moves ^= sideways << 1 & (0 - mirrored);
    const int back = (heading + 1 + 2 * static_cast<int>(mirrored)) & 3;

    ContourInputs inputs{moves, kContourFeatureRows, back};
    inputs.rows[0] += static_cast<int>(moves >> 2 & 63);
    inputs.rows[1] += kHalfOctaves[trail.length] * 2 + (heading & 1);
    inputs.rows[2] += std::min<int>(kHalfOctaves[trail.run(0)], 11) * 2 + (heading & 1);
    inputs.rows[3] += stair_feature(trail, moves);
    inputs.rows[4] += prediction_feature(trail, hint, back);
    return inputs;
}

}  // namespace segdepth

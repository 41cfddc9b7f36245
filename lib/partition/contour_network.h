// Predicts a stroke's next move from the moves before it, with a small trained network (format 4.3).
// It has learnt both exact contours and the long straight lines that the encoder draws where precision does not pay.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "entropy/range_coder.h"
#include "partition/cracks.h"
#include "partition/contour_hints.h"

namespace segdepth {

// The recent moves of a stroke.
struct Trail {
    std::uint64_t moves = 0;             // two bits each, the last one lowest
    std::array<std::uint8_t, 3> runs{};  // lengths of the last three straight stretches, the current one first
    std::uint8_t length = 0;             // up to 32
    std::uint8_t followed = 0;           // for the last eight moves, whether each ran along a predicted contour

    [[nodiscard]] int heading() const { return static_cast<int>(moves & 3); }
    // `hint` is that of the vertex which the move leaves, here and below.
    [[nodiscard]] Trail after(int direction, const Hint& hint) const {
        Trail next{moves << 2 | static_cast<unsigned>(direction), runs, std::min<std::uint8_t>(length + 1, 32),
                   static_cast<std::uint8_t>(followed << 1 | (hint.predicts(direction) ? 1 : 0))};
        if (length > 0 && direction == heading()) {
            next.runs[0] += runs[0] < 255 ? 1 : 0;
        } else {
            next.runs = {1, runs[0], runs[1]};
        }
        return next;
    }
};

// The network's shape. Its first layer adds one row of weights for each past move and one for each feature.
inline constexpr int kContourFirstUnits = 32;
inline constexpr int kContourSecondUnits = 16;
inline constexpr int kContourFeatures = 6;
inline constexpr int kContourMoveRows = 32 * 4;
inline constexpr int kContourRows = kContourMoveRows + 64 + 24 + 37 + 24 + 28 + 49;
// The later layers follow, and last, in the network for guided layers only, a row for each feature of the colour.
inline constexpr int kPlainWeightCount =
    kContourRows * kContourFirstUnits + (kContourFirstUnits + 1) * kContourSecondUnits + 2 * (kContourSecondUnits + 1);
inline constexpr int kGuidedWeightCount = kPlainWeightCount + kColourFeatures * kContourFirstUnits;
inline constexpr float kContourWeightUnit = 1.0F / 256;

// A trail turned to head east, and mirrored so that the direction before its last turn is south.
struct ContourInputs {
    std::uint64_t moves;
    std::array<std::uint16_t, kContourFeatures> rows;
    int back;  // the true direction that "south" stands for
    bool guided;
    ColourFeatures colour;
};

ContourInputs contour_inputs(const Trail& trail, const Hint& hint);

// A move is two decisions: whether to turn, and then whether to turn away from `back`.
using ContourLogits = std::array<float, 2>;

ContourLogits run_contour_network(const ContourInputs& inputs);

Probability logistic(float logit);

// The bits of a move in each direction, by the trained weights alone. The reverse direction is not set.
std::array<float, 4> move_costs(const Trail& trail, const Hint& hint);

}  // namespace segdepth

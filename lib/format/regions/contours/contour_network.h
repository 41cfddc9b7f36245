// SPDX-License-Identifier: LGPL-2.1-or-later
// Predicts a stroke's next move from the moves before it, with a small trained network (format 4.3).
// It has learnt both exact contours and the long straight lines that the encoder draws where precision does not pay.
#pragma once

#include <array>

#include "format/entropy/range_coder.h"
#include "format/regions/contours/contour_kernels.h"

namespace segdepth {

// A trail that has run straight for as long as it remembers has few inputs left, so without hints its logits come from
// a table. About a fifth of all moves follow such a trail.
inline constexpr int kStraightRun = 32;

inline int straight_case(const Trail& trail) {
    const int run = static_cast<int>(trail.run(0) >= 48) + static_cast<int>(trail.run(0) >= 64);
    return (stair_feature(trail, 0) * 3 + run) * 2 + (trail.heading() & 1);
}
inline constexpr int kStraightCases = (kContourFeatureRows[4] - kContourFeatureRows[3]) * 3 * 2;

struct ArrangedNetwork {
    explicit ArrangedNetwork(std::span<const std::int16_t> trained);

    ContourWeights weights;
    std::array<std::array<std::int32_t, 2>, kStraightCases> straight_logits{};
};

// The tables must last as long as the program.
const ArrangedNetwork& arranged_network(const RegionTables& tables, bool guided);

// 1 / (1 + 2^(-1.5 logit)), at logits 1/32 apart from -8 to 8.
inline constexpr int kLogitLimit = 256;
extern const std::array<std::uint16_t, 2 * kLogitLimit + 1> kLogistic;

inline Probability logistic(std::int32_t logit) {
    return kLogistic[kLogitLimit + std::clamp((logit + 1024) >> 11, -kLogitLimit, kLogitLimit)];
}

// The bits of each move from one vertex, by the trained weights alone.
struct MoveCosts {
    int heading = 0;
    int back = 0;  // as in ContourInputs
    float straight = 0;
    float towards = 0;
    float away = 0;

    float operator[](int direction) const {
        return direction == heading ? straight : direction == back ? towards : away;
    }
};

// The network that suits the hints of one slice.
class ContourNetwork {
public:
    explicit ContourNetwork(const ContourHints& hints)
        : network_(arranged_network(*hints.tables, hints.colour != nullptr)), kernels_(contour_kernels()) {}

    [[nodiscard]] MovePrediction predict(const Trail& trail, const Hint& hint) const {
        if (trail.run(0) >= kStraightRun && hint.predicted < 0 && hint.colour == nullptr)
            return {network_.straight_logits[straight_case(trail)], (trail.heading() + 1) & 3, 0};
        return kernels_.predict_move(network_.weights, trail, hint);
    }

    // A stroke's first move is free.
    [[nodiscard]] MoveCosts costs(const Trail& trail, const Hint& hint) const {
        if (trail.length == 0) return {};
        const MovePrediction predicted = predict(trail, hint);
        const Probability turn = logistic(predicted.logits[0]);
        const Probability away = logistic(predicted.logits[1]);
        return {.heading = trail.heading(),
                .back = predicted.back,
                .straight = bit_cost(false, turn),
                .towards = bit_cost(true, turn) + bit_cost(false, away),
                .away = bit_cost(true, turn) + bit_cost(true, away)};
    }

private:
    const ArrangedNetwork& network_;
    const ContourKernels& kernels_;
};

}  // namespace segdepth

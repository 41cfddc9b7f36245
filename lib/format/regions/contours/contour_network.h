// SPDX-License-Identifier: LGPL-2.1-or-later
// Predicts a stroke's next move from the moves before it, with a small trained network (format 4.3).
// It has learnt both exact contours and the long straight lines that the encoder draws where precision does not pay.
#pragma once

#include <array>

#include "format/entropy/range_coder.h"
#include "format/regions/contours/contour_kernels.h"

namespace segdepth {

// The tables must last as long as the program.
const ContourWeights& contour_weights(const RegionTables& tables, bool guided);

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
        : weights_(contour_weights(*hints.tables, hints.colour != nullptr)), kernels_(contour_kernels()) {}

    [[nodiscard]] MovePrediction predict(const Trail& trail, const Hint& hint) const {
        return kernels_.predict_move(weights_, trail, hint);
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
    const ContourWeights& weights_;
    const ContourKernels& kernels_;
};

}  // namespace segdepth

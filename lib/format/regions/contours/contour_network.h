// SPDX-License-Identifier: LGPL-2.1-or-later
// Predicts a stroke's next move from the moves before it, with a small trained network (format 4.3).
// It has learnt both exact contours and the long straight lines that the encoder draws where precision does not pay.
#pragma once

#include <array>

#include "format/entropy/range_coder.h"
#include "format/regions/contours/contour_kernel.h"

namespace segdepth {

const ContourWeights& contour_weights(bool guided);

// 1 / (1 + 2^(-1.5 logit)), at logits 1/32 apart from -8 to 8.
inline constexpr int kLogitLimit = 256;
extern const std::array<std::uint16_t, 2 * kLogitLimit + 1> kLogistic;

inline Probability logistic(std::int32_t logit) {
    return kLogistic[kLogitLimit + std::clamp((logit + 1024) >> 11, -kLogitLimit, kLogitLimit)];
}

// The bits of a move, by the trained weights alone. A stroke's first move is free.
class MoveCosts {
public:
    MoveCosts(const Trail& trail, const Hint& hint) : heading_(trail.heading()) {
        if (trail.length == 0) return;
        const MovePrediction predicted = predict_move(contour_weights(hint.colour != nullptr), trail, hint);
        const Probability turn = logistic(predicted.logits[0]);
        const Probability away = logistic(predicted.logits[1]);
        back_ = predicted.back;
        straight_ = bit_cost(false, turn);
        towards_ = bit_cost(true, turn) + bit_cost(false, away);
        away_ = bit_cost(true, turn) + bit_cost(true, away);
    }
    float operator[](int direction) const {
        return direction == heading_ ? straight_ : direction == back_ ? towards_ : away_;
    }

private:
    int heading_;
    int back_ = 0;
    float straight_ = 0;
    float towards_ = 0;
    float away_ = 0;
};

}  // namespace segdepth

// Predicts a stroke's next move from the moves before it, with a small trained network (format 4.3).
// It has learnt both exact contours and the long straight lines that the encoder draws where precision does not pay.
#pragma once

#include <array>

#include "entropy/range_coder.h"
#include "partition/contour_kernel.h"

namespace segdepth {

const ContourWeights& contour_weights(bool guided);

// 1 / (1 + 2^(-1.5 logit)), at logits 1/32 apart from -8 to 8.
inline constexpr int kLogitLimit = 256;
extern const std::array<std::uint16_t, 2 * kLogitLimit + 1> kLogistic;

inline Probability logistic(std::int32_t logit) { return kLogistic[kLogitLimit + std::clamp((logit + 1024) >> 11, -kLogitLimit, kLogitLimit)]; }

// The bits of a move in each direction, by the trained weights alone. The reverse direction is not set.
std::array<float, 4> move_costs(const Trail& trail, const Hint& hint);

}  // namespace segdepth

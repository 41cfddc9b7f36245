// SPDX-License-Identifier: LGPL-2.1-or-later
// Exponential weights in integers (format 10.8). Weights multiply, so their costs add.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "base/portable_math.h"

namespace segdepth {

inline constexpr int kCostPerHalving = 16;
inline constexpr double kCostPerNeper = 23.083120654223414;  // the cost of a factor 1/e
inline constexpr int kLastCost = 17 * kCostPerHalving;

// 65536 * 2^(-cost / 16), rounded; 0 from kLastCost on.
inline int weight_of(int cost) {
    static constexpr auto kWeights = [] {
        std::array<std::int32_t, kLastCost + 1> weights{};
        for (int i = 0; i < kLastCost; ++i) {
            weights[i] = static_cast<std::int32_t>(portable_exp2(16 - static_cast<double>(i) / kCostPerHalving) + 0.5);
        }
        return weights;
    }();
    return kWeights[std::min(cost, kLastCost)];
}

// The cost of a factor e^-nepers.
inline int cost_of(double nepers) {
    return static_cast<int>(std::min<double>(nepers * kCostPerNeper + 0.5, kLastCost));
}

}  // namespace segdepth

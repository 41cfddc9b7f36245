// SPDX-License-Identifier: LGPL-2.1-or-later
// The wavefront coder's symbols, and their adaptive distributions (format 7.14.2).
#pragma once

#include <array>
#include <cstdint>

namespace segdepth::samples {

// Symbols 0 to 4 are the error of the plane prediction, plus kExact.
namespace strip_symbol {
inline constexpr int kExact = 2;
inline constexpr int kHole = 5;
inline constexpr int kOtherSide = 6;  // of an edge
inline constexpr int kEscape = 7;
inline constexpr int kCount = 8;
}  // namespace strip_symbol

// A sample's context is in one of three ranges: gentle surfaces, steep ones, and beside a hole. A neighbourhood shares
// its context with its negative, which halves what there is to learn.
inline constexpr int kFirstSteepContext = 5 * 3 * 3 * 3 * 3 * 3 * 3 * 3 / 2 + 1;
inline constexpr int kFirstHoleContext = kFirstSteepContext + 5 * 5 * 5 * 5 * 5 * 3 / 2 + 1;
inline constexpr int kContextsOfHoles = 5 * 5 * 3 / 2 + 1;  // for each pattern of them
inline constexpr int kStripContexts = kFirstHoleContext + 15 * kContextsOfHoles;
// For strips that are outside the slice. It is all zeros, so its last symbol leaves the coder as it is.
inline constexpr int kIdleContext = kStripContexts;

inline constexpr int kProbabilityBits = 15;
inline constexpr int kProbabilityScale = 1 << kProbabilityBits;

// Where each symbol starts, as one vector. The first start is 0, which also serves as the end of the distribution
// before: ends count modulo kProbabilityScale.
using Distribution = std::array<std::int16_t, strip_symbol::kCount>;

inline int start_of(const Distribution& starts, int symbol) {
    return symbol == strip_symbol::kCount ? kProbabilityScale : starts[symbol];
}

struct alignas(64) Distributions {
    std::array<Distribution, kIdleContext + 2> starts{};  // the last only ends the idle one
    std::array<std::uint8_t, kStripContexts> updates{};

    bool operator==(const Distributions&) const = default;
};

inline constexpr int kMostUpdates = 250;

// In 32768ths, by the number of updates so far: a frequency count at first, and then a moving average.
inline constexpr auto kLearningRates = [] {
    std::array<Distribution, kMostUpdates + 1> rates{};
    for (int updates = 0; updates <= kMostUpdates; ++updates) {
        for (int i = 1; i < strip_symbol::kCount; ++i)
            rates[updates][i] = static_cast<std::int16_t>(32768 / (updates + 6));
    }
    return rates;
}();

// The starts stay apart, so that no symbol becomes impossible.
inline constexpr Distribution kLowestStarts = {0, 1, 2, 3, 4, 5, 6, 7};
inline constexpr Distribution kHighestStarts = {0, 32761, 32762, 32763, 32764, 32765, 32766, 32767};

// What a distribution moves towards after each symbol.
inline constexpr auto kDistributionTargets = [] {
    std::array<Distribution, strip_symbol::kCount> targets{};
    for (int symbol = 0; symbol < strip_symbol::kCount; ++symbol) {
        for (int i = 1; i < strip_symbol::kCount; ++i)
            targets[symbol][i] = i > symbol ? kHighestStarts[i] : kLowestStarts[i];
    }
    return targets;
}();

// A distribution as it is stored in a table: for each symbol from the lowest up, four bits that say how rare it is.
using PackedDistribution = std::uint32_t;
inline constexpr std::array<int, 16> kWeightsByRarity = {8192, 5793, 4096, 2896, 2048, 1448, 1024, 640,
                                                         384,  224,  128,  64,   32,   12,   4,    1};

// The trained distributions from which every history starts.
const Distributions& first_distributions();

}  // namespace segdepth::samples

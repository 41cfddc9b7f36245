// SPDX-License-Identifier: LGPL-2.1-or-later
// The wavefront coder's symbols, and their adaptive distributions (format 7.14.2).
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

namespace segdepth::samples {

// Symbols 0 to 4 are the error of the plane prediction, plus kExact.
namespace strip_symbol {
inline constexpr int kExact = 2;
inline constexpr int kHole = 5;
inline constexpr int kNorthEast = 6;
inline constexpr int kEscape = 7;
inline constexpr int kCount = 8;
}  // namespace strip_symbol

// A sample's context is in one of three ranges: gentle surfaces, steep ones, and beside a hole.
inline constexpr int kFirstSteepContext = 3 * 3 * 5 * 3 * 3 * 3;
inline constexpr int kFirstHoleContext = kFirstSteepContext + 5 * 5 * 5 * 3 * 3;
inline constexpr int kStripContexts = kFirstHoleContext + 64 * 3 * 3;
// For strips that are outside the slice. Its symbols all take the whole range, and so leave the coder as it is.
inline constexpr int kIdleContext = kStripContexts;

inline constexpr int kProbabilityBits = 15;
inline constexpr int kProbabilityScale = 1 << kProbabilityBits;

// Where each symbol starts, as one vector. The first start is 0, which also serves as the end of the distribution
// before: ends count modulo kProbabilityScale. The other starts are odd while the distribution is young, else even.
using Distribution = std::array<std::int16_t, strip_symbol::kCount>;

// Learning costs more than coding, so a distribution learns from every symbol only this often, and then from a sample.
inline constexpr int kYoungUpdates = 32;
inline constexpr int kMostUpdates = 104;

// In 32768ths, by the number of updates so far: a frequency count at first, and then a moving average.
inline constexpr auto kLearningRates = [] {
    std::array<std::int16_t, kMostUpdates + 1> rates{};
    for (int updates = 0; updates <= kMostUpdates; ++updates)
        rates[updates] = static_cast<std::int16_t>(32768 / (updates + 4));
    return rates;
}();

// What a distribution moves towards after each symbol. The starts stay two apart, so no symbol becomes impossible.
inline constexpr auto kDistributionTargets = [] {
    std::array<Distribution, strip_symbol::kCount> targets{};
    for (int symbol = 0; symbol < strip_symbol::kCount; ++symbol) {
        for (int i = 0; i < strip_symbol::kCount; ++i) {
            targets[symbol][i] = static_cast<std::int16_t>(2 * i + (i > symbol ? 32750 : 0));
        }
    }
    return targets;
}();

struct StripModels {
    StripModels() {
        constexpr Distribution kFirst = {0, 1537, 5633, 22017, 26113, 27649, 29697, 31233};
        for (int context = 0; context < kStripContexts; ++context)
            std::ranges::copy(kFirst, &starts[context * kFirst.size()]);
    }
    bool operator==(const StripModels&) const = default;

    // The distributions one after another, the idle one last, and then its end.
    alignas(64) std::array<std::int16_t, (kIdleContext + 1) * strip_symbol::kCount + 1> starts{};
    std::array<std::uint8_t, kStripContexts> updates{};
};

}  // namespace segdepth::samples

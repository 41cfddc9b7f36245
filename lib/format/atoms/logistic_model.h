// SPDX-License-Identifier: LGPL-2.1-or-later
// The probability of a bit as a sum of log odds, one for each thing that is known about it.
// A picture has few atoms and many contexts. Sums share what is learnt, where a table of all combinations could not.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <type_traits>

#include "base/portable_math.h"
#include "format/entropy/range_coder.h"

namespace segdepth {

struct LogOdds {
    static constexpr int kUnit = 4096;  // of `value`, for a factor of two in the odds
    std::int32_t value = 0;
    std::int32_t evidence = 0;  // the sum of p (1 - p) over the bits seen, in parts of 4096
};

// How quickly log odds follow the bits: by the error, over prior + evidence.
struct Adaptation {
    int prior;
    int most_evidence;
};

// A coder that wants only the price of a bit, and teaches nothing.
struct PriceAsker : BitCounter {};

inline Probability probability_of(int log_odds) {
    constexpr int kSteps = 32;  // for each factor of two
    constexpr int kLimit = 11 * kSteps;
    static constexpr auto kTable = [] {
        std::array<std::uint16_t, 2 * kLimit + 1> table{};
        for (int i = -kLimit; i <= kLimit; ++i)
            table[i + kLimit] =
                static_cast<std::uint16_t>(65536 / (1 + portable_exp2(-static_cast<double>(i) / kSteps)));
        return table;
    }();
    constexpr int kStep = LogOdds::kUnit / kSteps;
    return kTable[std::clamp((log_odds + kStep / 2) >> 7, -kLimit, kLimit) + kLimit];
}

template <class Coder, class... Terms>
bool code_logistic(Coder& coder, bool value, Adaptation adaptation, Terms&... terms) {
    const auto one = static_cast<int>(probability_of((terms.value + ...)));
    value = coder.bit(value, one);
    if constexpr (!std::is_same_v<Coder, PriceAsker>) {
        constexpr int kLargest = 16 * LogOdds::kUnit;
        const int error = ((value ? 65536 : 0) - one) * 256;
        const int evidence = (one >> 4) * ((65536 - one) >> 4) >> 12;
        const auto learn = [&](LogOdds& term) {
            term.evidence = std::min(term.evidence + evidence, adaptation.most_evidence);
            term.value = std::clamp(term.value + error / (adaptation.prior + term.evidence), -kLargest, kLargest);
        };
        (learn(terms), ...);
    }
    return value;
}

}  // namespace segdepth

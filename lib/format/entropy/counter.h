// SPDX-License-Identifier: LGPL-2.1-or-later
// An adaptive probability for large context tables (format 7.2).
#pragma once

#include <array>
#include <cstdint>

#include "format/entropy/range_coder.h"

namespace segdepth {

// Unlike BitModel it needs no division, and a new one can start from what a coarser context has learnt.
class Counter {
public:
    [[nodiscard]] Probability probability() const { return one_; }
    [[nodiscard]] Probability probability(const Counter& parent) const { return seen_ == 0 ? parent.one_ : one_; }

    template <class Coder>
    [[gnu::always_inline]] bool code(Coder& coder, bool value) {
        value = coder.bit(value, one_);
        update(value);
        return value;
    }
    // Only young counters teach their parent, so that it describes rare contexts, which are the ones that need it.
    template <class Coder>
    [[gnu::always_inline]] bool code(Coder& coder, bool value, Counter& parent) {
        if (seen_ >= kYoung) [[likely]] {
            return code(coder, value);
        }
        if (seen_ == 0) *this = {parent.one_, kInherited};
        value = code(coder, value);
        parent.update(value);
        return value;
    }

    // Learns from a bit that something else has coded.
    void observe(bool value, Counter& parent) {
        Bystander none;
        code(none, value, parent);
    }
    void observe(bool value) { update(value); }

    Counter() = default;

private:
    struct Bystander {
        static bool bit(bool value, Probability /*one*/) { return value; }
    };

    static constexpr int kInherited = 2;
    static constexpr int kYoung = 12;
    static constexpr int kOldest = 200;
    static constexpr auto kRates = [] {
        std::array<std::uint16_t, kOldest + 1> rates{};
        for (int seen = 0; seen <= kOldest; ++seen) rates[seen] = static_cast<std::uint16_t>(65536 / (2 * seen + 3));
        return rates;
    }();

    Counter(std::uint16_t one, std::uint16_t seen) : one_(one), seen_(seen) {}

    void update(bool value) {
        const int target = value ? 65535 : 16;
        one_ = static_cast<std::uint16_t>(one_ + (((target - one_) * kRates[seen_] + 16384) >> 15));
        seen_ += seen_ < kOldest ? 1 : 0;
    }

    std::uint16_t one_ = kEven;
    std::uint16_t seen_ = 0;
};

}  // namespace segdepth

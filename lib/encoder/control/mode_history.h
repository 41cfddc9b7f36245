// SPDX-License-Identifier: LGPL-2.1-or-later
// Remembers which of two coding modes has been winning, so that the other is tried only now and then.
#pragma once

#include <limits>

#include "encoder/control/effort.h"

namespace segdepth {

// The cost of a mode that was not tried, or that cannot code the slice.
inline constexpr double kImpossible = std::numeric_limits<double>::infinity();

class ModeHistory {
public:
    [[nodiscard]] bool first_worth_trying(const ControlEffort& effort) const { return worth(1 / ratio_, effort); }
    [[nodiscard]] bool second_worth_trying(const ControlEffort& effort) const { return worth(ratio_, effort); }

    // Once for each picture.
    void record(double first_cost, double second_cost) {
        const bool both = first_cost < kImpossible && second_cost < kImpossible;
        if (both) ratio_ = (second_cost + 1) / (first_cost + 1);
        age_ = both ? 0 : age_ + 1;
    }

private:
    [[nodiscard]] bool worth(double relative_cost, const ControlEffort& effort) const {
        return relative_cost <= 1 || relative_cost < effort.retry_margin || age_ >= effort.retry_interval;
    }

    double ratio_ = 1;  // of the second mode's cost to the first's, when both were last tried
    int age_ = 0;       // pictures since then
};

}  // namespace segdepth

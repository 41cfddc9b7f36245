// SPDX-License-Identifier: LGPL-2.1-or-later
// The range of values that a colour map spans: wide enough for the scene, blind to outliers, and calm over time.
#pragma once

#include <optional>
#include <span>

#include "render/sample_meaning.h"

namespace segdepth {

// Where most of the readings lie. `sorted` rises, and is not empty.
Interval bulk_of(std::span<const float> sorted, bool are_distances);

// Each end stands still until the pictures have clearly left it, and then glides after them.
class SteadyRange {
public:
    void follow(Interval target);

    // Empty until it has had a target.
    [[nodiscard]] std::optional<Interval> range() const { return range_; }

private:
    std::optional<Interval> range_;
    bool low_glides_ = false;
    bool high_glides_ = false;
};

}  // namespace segdepth

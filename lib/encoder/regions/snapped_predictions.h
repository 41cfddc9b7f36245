// SPDX-License-Identifier: LGPL-2.1-or-later
// A slice's predictions as they would be under the partition at hand, and what each border does for them.
#pragma once

#include <array>
#include <vector>

#include "encoder/regions/borders.h"

namespace segdepth {

class SnappedPredictions {
public:
    // Makes the target's predictions point here. They follow the partition last given to update().
    void take_over(SearchTarget& target);
    void update(const SearchTarget& target, const Partition& partition);
    // Adds the errors that would return without each border of that partition.
    void add_benefits(std::vector<Border>& borders) const {
        borders.insert(borders.end(), benefits_.begin(), benefits_.end());
    }

private:
    std::span<const DepthView> originals_;
    std::array<DepthPlane, kMaxReferences> planes_;
    std::array<DepthView, kMaxReferences> views_;
    std::vector<Border> benefits_;
};

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
// Joins two regions where bumps describe the change between them more cheaply than a contour does.
// RegionMerger knows only polynomials, so it leaves contours across soft relief. This tries each weak border again
// with a real search for bumps.
#pragma once

#include <span>
#include <vector>

#include "encoder/regions/borders.h"
#include "encoder/regions/region_fitter.h"
#include "format/slice/region_slice.h"

namespace segdepth {

class RegionAbsorber {
public:
    // Changes the slice's partition and bumps; the rest is then stale. False if nothing changed.
    bool absorb(const SearchTarget& target, const PursuitEffort& effort, const FittedRegions& fitted,
                std::vector<Border>& borders, BumpPursuit& pursuit, RegionSlice& slice);

private:
    struct Absorption {
        const SearchTarget& target;
        const PursuitEffort& effort;
        const FittedRegions& fitted;
        BumpPursuit& pursuit;
        const RegionSlice& slice;

        [[nodiscard]] std::span<const Bump> bumps_of(int region) const {
            return std::span(slice.bumps)
                .subspan(fitted.bump_starts[region], fitted.bump_starts[region + 1] - fitted.bump_starts[region]);
        }
    };

    // Both give the change in cost, and leave the bumps that they placed in trial_bumps_.
    double fit_union(const Absorption& trial, int large, int small);
    double extend_over(const Absorption& trial, int large, int small);

    BorderGatherer gatherer_;
    std::vector<int> groups_;
    std::vector<Bump> trial_bumps_;
    std::vector<Bump> new_bumps_;
};

}  // namespace segdepth

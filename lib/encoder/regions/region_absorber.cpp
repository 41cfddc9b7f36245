// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/region_absorber.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace segdepth {

double RegionAbsorber::fit_union(const Absorption& trial, int large, int small) {
    const RegionSlice& slice = trial.slice;
    RegionMoments both = trial.fitted.moments[large];
    both.add(trial.fitted.moments[small], trial.target.references());
    const RegionShape shape{centre_of(slice.partition), slice.shapes[large].box.joined(slice.shapes[small].box),
                            both.shape};
    CellGrid& grid = trial.pursuit.grid();
    grid.start(cells_of(shape.box), shape.origin);
    trial_bumps_.clear();
    for (const int region : {large, small}) {
        grid.load(trial.fitted.data.cells(region));
        trial_bumps_.insert(trial_bumps_.end(), trial.bumps_of(region).begin(), trial.bumps_of(region).end());
    }
    grid.finish();
    Surface surface = slice.surfaces[large];
    const SurfaceFitter fitter(shape, both.shape, trial.target.step, trial.target.lambda);
    return trial.pursuit
               .fit(trial.target, trial.effort, fitter, both.data[surface.reference], false, surface, trial_bumps_)
               .total() -
           trial.fitted.costs[large] - trial.fitted.costs[small];
}

// Keeps the large region's surface and bumps, and searches only around the small one.
double RegionAbsorber::extend_over(const Absorption& trial, int large, int small) {
    const RegionSlice& slice = trial.slice;
    const Box own = cells_of(slice.shapes[small].box);
    const int margin = 3 + std::min(own.width(), own.height()) / 2;
    const Box window = Box{own.left - margin, own.top - margin, own.right + margin, own.bottom + margin}.within(
        own.joined(cells_of(slice.shapes[large].box)));
    const Polynomial polynomial = slice.surfaces[large].polynomial.about(centre_of(slice.partition));
    CellGrid& grid = trial.pursuit.grid();
    grid.start(window, polynomial.origin);
    grid.load(trial.fitted.data.cells(small));
    grid.finish();
    const auto subtract_large = [&] {
        grid.set_polynomial(polynomial.terms);
        for (const Bump& bump : trial.bumps_of(large)) {
            if (!bump.support().within(window).empty())
                grid.subtract(bump, slice.relief.height(&bump - slice.bumps.data()));
        }
    };
    subtract_large();
    const DataMoments& data = trial.fitted.moments[small].data[slice.surfaces[large].reference];
    const double extended =
        data.energy - polynomial_gain(trial.fitted.moments[small].shape, data.products, polynomial) - grid.bump_gain();

    grid.start(window, polynomial.origin);
    grid.load(trial.fitted.data.cells(small));
    grid.load(trial.fitted.data.cells(large));
    grid.finish();
    subtract_large();
    trial_bumps_.clear();
    return extended + trial.pursuit.add_bumps(trial.target, trial.effort, trial_bumps_) - trial.fitted.costs[small];
}

bool RegionAbsorber::absorb(const SearchTarget& target, const PursuitEffort& effort, const FittedRegions& fitted,
                            std::vector<Border>& borders, BumpPursuit& pursuit, RegionSlice& slice) {
    enum Standing { kFree, kGrown, kSpent };  // a region that has grown by extension can grow again
    const int regions = slice.partition.regions();
    const Absorption trial{target, effort, fitted, pursuit, slice};
    constexpr double kAbsorbedBits = 14;  // of a region, beyond those that its fit counts
    // Up to this ratio of areas the union is fitted afresh. Beyond it the large region is only extended, for speed.
    constexpr double kAlikeAreas = 8;
    const auto saved = [](const Border& border) { return border.bits + kAbsorbedBits; };
    const auto steepness = [&](const Border& border) { return border.contrast / saved(border); };
    gatherer_.gather(regions, borders);
    std::erase_if(borders, [&](const Border& border) {
        return steepness(border) > target.step ||
               slice.surfaces[border.a].reference != slice.surfaces[border.b].reference;
    });
    std::stable_sort(borders.begin(), borders.end(),
                     [&](const Border& a, const Border& b) { return steepness(a) < steepness(b); });

    groups_.resize(regions);
    std::iota(groups_.begin(), groups_.end(), 0);
    std::vector<Standing> states(regions, kFree);
    new_bumps_.clear();
    bool changed = false;
    for (const Border& border : borders) {
        const bool ordered = slice.shapes[border.a].area() >= slice.shapes[border.b].area();
        const int large = ordered ? border.a : border.b;
        const int small = ordered ? border.b : border.a;
        if (states[small] != kFree || states[large] == kSpent) continue;
        const bool alike = states[large] == kFree &&
                           slice.shapes[large].area() < kAlikeAreas * slice.shapes[small].area() &&
                           fitted.moments[small].shape.sums[0] > 1;
        const int reference = slice.surfaces[large].reference;
        const double gain = target.lambda * saved(border) - (reference > 0 ? border.benefits[reference - 1] : 0);
        if (gain <= 0 || (alike ? fit_union(trial, large, small) : extend_over(trial, large, small)) >= gain) continue;
        groups_[small] = large;
        states[small] = kSpent;
        states[large] = alike ? kSpent : kGrown;
        new_bumps_.insert(new_bumps_.end(), trial_bumps_.begin(), trial_bumps_.end());
        changed = true;
    }
    if (!changed) return false;
    for (int region = 0; region < regions; ++region) {
        if (states[region] != kSpent)
            new_bumps_.insert(new_bumps_.end(), trial.bumps_of(region).begin(), trial.bumps_of(region).end());
    }
    slice.bumps = new_bumps_;
    slice.partition.regroup(groups_);
    return true;
}

}  // namespace segdepth

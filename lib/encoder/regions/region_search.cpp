// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/region_search.h"

#include <algorithm>
#include <cmath>

#include "encoder/regions/outline_search.h"
#include "encoder/regions/patches.h"
#include "encoder/regions/slice_price.h"

namespace segdepth {
namespace {

constexpr std::size_t kFreeCracks = 2048;  // a slice with so few costs little to try, however small it is
constexpr int kDissolvingPasses = 3;

// Merging after the contours have moved starts closer to the full price of a bit, since little is left to merge.
constexpr double kLaterFirstPrice = 0.25;
constexpr double kLaterPriceGrowth = 2;

struct RegionEffort {
    double seed_range;   // of the depths in a seed region, in quantiser steps
    int least_run;       // a slice with more than two cracks in so many pixels is left to the sample coder
    double first_price;  // as RegionMerger::merge() takes them
    double price_growth;
    int rounds;              // of fitting, rerouting and merging
    int outlined_rounds;     // the last ones, in which the base layer's contours are routed without the colour
    bool estimates_borders;  // without predictions, borders are priced by their steps and not by the network
    // Bits added to each crack's estimate. Where no absorption follows, it removes the weak contours that bumps replace
    // for less. Those are also the longest, so encoder and decoder both gain time.
    float crack_surcharge;
    RouterEffort early_routing;
    RouterEffort routing;  // in the last round
    PursuitEffort pursuit;
    int absorptions;
    SofteningEffort softening;
    bool polish;
};

// By preset.
constexpr std::array<RegionEffort, 3> kEfforts{{
    {.seed_range = 0.1,
     .least_run = 20,
     .first_price = 0.12,
     .price_growth = 3,
     .rounds = 1,
     .outlined_rounds = 1,
     .estimates_borders = true,
     .crack_surcharge = 0.9F,
     .early_routing = {},
     .routing = {.band = {.radius = 2, .climb = 1.3F}, .beam = 3, .margin = 5.5F, .memory = 6},
     .pursuit = {.passes = 2, .finest = 2, .skew = 2, .nudging = false},
     .absorptions = 0,
     .softening = {.sweeps = 1, .bits_for_pixel = 2.5e-4F},
     .polish = false},
    {.seed_range = 0.07,
     .least_run = 12,
     .first_price = 0.03,
     .price_growth = 2,
     .rounds = 2,
     .outlined_rounds = 1,
     .estimates_borders = false,
     .crack_surcharge = 0,
     .early_routing = {.band = {.radius = 3, .climb = 2}, .beam = 3, .margin = 6, .memory = 6},
     .routing = {.band = {.radius = 4, .climb = 2}, .beam = 8, .margin = 9, .memory = 8},
     .pursuit = {.passes = 2, .finest = 1, .skew = 3, .nudging = false},
     .absorptions = 1,
     .softening = {.sweeps = 1, .bits_for_pixel = 0},
     .polish = false},
    {.seed_range = 0.04,
     .least_run = 6,
     .first_price = 0.01,
     .price_growth = 1.4,
     .rounds = 4,
     .outlined_rounds = 2,
     .estimates_borders = false,
     .crack_surcharge = 0,
     .early_routing = {.band = {.radius = 6, .climb = 4}, .beam = 16, .margin = 11, .memory = 10},
     .routing = {.band = {.radius = 6, .climb = 5}, .beam = 128, .margin = 15, .memory = 14},
     .pursuit = {.passes = 4, .finest = 0, .skew = 3, .nudging = true},
     .absorptions = 3,
     .softening = {.sweeps = 2, .bits_for_pixel = 0},
     .polish = true},
}};

// Soft depth is mostly relief, so it pays to look harder for bumps that can replace a contour, if there is time.
RegionEffort effort_for(Preset preset, const SearchTarget& target) {
    constexpr int kMoreAbsorptions = 3;
    RegionEffort effort = kEfforts[static_cast<int>(preset)];
    if (target.rendered != nullptr) effort.crack_surcharge = 0;  // regions are dissolved instead
    if (target.ramps.empty() || preset == Preset::fast) return effort;
    effort.pursuit = kEfforts.back().pursuit;
    effort.absorptions += kMoreAbsorptions;
    effort.polish = true;
    return effort;
}

}  // namespace

void RegionSearch::measure(const SearchTarget& target, const Partition& partition) {
    snapped_.update(target, partition);
    measure_moments(partition, target, moments_);
}

// Leaves the moments of the merged regions. Those that involve a prediction are estimates.
void RegionSearch::merge(const SearchTarget& target, double first_price, double price_growth, Partition& partition) {
    merger_.merge(target, first_price, price_growth, borders_, partition);
    merger_.take_moments(moments_);
}

// Chooses each region's prediction, and fits surfaces and bumps, starting from the bumps that the slice has.
// The moments must be those of its partition.
void RegionSearch::fit(const SearchTarget& target, const PursuitEffort& effort, RegionSlice& slice) {
    slice.measure();
    slice.surfaces.assign(slice.partition.regions(), {});
    for (std::size_t i = 0; i < moments_.size() && target.references() > 0; ++i)
        slice.surfaces[i].reference = estimate_fit(moments_[i], target.references(), target.lambda).reference;
    fitter_.fit(target, effort, moments_, slice);
}

void RegionSearch::reroute(const SearchTarget& target, const RouterEffort& effort, RegionSlice& slice) {
    slice.partition.paint(labels_);
    // A contour on a ramp will be softened, so misplacing it costs only what the ramp itself says.
    SearchTarget priced = target;
    priced.lambda *= target.route_price;
    if (!target.ramps.empty()) priced.depth = target.ramps;
    const SlicePrice price(priced, slice);
    router_.reroute(slice.contours, price, target.hints, effort, labels_);
    if (target.rendered != nullptr) price.reweigh(labels_, weights_);
    slice.partition.assign(labels_.view());
}

void RegionSearch::price_borders(const SearchTarget& target, RegionSlice& slice) {
    tracer_.trace(slice.partition, slice.contours);
    slice.partition.paint(labels_);
    measure_borders(labels_, slice.contours, target, borders_);
    if (target.references() > 0) snapped_.add_benefits(borders_);
}

void RegionSearch::merge_again(const SearchTarget& target, Preset preset, RegionSlice& slice) {
    const RegionEffort effort = effort_for(preset, target);
    snapped_.update(target, slice.partition);
    if (effort.estimates_borders && target.references() == 0) {
        estimate_borders(slice.partition, target, effort.crack_surcharge, borders_);
    } else {
        price_borders(target, slice);
    }
    const int regions = slice.partition.regions();
    merge(target, kLaterFirstPrice, kLaterPriceGrowth, slice.partition);
    // The predictions snap to fewer contours now.
    if (target.references() > 0 && slice.partition.regions() < regions) measure(target, slice.partition);
}

bool RegionSearch::absorb(const SearchTarget& target, const PursuitEffort& effort, RegionSlice& slice) {
    price_borders(target, slice);
    return absorber_.absorb(target, effort, fitter_.fitted(), borders_, fitter_.pursuit(), slice);
}

bool RegionSearch::search(SearchTarget& target, Preset preset, RegionSlice& slice) {
    const RegionEffort effort = effort_for(preset, target);
    const auto fits = [&] { return slice.partition.regions() <= max_regions(target.depth.width, target.depth.height); };
    if (target.rendered != nullptr) {
        weights_.resize(target.depth.width, target.depth.height);
        copy(target.weights, weights_.view());
        target.weights = weights_.view();
    }
    // Predictions join once the fresh regions are known. Earlier, seed regions would merge across edges that the
    // prediction has only nearly right, and no later step can split them.
    snapped_.take_over(target);
    SearchTarget fresh = target;
    fresh.predictions = {};
    if (!target.sketch.empty()) fresh.depth = target.sketch;
    if (!find_seed_regions(fresh.depth, target.step * effort.seed_range, bands_, slice.partition)) return false;
    estimate_borders(slice.partition, fresh, effort.crack_surcharge, borders_);
    merge(fresh, effort.first_price, effort.price_growth, slice.partition);
    if (!fits()) return false;
    if (!target.sketch.empty()) {
        // Most of these regions are not worth their contours beside the prediction, and need no routing.
        snapped_.update(target, slice.partition);
        estimate_borders(slice.partition, target, effort.crack_surcharge, borders_);
        snapped_.add_benefits(borders_);
        merge(target, kLaterFirstPrice, kLaterPriceGrowth, slice.partition);
    }
    tracer_.trace(slice.partition, slice.contours);
    if (slice.contours.moves.size() > kFreeCracks + 2 * target.depth.area() / effort.least_run) return false;
    slice.bumps.clear();
    for (int round = 0; round < effort.rounds; ++round) {
        const SearchTarget& fitted = round > 0 || !target.sketch.empty() ? target : fresh;
        const PursuitEffort pursuit = round > 0 ? effort.pursuit : PursuitEffort{};
        const auto fit_again = [&] {
            measure(fitted, slice.partition);
            fit(fitted, pursuit, slice);
        };
        fit(fitted, pursuit, slice);
        for (int i = 0; round > 0 && i < effort.absorptions && absorb(target, pursuit, slice); ++i) fit_again();
        for (int i = 0; target.rendered != nullptr && i < kDissolvingPasses; ++i) {
            price_borders(fitted, slice);
            if (!dissolve_regions(target, borders_, weights_, slice)) break;
            fit_again();
        }
        if (target.outlined && round + effort.outlined_rounds >= effort.rounds) {
            tracer_.trace(choose_outline(target, slice.partition), slice.contours);
            tracer_.extend(slice.partition, slice.contours);
        } else if (round > 0 || target.rendered != nullptr) {
            tracer_.trace(slice.partition, slice.contours);
        }
        reroute(target, round + 1 < effort.rounds ? effort.early_routing : effort.routing, slice);
        merge_again(target, preset, slice);
    }
    if (!fits()) return false;
    fit(target, effort.pursuit, slice);
    return true;
}

void RegionSearch::finish(const SearchTarget& target, const RegionModels& models, Preset preset, RegionSlice& slice) {
    const RegionEffort effort = effort_for(preset, target);
    tracer_.extend(slice.partition, slice.contours);
    softening_search_.choose(target, slice.contours, fitter_.painted(target, slice), models.softening, effort.softening,
                             slice.softnesses);
    if (effort.polish) fitter_.polish(target, effort.pursuit, slice);
    sort_bumps(slice.bumps);
}

}  // namespace segdepth

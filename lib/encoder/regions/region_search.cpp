// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/region_search.h"

#include <algorithm>
#include <cmath>

#include "encoder/regions/outline_search.h"
#include "encoder/regions/patches.h"
#include "encoder/regions/slice_price.h"
#include "format/slice/slice_painter.h"

namespace segdepth {
namespace {

constexpr std::size_t kFreeCracks = 2048;

struct Effort {
    double patch;   // the range of depths in a first patch, in quantiser steps
    int least_run;  // a slice with more than two cracks in so many pixels is left to the sample coder
    double first_price;
    double price_growth;
    int rounds;
    RouterEffort early_routing;
    RouterEffort routing;
    PursuitEffort pursuit;
    int absorptions;
    int softening_sweeps;
    bool polish;
};

// By preset.
constexpr std::array<Effort, 3> kEfforts{{
    {0.1, 20, 0.06, 2.5, 1, {}, {{2, 2}, 3, 7, 6}, {2, 1, 2, false}, 0, 1, false},
    {0.07, 12, 0.03, 2, 2, {{3, 2}, 3, 6, 6}, {{4, 2}, 8, 9, 8}, {2, 1, 3, false}, 1, 1, false},
    {0.04, 6, 0.01, 1.4, 4, {{6, 4}, 16, 11, 10}, {{6, 5}, 48, 13, 12}, {4, 0, 3, true}, 3, 2, true},
}};

}  // namespace

// Chooses each region's prediction, and fits surfaces and bumps, starting from the bumps that the slice has.
void RegionSearch::fit(const SearchTarget& target, const PursuitEffort& effort, RegionSlice& slice) {
    slice.measure();
    slice.surfaces.assign(slice.partition.regions(), {});
    if (target.references() > 0) {
        snapped_.update(target, slice.partition);
        measure_moments(slice.partition, target, moments_);
        for (std::size_t i = 0; i < moments_.size(); ++i)
            slice.surfaces[i].reference = estimate_fit(moments_[i], target.references(), target.lambda).reference;
    }
    fitter_.fit(target, effort, slice);
}

void RegionSearch::reroute(const SearchTarget& target, const RouterEffort& effort, RegionSlice& slice) {
    slice.partition.paint(labels_);
    const SlicePrice price(target, slice);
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
    snapped_.update(target, slice.partition);
    if (preset == Preset::fast && target.references() == 0) {
        estimate_borders(slice.partition, target, borders_);
    } else {
        price_borders(target, slice);
    }
    merger_.merge(target, 0.25, 2, borders_, slice.partition);
}

bool RegionSearch::absorb(const SearchTarget& target, const PursuitEffort& effort, RegionSlice& slice) {
    price_borders(target, slice);
    return absorber_.absorb(target, effort, fitter_.fitted(), borders_, fitter_.pursuit(), slice);
}

bool RegionSearch::search(SearchTarget& target, Preset preset, RegionSlice& slice) {
    const Effort& effort = kEfforts[static_cast<int>(preset)];
    const auto fits = [&] { return slice.partition.regions() <= max_regions(target.depth.width, target.depth.height); };
    if (target.rendered != nullptr) {
        weights_.resize(target.depth.width, target.depth.height);
        copy(target.weights, weights_.view());
        target.weights = weights_.view();
    }
    // Predictions join once the fresh regions are known. Earlier, small patches would merge across edges that the
    // prediction has only nearly right, and no later step can split them.
    snapped_.take_over(target);
    SearchTarget fresh = target;
    fresh.predictions = {};
    if (!find_patches(target.depth, target.step * effort.patch, labels_, slice.partition)) return false;
    estimate_borders(slice.partition, target, borders_);
    merger_.merge(fresh, effort.first_price, effort.price_growth, borders_, slice.partition);
    if (!fits()) return false;
    tracer_.trace(slice.partition, slice.contours);
    if (slice.contours.moves.size() > kFreeCracks + 2 * target.depth.area() / effort.least_run) return false;
    slice.bumps.clear();
    for (int round = 0; round < effort.rounds; ++round) {
        const PursuitEffort pursuit = round > 0 ? effort.pursuit : PursuitEffort{};
        fit(round > 0 ? target : fresh, pursuit, slice);
        for (int i = 0; round > 0 && i < effort.absorptions && absorb(target, pursuit, slice); ++i)
            fit(target, pursuit, slice);
        if (target.rendered != nullptr) {
            for (int i = 0; i < 3; ++i) {
                price_borders(round > 0 ? target : fresh, slice);
                if (!dissolve_regions(target, borders_, weights_, slice)) break;
                fit(round > 0 ? target : fresh, pursuit, slice);
            }
        }
        if (target.outlined && round + (preset == Preset::slow ? 2 : 1) >= effort.rounds) {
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

void RegionSearch::finish(const SearchTarget& target, int max_value, const RegionModels& models, Preset preset,
                          RegionSlice& slice) {
    const Effort& effort = kEfforts[static_cast<int>(preset)];
    tracer_.extend(slice.partition, slice.contours);
    painted_.resize(target.depth.width, target.depth.height);
    paint_slice(slice, {0, max_value, target.predictions, {}}, painted_.view());
    softening_search_.choose(target, slice.contours, painted_.view(), models.softening, effort.softening_sweeps,
                             slice.softnesses);
    if (effort.polish) fitter_.polish(target, effort.pursuit, max_value, slice);
    sort_bumps(slice.bumps);
}

}  // namespace segdepth

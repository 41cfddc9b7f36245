// SPDX-License-Identifier: LGPL-2.1-or-later
// Finds the regions, surfaces, bumps and softnesses for one slice, by improving each in turn.
#pragma once

#include <vector>

#include "base/preset.h"
#include "encoder/regions/contour_router.h"
#include "encoder/regions/region_absorber.h"
#include "encoder/regions/region_fitter.h"
#include "encoder/regions/region_merger.h"
#include "encoder/regions/snapped_predictions.h"
#include "encoder/regions/softening_search.h"
#include "format/regions/contours/contour_tracer.h"
#include "format/slice/region_slice.h"

namespace segdepth {

class RegionSearch {
public:
    // Finds the partition and a first fit, and may revise the target's weights and predictions. Fails if the
    // picture is too noisy for regions.
    bool search(SearchTarget& target, Preset preset, RegionSlice& slice);
    // Makes the slice ready for RegionSyntax. Its contours must hold the known strokes and no others.
    void finish(const SearchTarget& target, const RegionModels& models, Preset preset, RegionSlice& slice);

private:
    void measure(const SearchTarget& target, const Partition& partition);
    void merge(const SearchTarget& target, double first_price, double price_growth, Partition& partition);
    void fit(const SearchTarget& target, const PursuitEffort& effort, RegionSlice& slice);
    void reroute(const SearchTarget& target, const RouterEffort& effort, RegionSlice& slice);
    void price_borders(const SearchTarget& target, RegionSlice& slice);
    void merge_again(const SearchTarget& target, Preset preset, RegionSlice& slice);
    bool absorb(const SearchTarget& target, const PursuitEffort& effort, RegionSlice& slice);

    LabelPlane labels_;
    DepthPlane bands_;
    Plane<float> weights_;  // of a rendered target, as the search revises them
    std::vector<Border> borders_;
    std::vector<RegionMoments> moments_;
    SnappedPredictions snapped_;
    RegionAbsorber absorber_;
    RegionMerger merger_;
    ContourTracer tracer_;
    ContourRouter router_;
    RegionFitter fitter_;
    SofteningSearch softening_search_;
};

}  // namespace segdepth

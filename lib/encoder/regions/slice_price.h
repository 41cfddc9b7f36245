// SPDX-License-Identifier: LGPL-2.1-or-later
// Prices pixels by the surfaces and relief of a fitted slice.
#pragma once

#include <vector>

#include "encoder/regions/borders.h"
#include "encoder/regions/contour_band.h"
#include "encoder/regions/search_target.h"
#include "format/slice/region_slice.h"

namespace segdepth {

class SlicePrice final : public PixelPrice {
public:
    SlicePrice(const SearchTarget& target, const RegionSlice& slice);
    [[nodiscard]] float operator()(Point pixel, Label region, Point inside) const override;

    // Lowers the weights of the pixels that `labels` moves to another region, to what their error there truly costs.
    // Otherwise the fits would spend bits on errors that were just found harmless.
    void reweigh(const LabelPlane& labels, Plane<float>& weights) const;

private:
    [[nodiscard]] float value(Point pixel, Label region, Point inside) const;
    const SearchTarget& target_;
    const RegionSlice& slice_;
    float per_bit_;
};

// Hands each region to a larger neighbour if that neighbour's surface renders its pixels well enough. Rendered error
// stops growing with the depth error, which the weighted fits cannot know. False if nothing changed.
bool dissolve_regions(const SearchTarget& target, std::vector<Border>& borders, Plane<float>& weights,
                      RegionSlice& slice);

}  // namespace segdepth

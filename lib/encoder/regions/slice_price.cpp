// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/slice_price.h"

#include <algorithm>
#include <numeric>

#include "encoder/regions/region_merger.h"
#include "encoder/regions/rendered_error.h"

namespace segdepth {

namespace {

// The weight of a misplaced pixel's error against the bits of a contour. Tuned; renderers forgive part of it.
constexpr double kErrorWeight = 1.2;
constexpr double kRenderedErrorWeight = 0.9;

// No move costs nearly this many bits, and larger prices would drown the others in rounding.
constexpr float kHighestPrice = 200;

// The bits that dissolving a region saves count for more, since later fits mend part of the error that it adds.
constexpr float kDissolvingEagerness = 1.3F;

}  // namespace

SlicePrice::SlicePrice(const SearchTarget& target, const RegionSlice& slice)
    : target_(target),
      slice_(slice),
      per_bit_(static_cast<float>((target.rendered != nullptr ? kRenderedErrorWeight : kErrorWeight) / target.lambda)) {
}

float SlicePrice::value(Point pixel, Label region, Point inside) const {
    const Surface& surface = slice_.surfaces[region];
    float value = static_cast<float>(surface.polynomial.at(pixel.x, pixel.y)) + slice_.relief.at(region, pixel);
    if (surface.reference == 0) return value;
    // If the prediction has an edge between here and the region, snapping will move that edge onto the contour.
    const DepthView prediction = target_.predictions[surface.reference - 1];
    const int own = prediction(pixel.x, pixel.y);
    const int snapped = prediction(inside.x, inside.y);
    const int slope = 2 * (std::abs(pixel.x - inside.x) + std::abs(pixel.y - inside.y));
    return value + static_cast<float>(std::abs(own - snapped) > 1 + slope ? snapped : own);
}

void SlicePrice::reweigh(const LabelPlane& labels, Plane<float>& weights) const {
    for (int y = 0; y < labels.height(); ++y) {
        for (const Run& run : slice_.partition.row(y)) {
            for (int x = run.begin; x < run.end; ++x) {
                if (labels(x, y) == run.region) continue;
                const float depth = value({x, y}, labels(x, y), {x, y});
                const float difference = depth - static_cast<float>(target_.depth(x, y));
                weights(x, y) = std::min(weights(x, y), ((*target_.rendered)({x, target_.top + y}, depth) * 0.5F + 1) /
                                                            (difference * difference + 1));
            }
        }
    }
}

float SlicePrice::operator()(Point pixel, Label region, Point inside) const {
    const float value = this->value(pixel, region, inside);
    const float difference = value - static_cast<float>(target_.depth(pixel.x, pixel.y));
    const float weight = target_.weight(pixel);
    const float error = target_.rendered != nullptr && weight > 0
                            ? (*target_.rendered)(pixel + Point{0, target_.top}, value)
                            : difference * difference * weight;
    return std::min(error * per_bit_, kHighestPrice);
}

bool dissolve_regions(const SearchTarget& target, std::vector<Border>& borders, Plane<float>& weights,
                      RegionSlice& slice) {
    const int regions = slice.partition.regions();
    BorderGatherer().gather(regions, borders);
    for (Border& border : borders) {
        if (slice.shapes[border.a].area() > slice.shapes[border.b].area()) std::swap(border.a, border.b);
        border.rise = -(border.bits + kRegionBits) * kDissolvingEagerness;
        if (const int reference = slice.surfaces[border.b].reference; reference > 0)
            border.rise += static_cast<float>(border.benefits[reference - 1] / target.lambda);
    }
    std::stable_sort(borders.begin(), borders.end(), [](const Border& a, const Border& b) { return a.a < b.a; });
    std::vector<int> starts(regions + 1, 0);
    for (const Border& border : borders) ++starts[border.a + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());

    constexpr float kHopeless = 500;  // bits; no further pixels are priced for a border that has lost so many
    const SlicePrice price(target, slice);
    for (int y = 0; y < slice.partition.height(); ++y) {
        for (const Run& run : slice.partition.row(y)) {
            const auto own =
                std::span(borders).subspan(starts[run.region], starts[run.region + 1] - starts[run.region]);
            if (std::all_of(own.begin(), own.end(), [](const Border& border) { return border.rise > kHopeless; }))
                continue;
            float present = 0;
            for (int x = run.begin; x < run.end; ++x) present += price({x, y}, run.region, {x, y});
            for (Border& border : own) {
                if (border.rise > kHopeless) continue;
                border.rise -= present;
                for (int x = run.begin; x < run.end; ++x) border.rise += price({x, y}, border.b, {x, y});
            }
        }
    }

    std::erase_if(borders, [](const Border& border) { return border.rise >= 0; });
    std::stable_sort(borders.begin(), borders.end(), [](const Border& a, const Border& b) { return a.rise < b.rise; });
    std::vector<int> groups(regions);
    std::iota(groups.begin(), groups.end(), 0);
    std::vector<bool> grown(regions);
    for (const Border& border : borders) {
        if (groups[border.a] != border.a || groups[border.b] != border.b || grown[border.a]) continue;
        groups[border.a] = border.b;
        grown[border.b] = true;
    }
    LabelPlane labels;
    slice.partition.paint(labels);
    for (std::size_t i = 0; i < labels.area(); ++i) labels[i] = groups[labels[i]];
    price.reweigh(labels, weights);
    std::erase_if(slice.bumps, [&](const Bump& bump) {
        const Label owner = slice.owners(bump.centre.x, bump.centre.y);
        return groups[owner] != owner;
    });
    if (!borders.empty()) slice.partition.regroup(groups);
    return !borders.empty();
}

}  // namespace segdepth

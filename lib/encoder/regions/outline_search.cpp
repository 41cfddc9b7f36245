// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/outline_search.h"

#include <algorithm>
#include <numeric>

#include "encoder/regions/borders.h"
#include "encoder/regions/moments.h"
#include "format/regions/contours/contour_tracer.h"
#include "format/regions/surfaces/quantiser.h"

namespace segdepth {
namespace {

constexpr float kMeanBits = 8;  // of a region of the outline

struct Mass {
    double area = 0;
    double sum = 0;

    [[nodiscard]] double mean() const { return sum / area; }
    [[nodiscard]] double squares() const { return sum * mean(); }
    Mass operator+(const Mass& other) const { return {area + other.area, sum + other.sum}; }
};

std::vector<Mass> weigh(const Partition& partition, DepthView depth) {
    std::vector<Mass> masses(partition.regions());
    for (int y = 0; y < partition.height(); ++y) {
        for (const Run& run : partition.row(y)) {
            masses[run.region].area += run.end - run.begin;
            masses[run.region].sum +=
                std::accumulate(&depth(run.begin, y), &depth(run.begin, y) + (run.end - run.begin), 0.0);
        }
    }
    return masses;
}

// The bits that each border saves by waiting for the colour.
std::vector<Border> colour_savings(SearchTarget target, const Partition& partition) {
    Contours contours;
    LabelPlane labels;
    ContourTracer().trace(partition, contours);
    partition.paint(labels);
    std::vector<Border> guided;
    std::vector<Border> savings;
    measure_borders(labels, contours, target, guided);
    target.hints = target.hints.none();
    measure_borders(labels, contours, target, savings);
    for (const Border& border : guided) savings.push_back({border.a, border.b, -border.bits});
    return savings;
}

// Merges where that saves bits, cheapest first, until the preview has lost its share of the picture's contrast.
std::vector<int> group_regions(std::vector<Mass> masses, std::vector<Border> borders, double loss_share) {
    const int regions = static_cast<int>(masses.size());
    double budget = -std::accumulate(masses.begin(), masses.end(), Mass{}).squares();
    for (const Mass& mass : masses) budget += mass.squares();
    budget *= loss_share;

    std::vector<int> groups(regions);
    std::iota(groups.begin(), groups.end(), 0);
    const auto loss = [&](const Border& border) {
        return masses[border.a].squares() + masses[border.b].squares() -
               (masses[border.a] + masses[border.b]).squares();
    };
    const auto price = [&](const Border& border) { return loss(border) / (border.bits + kMeanBits); };
    BorderGatherer gatherer;
    std::vector<Border> candidates;
    do {
        gatherer.gather(regions, borders);
        candidates = borders;
        std::erase_if(candidates,
                      [&](const Border& border) { return border.bits + kMeanBits <= 0 || loss(border) >= budget; });
        std::stable_sort(candidates.begin(), candidates.end(),
                         [&](const Border& a, const Border& b) { return price(a) < price(b); });
        candidates.resize((candidates.size() + 7) / 8);
        std::vector<int> joined(regions);
        std::iota(joined.begin(), joined.end(), 0);
        std::vector<bool> touched(regions);
        for (const Border& border : candidates) {
            if (touched[border.a] || touched[border.b] || loss(border) >= budget) continue;
            touched[border.a] = touched[border.b] = true;
            budget -= loss(border);
            masses[border.a] = masses[border.a] + masses[border.b];
            joined[border.b] = border.a;
        }
        for (int& group : groups) group = joined[group];
        for (Border& border : borders) border = {joined[border.a], joined[border.b], border.bits};
    } while (!candidates.empty());
    return groups;
}

}  // namespace

Partition choose_outline(const SearchTarget& target, const Partition& whole) {
    Partition outline = whole;
    outline.regroup(group_regions(weigh(whole, target.depth), colour_savings(target, whole), target.outline_loss));
    return outline;
}

void find_outline(const SearchTarget& target, const Partition& whole, double step, RegionSlice& outline) {
    outline.partition = choose_outline(target, whole);
    outline.make_flat();
    const std::vector<Mass> masses = weigh(outline.partition, target.depth);
    for (std::size_t i = 0; i < masses.size(); ++i) {
        outline.surfaces[i].levels[0] =
            static_cast<int>(std::floor(masses[i].mean() / mean_step(step, masses[i].area, 0) + 0.5));
    }
}

void outline_as_predicted(int width, int height, RegionSlice& outline) {
    outline.partition.assign_whole(width, height);
    outline.make_flat();
    outline.surfaces[0].reference = 1;
}

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/papers/silhouettes/segment_search.h"

#include <algorithm>
#include <cstdlib>

#include "base/portable_math.h"
#include "format/papers/shared/segmentation.h"

namespace segdepth::methods {
namespace {

constexpr int kBisections = 9;
constexpr double kSmallestShare = 0.02;  // of a region of the average size

struct Grouping {
    std::vector<int> groups;
    int regions = 0;
};

// Joins two regions if the step between them exceeds the largest inside each by no more than scale / area.
// `links` rise in weight, which is the step.
Grouping group_zones(std::span<const RegionMean> zones, std::span<const Link> links, double scale, double least_area) {
    int regions = static_cast<int>(zones.size());
    UnionFind sets(regions);
    std::vector<double> areas(regions);
    std::vector<double> limits(regions);
    for (int zone = 0; zone < regions; ++zone) {
        areas[zone] = zones[zone].area;
        limits[zone] = scale / areas[zone];
    }
    const auto sweep = [&](auto joins) {
        for (const Link& link : links) {
            const int a = sets.root(link.a);
            const int b = sets.root(link.b);
            if (a == b || !joins(a, b, link.weight)) continue;
            const int root = sets.join(a, b);
            areas[root] = areas[a] + areas[b];
            limits[root] = link.weight + scale / areas[root];
            --regions;
        }
    };
    sweep([&](int a, int b, int step) { return step <= std::min(limits[a], limits[b]); });
    sweep([&](int a, int b, int /*step*/) { return std::min(areas[a], areas[b]) < least_area; });
    return {sets.groups(), regions};
}

}  // namespace

Partition oversegment(DepthView depth, int regions) {
    // Steps of zero come first and always join, so flat zones can stand in for pixels.
    Partition partition(depth);
    const std::vector<RegionMean> zones = measure_means(partition, depth);
    std::vector<Link> links = find_links(partition);
    const auto value = [&](int zone) { return static_cast<int>(zones[zone].sums[0] / zones[zone].area); };
    for (Link& link : links) link.weight = std::abs(value(link.a) - value(link.b));
    std::stable_sort(links.begin(), links.end(), [](const Link& a, const Link& b) { return a.weight < b.weight; });

    const double least_area = kSmallestShare * static_cast<double>(depth.area()) / regions;
    Grouping best;
    double low = 0;  // the scale lies between these powers of two
    double high = 32;
    for (int round = 0; round < kBisections; ++round) {
        const double middle = (low + high) / 2;
        Grouping trial = group_zones(zones, links, portable_exp2(middle), least_area);
        (trial.regions > regions ? low : high) = middle;
        if (round == 0 || std::abs(trial.regions - regions) < std::abs(best.regions - regions)) best = std::move(trial);
    }
    partition.regroup(best.groups);
    return partition;
}

}  // namespace segdepth::methods

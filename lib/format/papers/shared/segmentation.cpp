// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/papers/shared/segmentation.h"

#include <numeric>
#include <utility>

#include "format/papers/shared/region_graph.h"

namespace segdepth::methods {
namespace {

template <class T>
void add_channel(const Partition& partition, View<const T> plane, int channel, std::vector<RegionMean>& means) {
    for (int y = 0; y < plane.height; ++y) {
        for (const Run& run : partition.row(y)) {
            const std::int64_t sum = std::accumulate(plane.row(y) + run.begin, plane.row(y) + run.end, std::int64_t{0});
            means[run.region].sums[channel] += static_cast<double>(sum);
            if (channel == 0) means[run.region].area += run.end - run.begin;
        }
    }
}

// Merges every pair that costs no more than `limit` when its turn comes. Gives each region's new number.
std::vector<int> sweep(double limit, std::vector<RegionMean>& means, std::vector<Link>& links) {
    UnionFind sets(static_cast<int>(means.size()));
    for (const Link& link : links) {
        const int a = sets.root(link.a);
        const int b = sets.root(link.b);
        if (a != b && merging_cost(means[a], means[b]) <= limit) means[sets.join(a, b)] = means[a] + means[b];
    }
    std::vector<int> groups = sets.groups();
    int kept = 0;
    for (std::size_t region = 0; region < groups.size(); ++region) {
        if (groups[region] == kept) means[kept++] = means[region];
    }
    means.resize(kept);
    for (Link& link : links) link = {groups[link.a], groups[link.b], 0};
    tidy_links(links, kept);
    return groups;
}

// Strict order of cost is too slow from single pixels, and matters little there: sweeps take the first steps.
Segmentation segment_zones(Partition zones, std::vector<RegionMean> means) {
    std::vector<Link> links = find_links(zones);
    std::vector<std::vector<int>> sweeps;
    double limit = 2;
    while (means.size() > kMaxSeeds) {
        sweeps.push_back(sweep(limit, means, links));
        limit *= 1.5;
    }
    for (; sweeps.size() > 1; sweeps.pop_back()) {
        for (int& group : sweeps[sweeps.size() - 2]) group = sweeps.back()[group];
    }
    if (!sweeps.empty()) zones.regroup(sweeps[0]);
    return {std::move(zones), RegionGraph(std::move(means), links).merge_all()};
}

}  // namespace

std::vector<RegionMean> measure_means(const Partition& partition, const ColourPicture& colour) {
    std::vector<RegionMean> means(partition.regions());
    for (int channel = 0; channel < 3; ++channel) add_channel(partition, colour.planes[channel].view(), channel, means);
    return means;
}

std::vector<RegionMean> measure_means(const Partition& partition, DepthView depth) {
    std::vector<RegionMean> means(partition.regions());
    add_channel(partition, depth, 0, means);
    return means;
}

std::vector<int> Segmentation::groups(int regions) const {
    return groups_after(seeds.regions(), std::span(merges).first(seeds.regions() - regions));
}

Partition Segmentation::with_regions(int regions) const {
    Partition partition = seeds;
    partition.regroup(groups(regions));
    return partition;
}

Segmentation segment(const ColourPicture& colour) {
    LabelPlane packed(colour.luma().width(), colour.luma().height());
    for (std::size_t i = 0; i < packed.area(); ++i) {
        packed[i] = colour.planes[0][i] | colour.planes[1][i] << 8 | colour.planes[2][i] << 16;
    }
    Partition zones;
    zones.assign(packed.view());
    std::vector<RegionMean> means = measure_means(zones, colour);
    return segment_zones(std::move(zones), std::move(means));
}

Segmentation segment(DepthView depth) {
    Partition zones(depth);
    std::vector<RegionMean> means = measure_means(zones, depth);
    return segment_zones(std::move(zones), std::move(means));
}

std::vector<Segmentation> segment_views(const Guidance& guidance) {
    std::vector<Segmentation> views(guidance.format.views);
    guidance.pool.run(guidance.format.views, [&](int view) { views[view] = segment(guidance.colour[view]); });
    return views;
}

}  // namespace segdepth::methods

// SPDX-License-Identifier: LGPL-2.1-or-later
// Which regions touch, and how sequences of merges group them (format 11.3).
#pragma once

#include <span>
#include <vector>

#include "base/union_find.h"
#include "format/regions/contours/partition.h"

namespace segdepth::methods {

// Two neighbouring regions. The weights of links add up when their regions merge.
struct Link {
    int a = 0;
    int b = 0;
    int weight = 0;
};

// Leaves one link for each pair of different regions, with a < b, ordered by a and then by b.
void tidy_links(std::vector<Link>& links, int regions);

// A link's weight is the sum of weigh(vertex, direction) over the cracks between its regions.
template <class Weigh>
std::vector<Link> find_links(const Partition& partition, Weigh weigh) {
    std::vector<Link> links;
    for (int y = 0; y < partition.height(); ++y) {
        const std::span<const Run> row = partition.row(y);
        for (std::size_t i = 1; i < row.size(); ++i) {
            links.push_back({row[i - 1].region, row[i].region, weigh(Point{row[i].begin, y}, kSouth)});
        }
        if (y == 0) continue;
        partition.for_each_overlap(y, [&](const Run& upper, const Run& lower, int begin, int end) {
            if (upper.region == lower.region) return;
            int weight = 0;
            for (int x = begin; x < end; ++x) weight += weigh(Point{x, y}, kEast);
            links.push_back({upper.region, lower.region, weight});
        });
    }
    tidy_links(links, partition.regions());
    return links;
}

inline std::vector<Link> find_links(const Partition& partition) {
    return find_links(partition, [](Point, int) { return 0; });
}

// Merge i makes region `leaves` + i. Gives each leaf's group, numbered from 0 in the order of their first leaves.
std::vector<int> groups_after(int leaves, std::span<const Link> merges);

void add_cracks(const CrackMap& from, CrackMap& to);

// For each region of `fine`, the region of `coarse` that it is a part of.
std::vector<int> regions_holding(const Partition& fine, const Partition& coarse);

}  // namespace segdepth::methods

// SPDX-License-Identifier: LGPL-2.1-or-later
// Segments colour or depth by merging the regions whose means are most alike (format 11.4).
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "format/papers/shared/layer.h"
#include "format/papers/shared/links.h"

namespace segdepth::methods {

inline constexpr int kMaxSeeds = 8192;

// All sums are whole numbers, so the order of adding does not matter.
struct RegionMean {
    double area = 0;
    std::array<double, 3> sums{};

    RegionMean operator+(const RegionMean& other) const {
        return {area + other.area, {sums[0] + other.sums[0], sums[1] + other.sums[1], sums[2] + other.sums[2]}};
    }
};

// The weighted Euclidean distance between models (WEDM): each region's area times its mean's distance from the union's.
inline double merging_cost(const RegionMean& a, const RegionMean& b) {
    double squares = 0;
    for (int i = 0; i < 3; ++i) {
        const double difference = a.sums[i] * b.area - b.sums[i] * a.area;
        squares += difference * difference;
    }
    return 2 * std::sqrt(squares) / (a.area + b.area);
}

std::vector<RegionMean> measure_means(const Partition& partition, const ColourPicture& colour);
std::vector<RegionMean> measure_means(const Partition& partition, DepthView depth);

// At most kMaxSeeds regions, and the merges that lead from them to one.
struct Segmentation {
    Partition seeds;
    std::vector<Link> merges;

    // For 1 .. seeds.regions().
    [[nodiscard]] std::vector<int> groups(int regions) const;
    [[nodiscard]] Partition with_regions(int regions) const;
};

Segmentation segment(const ColourPicture& colour);
Segmentation segment(DepthView depth);
// Of each view's colour.
std::vector<Segmentation> segment_views(const Guidance& guidance);

}  // namespace segdepth::methods

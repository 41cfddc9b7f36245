// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/papers/merge/contrast_search.h"

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <numeric>
#include <utility>

namespace segdepth::methods {
namespace {

// Tells which merge first puts two leaves in one region. Hanging the smaller tree under the larger keeps paths short.
// UnionFind would not do: it shortens paths, and the times are written on them.
class MeetingTimes {
public:
    MeetingTimes(int leaves, std::span<const Link> merges) : parents_(leaves), times_(leaves, kNever) {
        std::vector<int> roots(leaves);
        std::iota(roots.begin(), roots.end(), 0);
        std::vector<int> sizes(leaves, 1);
        for (const Link& merge : merges) {
            int larger = roots[merge.a];
            int smaller = roots[merge.b];
            if (sizes[larger] < sizes[smaller]) std::swap(larger, smaller);
            parents_[smaller] = larger;
            times_[smaller] = static_cast<int>(roots.size()) - leaves;
            sizes[larger] += sizes[smaller];
            roots.push_back(larger);
        }
    }

    // Of two different leaves, which the merges do join.
    [[nodiscard]] int operator()(int a, int b) const {
        int time = 0;
        while (a != b) {
            if (times_[a] > times_[b]) std::swap(a, b);
            time = times_[a];
            a = parents_[a];
        }
        return time;
    }

private:
    static constexpr int kNever = std::numeric_limits<int>::max();
    std::vector<int> parents_;
    std::vector<int> times_;
};

// A leaf's sum of contrasts, and for each union what it has beyond its parts' sums.
std::vector<double> contrast_gains(const Partition& leaves, std::span<const Link> merges, DepthView depth, int radius) {
    const MeetingTimes meeting(leaves.regions(), merges);
    LabelPlane labels;
    leaves.paint(labels);
    std::vector<double> gains(leaves.regions() + merges.size(), 0);
    std::vector<std::pair<int, int>> later;  // a merge, and a contrast that it brings into the pixel's region
    for (int y = 0; y < depth.height; ++y) {
        for (int x = 0; x < depth.width; ++x) {
            int contrast = 0;
            later.clear();
            for (int v = std::max(y - radius, 0); v <= std::min(y + radius, depth.height - 1); ++v) {
                for (int u = std::max(x - radius, 0); u <= std::min(x + radius, depth.width - 1); ++u) {
                    const int difference = std::abs(depth(u, v) - depth(x, y));
                    if (difference <= contrast) continue;
                    if (labels(u, v) == labels(x, y)) {
                        contrast = difference;
                    } else {
                        later.emplace_back(meeting(labels(x, y), labels(u, v)), difference);
                    }
                }
            }
            gains[labels(x, y)] += contrast;
            std::sort(later.begin(), later.end());
            for (const auto& [merge, difference] : later) {
                if (difference <= contrast) continue;
                gains[leaves.regions() + merge] += difference - contrast;
                contrast = difference;
            }
        }
    }
    return gains;
}

}  // namespace

std::vector<double> contrast_along(const Partition& leaves, std::span<const Link> merges, DepthView depth,
                                   int max_value, int radius) {
    std::vector<double> sums = contrast_gains(leaves, merges, depth, radius);
    std::vector<double> areas(sums.size(), 0);
    for (int y = 0; y < leaves.height(); ++y) {
        for (const Run& run : leaves.row(y)) areas[run.region] += run.end - run.begin;
    }
    const auto mean = [&](int region) { return sums[region] / areas[region] / max_value; };
    int regions = leaves.regions();
    double total = 0;
    for (int leaf = 0; leaf < regions; ++leaf) total += mean(leaf);
    std::vector<double> contrast{1 - total / regions};
    int made = regions;
    for (const Link& merge : merges) {
        sums[made] += sums[merge.a] + sums[merge.b];
        areas[made] = areas[merge.a] + areas[merge.b];
        total += mean(made++) - mean(merge.a) - mean(merge.b);
        contrast.push_back(1 - total / --regions);
    }
    return contrast;
}

int merges_above(std::span<const double> contrast, double threshold) {
    const auto below = std::find_if(contrast.begin(), contrast.end(), [&](double value) { return value < threshold; });
    return std::max(static_cast<int>(below - contrast.begin()) - 1, 0);
}

}  // namespace segdepth::methods

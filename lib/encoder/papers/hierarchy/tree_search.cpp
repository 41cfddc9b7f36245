// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/papers/hierarchy/tree_search.h"

#include <algorithm>

#include "format/papers/shared/region_graph.h"

namespace segdepth::methods {
namespace {

struct PlaneModel {
    PlaneModel(const PlaneMoments& sums, double focal_length)
        : moments(sums), focal(focal_length), error(sums.error(sums.codable(sums.least_squares(), focal))) {}
    PlaneModel operator+(const PlaneModel& other) const { return {moments + other.moments, focal}; }

    PlaneMoments moments;
    double focal;
    double error;
};

// Two regions are alike if one plane serves both nearly as well as their own.
double merging_cost(const PlaneModel& a, const PlaneModel& b) { return (a + b).error - a.error - b.error; }

// Each node's points, which lie together once the leaves are put in the order of the tree.
class NodePoints {
public:
    NodePoints(const PointSets& leaves, std::span<const Link> merges) : points_(leaves.points.size()) {
        for (int leaf = 0; leaf < leaves.sets(); ++leaf) counts_.push_back(static_cast<int>(leaves[leaf].size()));
        for (const Link& merge : merges) counts_.push_back(counts_[merge.a] + counts_[merge.b]);
        firsts_.assign(counts_.size(), -1);
        int placed = 0;
        for (int node = static_cast<int>(counts_.size()) - 1; node >= 0; --node) {
            if (firsts_[node] < 0) firsts_[node] = std::exchange(placed, placed + counts_[node]);
            if (node < leaves.sets()) {
                std::copy(leaves[node].begin(), leaves[node].end(), points_.begin() + firsts_[node]);
            } else {
                const Link& merge = merges[node - leaves.sets()];
                firsts_[merge.a] = firsts_[node];
                firsts_[merge.b] = firsts_[node] + counts_[merge.a];
            }
        }
    }

    std::span<const ScenePoint> operator[](int node) const {
        return std::span(points_).subspan(firsts_[node], counts_[node]);
    }

private:
    std::vector<ScenePoint> points_;
    std::vector<int> counts_;
    std::vector<int> firsts_;
};

}  // namespace

// Costs add over the tree, so each node's best follows from its children's.
std::vector<int> optimal_cut(std::span<const Link> merges, std::span<const double> costs, double contour_cost) {
    const int nodes = static_cast<int>(costs.size());
    const int leaves = nodes - static_cast<int>(merges.size());
    std::vector<double> best(costs.begin(), costs.end());
    for (int node = leaves; node < nodes; ++node) {
        const Link& merge = merges[node - leaves];
        best[node] = std::min(costs[node], best[merge.a] + best[merge.b] + contour_cost * merge.weight);
    }
    std::vector<int> holders(nodes, -1);
    for (int node = nodes - 1; node >= 0; --node) {
        if (holders[node] < 0 && !(best[node] < costs[node])) holders[node] = node;
        if (node >= leaves) holders[merges[node - leaves].a] = holders[merges[node - leaves].b] = holders[node];
    }
    return holders;
}

PlaneGroups group_into_planes(const PointSets& leaves, const ViewGeometry& geometry, std::span<const Link> links,
                              const TreeSettings& settings) {
    const double focal = geometry.camera().intrinsics.fx;
    std::vector<PlaneModel> models;
    models.reserve(leaves.sets());
    for (int leaf = 0; leaf < leaves.sets(); ++leaf) models.emplace_back(PlaneMoments(leaves[leaf]), focal);
    RegionGraph graph(std::move(models), links, settings.contour_cost);
    const std::vector<Link> merges = graph.merge_all();

    const int nodes = leaves.sets() + static_cast<int>(merges.size());
    const NodePoints points(leaves, merges);
    std::vector<ScenePlane> planes(nodes);
    std::vector<double> costs(nodes);
    for (int node = 0; node < nodes; ++node) {
        const PlaneMoments& moments = graph.model(node).moments;
        planes[node] = moments.codable(fit_plane(points[node], settings.ransac), focal);
        costs[node] = moments.error(planes[node]) + settings.plane_cost;
    }

    const std::vector<int> holders = optimal_cut(merges, costs, settings.contour_cost);
    std::vector<int> numbers(nodes, -1);
    PlaneGroups result;
    for (int leaf = 0; leaf < leaves.sets(); ++leaf) {
        int& number = numbers[holders[leaf]];
        if (number < 0) {
            number = static_cast<int>(result.planes.size());
            result.planes.push_back(planes[holders[leaf]]);
        }
        result.groups.push_back(number);
    }
    return result;
}

}  // namespace segdepth::methods

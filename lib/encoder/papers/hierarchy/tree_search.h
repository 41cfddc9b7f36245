// SPDX-License-Identifier: LGPL-2.1-or-later
// A binary partition tree of planes, and its best cut in rate and distortion.
#pragma once

#include <span>
#include <vector>

#include "encoder/papers/hierarchy/plane_search.h"
#include "format/papers/shared/links.h"

namespace segdepth::methods {

// Merge i makes node `leaves` + i. A node kept whole costs its entry in `costs`; one that is split costs its
// children's and `contour_cost` for each unit of its merge's weight. Gives for each node the one in the cheapest cut
// that holds it, or -1 above the cut.
std::vector<int> optimal_cut(std::span<const Link> merges, std::span<const double> costs, double contour_cost);

struct TreeSettings {
    RansacSettings ransac;
    double plane_cost = 0;    // lambda times the bits of a plane,
    double contour_cost = 0;  // and of one crack of a chain
};

struct PlaneGroups {
    std::vector<int> groups;  // of each leaf, numbered from 0
    std::vector<ScenePlane> planes;
};

// A link's weight counts the cracks between its leaves that would need a chain.
PlaneGroups group_into_planes(const PointSets& leaves, const ViewGeometry& geometry, std::span<const Link> links,
                              const TreeSettings& settings);

}  // namespace segdepth::methods

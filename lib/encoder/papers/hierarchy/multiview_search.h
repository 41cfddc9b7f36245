// SPDX-License-Identifier: LGPL-2.1-or-later
// Lets the regions of several views share planes, through one hierarchy in a reference view.
#pragma once

#include <span>
#include <vector>

#include "encoder/papers/hierarchy/tree_search.h"
#include "format/papers/shared/layer.h"

namespace segdepth::methods {

struct ViewRegions {
    CrackMap colour;
    Partition partition;
    std::vector<ScenePlane> planes;  // of each region, not yet quantised
};

// Links whose weight counts the cracks that are not the colour's.
std::vector<Link> chain_links(const Partition& partition, const CrackMap& colour);

// Merges regions of the views, and gives those that later views share a plane that suits all. The format must have
// cameras. A region of which the reference view sees less than half is occluded, and stays as it is.
void share_planes(const Guidance& guidance, DepthView depth, int reference, const TreeSettings& settings,
                  std::span<ViewRegions> views);

}  // namespace segdepth::methods

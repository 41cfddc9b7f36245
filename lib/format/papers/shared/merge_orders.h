// SPDX-License-Identifier: LGPL-2.1-or-later
// Steers colour merging towards a wanted partition with one order for each pair that it offers (format 11.5).
#pragma once

#include <span>
#include <vector>

#include "format/papers/shared/segmentation.h"

namespace segdepth::methods {

struct MergeOrders {
    std::vector<bool> prevented;  // the paper's list of non-merging orders
    std::vector<int> groups;      // the final region of each initial one
};

// A writer gives each region's final one in `wanted`, numbered from 0; these must be connected. A reader gives none.
// Regions whose link has weight are known to stay apart, as are those with parts that an earlier order kept apart:
// their orders are in the list, but take no bits.
template <class Coder>
MergeOrders code_merge_orders(Coder& coder, std::vector<RegionMean> colours, std::span<const Link> links,
                              std::span<const int> wanted);

}  // namespace segdepth::methods

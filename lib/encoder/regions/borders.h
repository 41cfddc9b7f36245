// SPDX-License-Identifier: LGPL-2.1-or-later
// Which regions touch, and what the contour between them costs.
#pragma once

#include <vector>

#include "encoder/regions/search_target.h"
#include "format/regions/contours/partition.h"
#include "format/regions/surfaces/surface_syntax.h"

namespace segdepth {

struct Border {
    int a;  // the two regions; after gathering, a < b
    int b;
    float bits;
    float contrast = 0;                            // the sum of the steps across it in the source
    float rise = -1;                               // the merger's cached cost of removing it; negative when unknown
    std::array<float, kMaxReferences> benefits{};  // how far snapping to it lowers each prediction's error
};

// From the steps in the source, for contours that have yet to be smoothed. `surcharge` is in bits for each crack.
void estimate_borders(const Partition& partition, const SearchTarget& target, float surcharge,
                      std::vector<Border>& borders);
// From the contour network, for contours as they stand.
void measure_borders(const LabelPlane& labels, const Contours& contours, const SearchTarget& target,
                     std::vector<Border>& borders);

// Leaves one border for each pair of distinct regions.
class BorderGatherer {
public:
    void gather(int regions, std::vector<Border>& borders);

private:
    std::vector<Border> sorted_;
    std::vector<int> places_;
};

}  // namespace segdepth

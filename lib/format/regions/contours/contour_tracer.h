// SPDX-License-Identifier: LGPL-2.1-or-later
// Cuts a partition's cracks into strokes, in the order that the syntax wants them (format 4.6).
#pragma once

#include <vector>

#include "format/regions/contours/cracks.h"
#include "format/regions/contours/partition.h"

namespace segdepth {

class ContourTracer {
public:
    void trace(const Partition& partition, Contours& contours) {
        contours.clear();
        extend(partition, contours);
    }
    // The strokes so far become known ones. `partition` must have all their cracks.
    void extend(const Partition& partition, Contours& contours);

private:
    void follow(Point start, int move, bool island, Contours& contours);
    [[nodiscard]] int straightest_branch(Point at, unsigned branches, std::span<const std::uint8_t> moves) const;

    CrackMap wanted_;
    CrackMap drawn_;
    std::vector<Point> queue_;
};

}  // namespace segdepth

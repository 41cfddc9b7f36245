// SPDX-License-Identifier: LGPL-2.1-or-later
// What is known about a contour before it is coded: the edge in a predicted picture, and the colour (format 4.3).
#pragma once

#include "base/plane.h"
#include "format/regions/contours/colour_edges.h"
#include "format/regions/contours/cracks.h"
#include "format/regions/contours/patch_kernels.h"
#include "format/tables/region_tables.h"

namespace segdepth {

// A patch with this many pixels between its extremes shows a slope, which predicts no contour.
inline constexpr int kSlopePixels = 12;

// At one vertex.
struct Hint {
    Patch patch;
    int predicted = -1;  // one bit for each direction, as in CrackMap; -1 without a prediction
    const ColourEdges* colour = nullptr;
    Point in_colour;

    [[nodiscard]] bool predicts(int direction) const { return predicted > 0 && (predicted >> direction & 1) != 0; }
};

struct ContourHints {
    DepthView prediction;
    const ColourEdges* colour = nullptr;             // of the whole view
    int top = 0;                                     // the slice's first row in it
    const RegionTables* tables = &region_tables(1);  // those of the stream's version
    const PatchKernels* kernels = &patch_kernels();

    // Those of a base layer's key picture.
    [[nodiscard]] ContourHints none() const { return {{}, nullptr, 0, tables, kernels}; }

    // Found on demand, since strokes visit few vertices.
    [[nodiscard]] Hint at(Point vertex) const { return at(vertex, patch_at(vertex)); }
    // In two steps, for a search that comes to a vertex several times.
    [[nodiscard]] Patch patch_at(Point vertex) const {
        return prediction.empty() ? Patch{} : kernels->look_around(prediction, vertex);
    }
    [[nodiscard]] Hint at(Point vertex, Patch patch) const {
        Hint hint{patch, -1, colour, vertex + Point{0, top}};
        if (prediction.empty()) return hint;
        const std::uint64_t below = hint.patch.high ^ hint.patch.high << 8;
        const std::uint64_t beside = hint.patch.high ^ hint.patch.high << 1;
        hint.predicted = static_cast<int>((below >> 36 & 1) << kEast | (beside >> 36 & 1) << kSouth |
                                          (below >> 35 & 1) << kWest | (beside >> 28 & 1) << kNorth);
        if (hint.patch.between >= kSlopePixels) hint.predicted = 0;
        return hint;
    }
};

}  // namespace segdepth

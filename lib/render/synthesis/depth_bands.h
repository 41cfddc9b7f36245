// SPDX-License-Identifier: LGPL-2.1-or-later
// Draws a view's depth into a band of the target's rows. Keeping the nearest does not depend on the order of drawing.
//
// The square between four samples of one surface is drawn as its bounding box, which leaves no cracks; the colour is
// fetched from exact positions afterwards. Samples at a tear or a border are drawn one by one. In an exact view
// all are, and the squares, at their farthest corner's depth, only close the cracks between them.
#pragma once

#include "render/synthesis/lens_geometry.h"

namespace segdepth {

struct DepthBand {
    View<float> target;  // the whole picture
    int top;
    int bottom;

    [[nodiscard]] ClipBand clip() const {
        return {static_cast<float>(target.width), static_cast<float>(top), static_cast<float>(bottom)};
    }
    void cover(int left, int right, int first_row, int end_row, float nearness) const {
        for (int y = first_row; y < end_row; ++y) {
            for (int x = left; x < right; ++x) target(x, y) = std::max(target(x, y), nearness);
        }
    }
};

ProjectionMatrix projection_of(const Reprojection& geometry);

inline ProjectedRow rows_from(Plane<float>& storage, int first) {
    return {storage.row(first), storage.row(first + 1), storage.row(first + 2)};
}

inline float farthest_corner(const ProjectedRow& upper, const ProjectedRow& lower, int x) {
    return std::min({upper.nearness[x], upper.nearness[x + 1], lower.nearness[x], lower.nearness[x + 1]});
}

// `nearness` stands in for the view's own.
void draw_between_pinholes(const WarpSource& view, View<const float> nearness, const DepthBand& band);
void draw_through_lens(const WarpSource& view, View<const float> nearness, const RayTable& rays, const LensMap& map,
                       const DepthBand& band);

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
// The sum of each region's bumps, at the centres of the cells around it (format 6.3).
#pragma once

#include <span>
#include <vector>

#include "format/regions/relief/bump.h"

namespace segdepth {

class Relief {
public:
    struct Grid {
        Box cells;  // empty for a region without bumps
        std::ptrdiff_t stride = 0;
        std::ptrdiff_t first = 0;
    };

    void assign(std::span<const Bump> bumps, const LabelPlane& owners, std::span<const RegionShape> shapes,
                double step);

    [[nodiscard]] const Grid& grid(int region) const { return grids_[region]; }
    [[nodiscard]] const float* cell(const Grid& grid, int x, int y) const {
        return heights_.data() + offset(grid, x, y);
    }
    [[nodiscard]] float height(std::ptrdiff_t bump) const { return bump_heights_[bump]; }
    // Interpolated at any pixel, also outside the region, for the encoder's searches.
    [[nodiscard]] float at(int region, Point pixel) const {
        const Grid& grid = grids_[region];
        if (grid.cells.empty()) return 0;
        const int x = std::clamp(pixel.x - 2, grid.cells.left * kCell, (grid.cells.right - 1) * kCell - 1);
        const int y = std::clamp(pixel.y - 2, grid.cells.top * kCell, (grid.cells.bottom - 1) * kCell - 1);
        const float* upper = cell(grid, x >> 2, y >> 2);
        const float* lower = upper + grid.stride;
        const float left = upper[0] + fraction(y) * (lower[0] - upper[0]);
        const float right = upper[1] + fraction(y) * (lower[1] - upper[1]);
        return left + fraction(x) * (right - left);
    }

    // How far pixel 2 + `position` lies from one cell centre to the next.
    static float fraction(int position) { return static_cast<float>(2 * (position & 3) + 1) / 8; }

private:
    static std::ptrdiff_t offset(const Grid& grid, int x, int y) {
        return grid.first + (y - grid.cells.top) * grid.stride + (x - grid.cells.left);
    }

    std::vector<Grid> grids_;
    std::vector<float> heights_;
    std::vector<float> bump_heights_;
};

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/relief/relief.h"

#include "base/error.h"
#include "format/regions/relief/window_kernels.h"

namespace segdepth {

void Relief::assign(std::span<const Bump> bumps, const LabelPlane& owners, std::span<const RegionShape> shapes,
                    double step) {
    const auto slice_cells = static_cast<std::int64_t>(owners.area());
    grids_.assign(shapes.size(), {});
    std::int64_t size = 0;
    std::int64_t covered = 0;
    for (const Bump& bump : bumps) {
        const Label region = owners(bump.centre.x, bump.centre.y);
        Grid& grid = grids_[region];
        if (grid.cells.empty()) {
            grid.cells = cells_around(shapes[region].box);
            grid.stride = grid.cells.width() + kWindowOverrun;
            grid.first = size;
            size += grid.stride * grid.cells.height();
        }
        const Box box = bump.support().within(grid.cells);
        covered += std::int64_t{box.width()} * box.height();
    }
    check_stream(size <= max_relief_cells(slice_cells) && covered <= max_bump_cells(slice_cells), "too much relief");

    heights_.assign(size, 0);
    bump_heights_.clear();
    const WindowKernels& kernels = window_kernels();
    for (const Bump& bump : bumps) {
        const Grid& grid = grids_[owners(bump.centre.x, bump.centre.y)];
        const Box box = bump.support().within(grid.cells);
        bump_heights_.push_back(level_value(bump.level) * bump_unit(bump, owners, grid.cells, step));
        kernels.add_outer(
            heights_.data() + offset(grid, box.left, box.top),
            {box.width(), box.height(), grid.stride, bump_profile(bump.shape.x) + (box.left - bump.centre.x),
             bump_profile(bump.shape.y) + (box.top - bump.centre.y)},
            bump_heights_.back());
    }
}

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
// The smooth residual is a sum of bumps, each confined to the region that holds its centre (format 6.1).
// Bumps live on a grid of cells, so that finding and adding them costs a sixteenth of what pixels would.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "base/cells.h"
#include "format/regions/contours/partition.h"
#include "format/regions/surfaces/basis.h"

namespace segdepth {

inline constexpr int kLargestScale = 7;

// Along one axis a bump of scale s reaches 2^s - 1 cells from its centre, which lies on a grid of this spacing.
inline int bump_reach(int scale) { return (1 << scale) - 1; }
inline int bump_spacing(int scale) { return 1 << std::max(scale - 1, 0); }

// The height at -reach .. reach from the returned pointer, followed by zeros for a kernel to overrun.
const float* bump_profile(int scale);
// Its squares as whole numbers, so that the order of their sum does not matter.
inline constexpr int kSquareUnit = 256;
const std::int32_t* bump_squares(int scale);

struct BumpShape {
    int x = 0;  // scales
    int y = 0;

    [[nodiscard]] int tier() const { return std::max({x, y, 1}); }
    bool operator==(const BumpShape&) const = default;
};

// The shapes of one tier, in the order of their symbols.
inline constexpr int kMostShapes = 7;
inline int shapes_in_tier(int tier) { return tier == 1 ? 4 : tier == 2 ? 5 : kMostShapes; }
inline BumpShape shape_in_tier(int tier, int symbol) {
    if (tier == 1 && symbol == 3) return {0, 0};
    const int narrow = tier - (symbol + 1) / 2;
    return symbol % 2 == 1 ? BumpShape{tier, narrow} : BumpShape{narrow, tier};
}

struct Bump {
    Point centre;  // a cell
    BumpShape shape;
    int level = 0;  // never 0 in a stream

    [[nodiscard]] Box support() const {
        return {centre.x - bump_reach(shape.x), centre.y - bump_reach(shape.y), centre.x + bump_reach(shape.x) + 1,
                centre.y + bump_reach(shape.y) + 1};
    }
};

// No small level is worth its position, so the first one stands well away from zero.
inline constexpr float kBumpOffset = 0.5F;
inline float level_value(int level) { return static_cast<float>(level) + (level > 0 ? kBumpOffset : -kBumpOffset); }

inline Box cells_of(const Box& pixels) {
    return {pixels.left / kCell, pixels.top / kCell, cells_for(pixels.right), cells_for(pixels.bottom)};
}

// The cells on which a region's bumps are summed: those it touches, and a margin.
inline Box cells_around(const Box& pixels) {
    constexpr int kMargin = 2;
    const Box cells = cells_of(pixels);
    return {cells.left - kMargin, cells.top - kMargin, cells.right + kMargin, cells.bottom + kMargin};
}

// What bounds a decoder's time and memory, for a slice of so many cells (format 6.3).
inline std::int64_t max_bumps(std::int64_t cells) { return 16 + cells; }
inline std::int64_t max_relief_cells(std::int64_t cells) { return 4096 + 24 * cells; }
inline std::int64_t max_bump_cells(std::int64_t cells) { return 65536 + 512 * cells; }

// Each cell belongs to the region of its pixel (2, 2), or of the nearest one in the slice.
void find_cell_owners(const Partition& partition, LabelPlane& owners);

// The height of a bump at level value 1: `step`, over the norm of its part on the cells of its region.
// `cells` is a box that holds all of those.
float bump_unit(const Bump& bump, const LabelPlane& owners, const Box& cells, double step);

}  // namespace segdepth

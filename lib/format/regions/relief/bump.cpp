// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/relief/bump.h"

#include <cmath>

#include "format/regions/relief/window_kernels.h"

namespace segdepth {
namespace {

constexpr int kCentre = 1 << kLargestScale;

}  // namespace

const float* bump_profile(int scale) {
    static const auto profiles = [] {
        std::array<std::array<float, 2 * kCentre + kWindowOverrun>, kLargestScale + 1> table{};
        for (int s = 0; s <= kLargestScale; ++s) {
            for (int i = -bump_reach(s); i <= bump_reach(s); ++i) {
                const double rest = 1 - static_cast<double>(i * i) / (1 << 2 * s);
                table[s][kCentre + i] = static_cast<float>(rest * rest);
            }
        }
        return table;
    }();
    return profiles[scale].data() + kCentre;
}

void find_cell_owners(const Partition& partition, LabelPlane& owners) {
    owners.resize(cells_for(partition.width()), cells_for(partition.height()));
    for (int y = 0; y < owners.height(); ++y) {
        Label* row = owners.row(y);
        for (const Run& run : partition.row(std::min(y * kCell + 2, partition.height() - 1))) {
            const int end = run.end == partition.width() ? owners.width() : (run.end + 1) / kCell;
            std::fill(row + (run.begin + 1) / kCell, row + end, run.region);
        }
    }
}

const std::int32_t* bump_squares(int scale) {
    static const auto squares = [] {
        std::array<std::array<std::int32_t, 2 * kCentre>, kLargestScale + 1> table{};
        for (int s = 0; s <= kLargestScale; ++s) {
            for (int i = -bump_reach(s); i <= bump_reach(s); ++i) {
                const double height = bump_profile(s)[i];
                table[s][kCentre + i] = static_cast<std::int32_t>(height * height * kSquareUnit);
            }
        }
        return table;
    }();
    return squares[scale].data() + kCentre;
}

float bump_unit(const Bump& bump, const LabelPlane& owners, const Box& cells, double step) {
    const Box box = bump.support().within(cells).within({0, 0, owners.width(), owners.height()});
    const Label region = owners(bump.centre.x, bump.centre.y);
    const std::int64_t energy =
        window_kernels().sum_where_equal(owners.row(box.top) + box.left, owners.width(), region, box.width(),
                                         box.height(), bump_squares(bump.shape.x) + (box.left - bump.centre.x),
                                         bump_squares(bump.shape.y) + (box.top - bump.centre.y));
    return static_cast<float>(step * kSquareUnit / kCell / std::sqrt(static_cast<double>(energy)));
}

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
#include <cmath>
#include <vector>

#include "render/synthesis/depth_bands.h"

namespace segdepth {
namespace {

class PinholeDrawer {
public:
    PinholeDrawer(const WarpSource& view, View<const float> nearness, const DepthBand& band)
        : projection_(projection_of(view.forwards)),
          step_(view.edge_step()),
          opening_{std::max(step_, 1 / std::max(view.gain_x, 1e-30F)),
                   std::max(step_, 1 / std::max(view.gain_y, 1e-30F))},
          exact_(view.exact),
          nearness_(nearness),
          band_(band),
          clip_(band.clip()),
          points_(nearness.width, 6),
          boxes_(nearness.width, 4),
          means_(nearness.width) {}

    void draw() {
        const int last = nearness_.width - 1;
        for (int y = 0; y < nearness_.height; ++y) {
            warp_kernels().project_row(nearness_.row(y), nearness_.width, y, projection_, points(y));
            const int stride = exact_ || y == 0 || y == nearness_.height - 1 ? 1 : std::max(last, 1);
            for (int x = 0; x <= last; x += stride) draw_point(x, y);
            if (y > 0) draw_cells(y);
        }
    }

private:
    ProjectedRow points(int y) { return rows_from(points_, 3 * (y & 1)); }

    void draw_cells(int y) {
        const int count = nearness_.width - 1;
        const CellRow cells{boxes_.row(0), boxes_.row(1), boxes_.row(2), boxes_.row(3), means_.data()};
        warp_kernels().bound_cells({nearness_.row(y - 1), nearness_.row(y)}, {points(y - 1), points(y)}, count, step_,
                                   clip_, cells);
        for (int x = 0; x < count; ++x) {
            if (cells.nearness[x] != kNoDepth) {
                band_.cover(cells.left[x], cells.right[x], cells.top[x], cells.bottom[x],
                            exact_ ? farthest_corner(points(y - 1), points(y), x) : cells.nearness[x]);
                continue;
            }
            for (int corner = 0; corner < 4 && !exact_; ++corner) draw_point(x + (corner & 1), y - (corner >> 1));
        }
    }

    // The projection's derivative turns the sample's reach on each side into target pixels.
    void draw_point(int x, int y) {
        const ProjectedRow row = points(y);
        if (row.nearness[x] == kNoDepth) return;
        const float own = nearness_(x, y);
        const std::array<float, 4>& z = projection_[2];
        const float scale = 1 / (z[0] * static_cast<float>(x) + z[1] * static_cast<float>(y) + z[2] + z[3] * own);
        const auto reach = [&](int dx, int dy) {
            if (exact_) return 0.5F * scale;
            return reach_towards(nearness_.clamped(x + dx, y + dy), own, nearness_.clamped(x - dx, y - dy),
                                 opening_[dx != 0 ? 0 : 1]) *
                   scale;
        };
        const std::array<float, 4> sides{-reach(-1, 0), reach(1, 0), -reach(0, -1), reach(0, 1)};
        const auto span = [&](const std::array<float, 4>& axis, float at, float low, float high) {
            const float across = axis[0] - at * z[0];
            const float down = axis[1] - at * z[1];
            const float from =
                at + std::min(across * sides[0], across * sides[1]) + std::min(down * sides[2], down * sides[3]);
            const float to =
                at + std::max(across * sides[0], across * sides[1]) + std::max(down * sides[2], down * sides[3]);
            const auto pixel = [=](float position) {
                return static_cast<int>(std::ceil(std::clamp(position, low, high)));
            };
            return to - from <= kLargestBox ? std::array{pixel(from), pixel(to)} : std::array{0, 0};
        };
        const auto [top, bottom] = span(projection_[1], row.y[x], clip_.top, clip_.bottom);
        if (top == bottom) return;
        const auto [left, right] = span(projection_[0], row.x[x], 0, clip_.width);
        band_.cover(left, right, top, bottom, row.nearness[x]);
    }

    ProjectionMatrix projection_;
    float step_;
    std::array<float, 2> opening_;  // the step at which a tear opens, across and down; one along the motion never does
    bool exact_;
    View<const float> nearness_;
    DepthBand band_;
    ClipBand clip_;
    Plane<float> points_;  // of the last two rows
    Plane<int> boxes_;
    std::vector<float> means_;
};

}  // namespace

ProjectionMatrix projection_of(const Reprojection& geometry) {
    ProjectionMatrix projection{};
    for (int i = 0; i < 3; ++i) {
        for (int j = 0; j < 3; ++j) projection[i][j] = narrowed(geometry.homography[i][j]);
        projection[i][3] = narrowed(geometry.parallax[i]);
    }
    return projection;
}

void draw_between_pinholes(const WarpSource& view, View<const float> nearness, const DepthBand& band) {
    PinholeDrawer(view, nearness, band).draw();
}

}  // namespace segdepth

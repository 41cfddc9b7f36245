// SPDX-License-Identifier: LGPL-2.1-or-later
#include <cmath>
#include <numbers>
#include <vector>

#include "render/synthesis/depth_bands.h"

namespace segdepth {
namespace {

using Corners = std::array<float, 4>;

class LensDrawer {
public:
    LensDrawer(const WarpSource& view, View<const float> nearness, const RayTable& rays, const LensMap& map,
               const DepthBand& band)
        : nearness_(nearness),
          rays_(rays),
          map_(map),
          band_(band),
          step_(view.edge_step()),
          exact_(view.exact),
          wraps_(wraps_around(*view.camera)),
          columns_(nearness.width + (wraps_ ? 1 : 0)),
          own_(columns_, 2),
          points_(columns_, 6),
          loose_(columns_, 2),
          boxes_(columns_, 4),
          means_(columns_) {}

    void draw() {
        for (int y = 0; y < nearness_.height; ++y) {
            project(y);
            if (y == 0) continue;
            draw_cells(y);
            draw_loose_samples(y - 1);
        }
        draw_loose_samples(nearness_.height - 1);
    }

private:
    ProjectedRow points(int y) { return rows_from(points_, 3 * (y & 1)); }

    // A column beyond the source's sides.
    [[nodiscard]] int column(int x) const {
        return wraps_ ? (x + nearness_.width) % nearness_.width : std::clamp(x, 0, nearness_.width - 1);
    }

    void project(int y) {
        const int width = nearness_.width;
        float* const own = own_.row(y & 1);
        const ProjectedRow row = points(y);
        std::copy_n(nearness_.row(y), width, own);
        lens_kernels().project_rays(rays_.row(y), own, width, map_, row);
        std::uint8_t* const loose = loose_.row(y & 1);
        std::fill_n(loose, columns_, exact_ || y == 0 || y == nearness_.height - 1 ? 1 : 0);
        if (wraps_) {
            for (float* values : {own, row.x, row.y, row.nearness}) values[width] = values[0];
        } else {
            loose[0] = loose[width - 1] = 1;
        }
    }

    void draw_cells(int y) {
        const ProjectedRow upper = points(y - 1);
        const ProjectedRow lower = points(y);
        const CellRow cells{boxes_.row(0), boxes_.row(1), boxes_.row(2), boxes_.row(3), means_.data()};
        warp_kernels().bound_cells({own_.row((y - 1) & 1), own_.row(y & 1)}, {upper, lower}, columns_ - 1, step_,
                                   band_.clip(), cells);
        const float widest = std::min(map_.period / 4, kLargestBox / 2);
        for (int x = 0; x < columns_ - 1; ++x) {
            if (cells.nearness[x] == kNoDepth) {
                loose_(x, 0) = loose_(x + 1, 0) = loose_(x, 1) = loose_(x + 1, 1) = 1;
                continue;
            }
            if (exact_) cells.nearness[x] = farthest_corner(upper, lower, x);
            const Corners across{upper.x[x], upper.x[x + 1], lower.x[x], lower.x[x + 1]};
            if (widest > 0 &&
                std::abs(across[0] - across[3]) + std::abs(across[1] - across[2]) + std::abs(across[0] - across[1]) >
                    widest) {
                draw_box(across, {upper.y[x], upper.y[x + 1], lower.y[x], lower.y[x + 1]}, cells.nearness[x]);
            } else {
                band_.cover(cells.left[x], cells.right[x], cells.top[x], cells.bottom[x], cells.nearness[x]);
            }
        }
    }

    // Each is drawn as a square of its own depth. The rays of the corners are interpolated, and projected all at once.
    void draw_loose_samples(int y) {
        std::uint8_t* const loose = loose_.row(y & 1);
        const ProjectedRow row = points(y);
        if (wraps_) loose[0] |= loose[nearness_.width];
        for (std::vector<float>& values : corners_) values.clear();
        for (int x = 0; x < nearness_.width; ++x) {
            if (loose[x] != 0 && row.nearness[x] != kNoDepth) add_corners(x, y);
        }
        const auto count = static_cast<int>(corners_[3].size());
        projected_.resize(count, 3);
        lens_kernels().project_rays({corners_[0].data(), corners_[1].data(), corners_[2].data()}, corners_[3].data(),
                                    count, map_, rows_from(projected_, 0));
        for (int i = 0; i < count; i += 4) {
            const auto four = [&](int of) {
                return Corners{projected_(i, of), projected_(i + 1, of), projected_(i + 2, of), projected_(i + 3, of)};
            };
            const Corners depths = four(2);
            const float mean = ((depths[0] + depths[1]) + (depths[2] + depths[3])) * 0.25F;
            if (mean != kNoDepth) draw_box(four(0), four(1), mean);
        }
    }

    void add_corners(int x, int y) {
        const int left = column(x - 1);
        const int right = column(x + 1);
        const int above = std::max(y - 1, 0);
        const int below = std::min(y + 1, nearness_.height - 1);
        const float columns_apart = left == x || right == x ? 1 : 2;
        const float rows_apart = above == y || below == y ? 1 : 2;
        // Unlike reach_towards(), this never stops short at a tear: which tears open is not known here, and one that
        // stays shut would leave a crack.
        for (int i = 0; i < 3; ++i) {
            const Plane<float>& axis = rays_.axes[i];
            const float across = (axis(right, y) - axis(left, y)) / (2 * columns_apart);
            const float down = (axis(x, below) - axis(x, above)) / (2 * rows_apart);
            const float ray = axis(x, y);
            corners_[i].insert(corners_[i].end(),
                               {ray - across - down, ray + across - down, ray - across + down, ray + across + down});
        }
        corners_[3].insert(corners_[3].end(), 4, nearness_(x, y));
    }

    // In a target that wraps, a box may cross the seam, and one around a pole covers whole rows.
    void draw_box(Corners across, const Corners& down, float nearness) const {
        const float period = map_.period;
        for (int i = 1; period != 0 && i < 4; ++i) {
            across[i] -= std::floor((across[i] - across[0]) / period + 0.5F) * period;
        }
        auto [left, right] = std::ranges::minmax(across);
        auto [top, bottom] = std::ranges::minmax(down);
        if (bottom - top > kLargestBox || (period == 0 && right - left > kLargestBox)) return;
        if (period != 0 && right - left > period / 3) {
            const float pole = map_.cy + std::copysign(map_.fy * std::numbers::pi_v<float> / 2, top - map_.cy);
            if (std::abs(top - pole) > kLargestBox) return;
            left = 0;
            right = period;
            top = std::min(top, pole);
            bottom = std::max(bottom, pole);
        }
        const ClipBand clip = band_.clip();
        const auto pixel = [](float at, float low, float high) {
            return static_cast<int>(std::ceil(limited(at, low, high)));
        };
        for (const float turn : {0.0F, -period, period}) {
            band_.cover(pixel(left + turn, 0, clip.width), pixel(right + turn, 0, clip.width),
                        pixel(top, clip.top, clip.bottom), pixel(bottom, clip.top, clip.bottom), nearness);
            if (period == 0) break;
        }
    }

    View<const float> nearness_;
    const RayTable& rays_;
    const LensMap& map_;
    DepthBand band_;
    float step_;
    bool exact_;
    bool wraps_;
    int columns_;  // a source that wraps has its first column once more at the end
    // Of the last two rows.
    Plane<float> own_;
    Plane<float> points_;
    Plane<std::uint8_t> loose_;  // samples that border on a tear, or on nothing

    Plane<int> boxes_;
    std::vector<float> means_;
    std::array<std::vector<float>, 4> corners_;  // rays and nearness, four for each loose sample
    Plane<float> projected_;
};

}  // namespace

void draw_through_lens(const WarpSource& view, View<const float> nearness, const RayTable& rays, const LensMap& map,
                       const DepthBand& band) {
    LensDrawer(view, nearness, rays, map, band).draw();
}

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/perspective.h"

#include <cmath>
#include <vector>

#include "base/bands.h"
#include "render/synthesis/colour_kernels.h"
#include "render/synthesis/colour_rows.h"
#include "render/synthesis/warp_kernels.h"

namespace segdepth {
namespace {

using Taps = std::array<PackedColour, 4>;

// The cubic of fetch_row() for each phase, every tap repeated across a pixel's lanes.
constexpr std::array<Taps, kPhases> kCubicTaps = [] {
    const auto inner = [](float t) { return ((kCubicSharpness + 2) * t - (kCubicSharpness + 3)) * t * t + 1; };
    const auto outer = [](float t) { return kCubicSharpness * t * (1 - t) * (1 - t); };
    const auto lanes = [](float tap) { return PackedColour{tap, tap, tap, tap}; };
    std::array<Taps, kPhases> taps{};
    for (int phase = 0; phase < kPhases; ++phase) {
        const float t = static_cast<float>(phase) / kPhases;
        taps[phase] = {lanes(outer(t)), lanes(inner(t)), lanes(inner(1 - t)), lanes(outer(1 - t))};
    }
    return taps;
}();

int nearest_pixel(int position) { return (position + kPhases / 2) >> kPhaseBits; }

// At a fixed-point position in a picture that has a margin.
PackedColour interpolate(View<const PackedColour> pixels, int x, int y) {
    const Taps& across = kCubicTaps[x & (kPhases - 1)];
    const Taps& down = kCubicTaps[y & (kPhases - 1)];
    const auto row = [&](int tap) {
        const PackedColour* at = &pixels(kMargin + (x >> kPhaseBits), kMargin + (y >> kPhaseBits) + tap - 1);
        return ((at[-1] * across[0] + at[0] * across[1]) + (at[1] * across[2] + at[2] * across[3])) * down[tap];
    };
    return (row(0) + row(1)) + (row(2) + row(3));
}

ProjectionMatrix projection_of(const Reprojection& geometry) {
    ProjectionMatrix projection{};
    for (int i = 0; i < 3; ++i) {
        for (int j = 0; j < 3; ++j) projection[i][j] = narrowed(geometry.homography[i][j]);
        projection[i][3] = narrowed(geometry.parallax[i]);
    }
    return projection;
}

ProjectedRow rows_from(Plane<float>& storage, int first) {
    return {storage.row(first), storage.row(first + 1), storage.row(first + 2)};
}

// Draws a view's depth into a band of the target. Keeping the nearest does not depend on the order of drawing.
//
// The square between four samples of one surface is drawn as its bounding box, which leaves no cracks; the colour is
// fetched from exact positions afterwards. Samples at a tear or a border are drawn one by one.
class DepthBand {
public:
    DepthBand(const WarpSource& view, View<const float> nearness, View<float> target, int top, int bottom)
        : projection_(projection_of(view.forwards)),
          step_(view.edge_step()),
          opening_{std::max(step_, 1 / std::max(view.gain_x, 1e-30F)),
                   std::max(step_, 1 / std::max(view.gain_y, 1e-30F))},
          nearness_(nearness),
          target_(target),
          clip_{static_cast<float>(target.width), static_cast<float>(top), static_cast<float>(bottom)},
          points_(nearness.width, 6),
          boxes_(nearness.width, 4),
          means_(nearness.width) {}

    void draw() {
        const int last = nearness_.width - 1;
        for (int y = 0; y < nearness_.height; ++y) {
            warp_kernels().project_row(nearness_.row(y), nearness_.width, y, projection_, points(y));
            const int stride = y == 0 || y == nearness_.height - 1 ? 1 : std::max(last, 1);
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
                cover(cells.left[x], cells.right[x], cells.top[x], cells.bottom[x], cells.nearness[x]);
                continue;
            }
            for (int corner = 0; corner < 4; ++corner) draw_point(x + (corner & 1), y - (corner >> 1));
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
        cover(left, right, top, bottom, row.nearness[x]);
    }

    void cover(int left, int right, int top, int bottom, float nearness) {
        for (int y = top; y < bottom; ++y) {
            for (int x = left; x < right; ++x) target_(x, y) = std::max(target_(x, y), nearness);
        }
    }

    ProjectionMatrix projection_;
    float step_;
    std::array<float, 2> opening_;  // the step at which a tear opens, across and down; one along the motion never does
    View<const float> nearness_;
    View<float> target_;
    ClipBand clip_;
    Plane<float> points_;  // of the last two rows
    Plane<int> boxes_;
    std::vector<float> means_;
};

}  // namespace

void PerspectiveWarp::prepare(const WarpSource& view, ThreadPool& pool) {
    const int width = view.nearness.width;
    const int height = view.nearness.height;
    pixels_.resize(width + 2 * kMargin, height + 2 * kMargin);
    nearness_.resize(width, height);
    weights_.resize(width, height);
    for_each_band(pool, height, [&](int top, int bottom) {
        ColourReader reader(*view.colour);
        OutlineRows outlines(view);
        for (int y = top; y < bottom; ++y) {
            const auto [first, second, third] = reader.read(y);
            colour_kernels().interleave_pixels({first - kMargin, second - kMargin, third - kMargin}, pixels_.width(),
                                               pixels_.row(y + kMargin));
            outlines.prepare(y, nearness_.row(y), weights_.row(y));
        }
    });
    for (int y = 0; y < kMargin; ++y) {
        std::copy_n(pixels_.row(kMargin), pixels_.width(), pixels_.row(y));
        std::copy_n(pixels_.row(height + kMargin - 1), pixels_.width(), pixels_.row(height + kMargin + y));
    }
}

void PerspectiveWarp::fetch(const WarpSource& view, int top, int bottom, float tolerance, Canvas& canvas) {
    const ProjectionMatrix backwards = projection_of(view.backwards);
    const int width = warped_.width();
    const View<const PackedColour> source = pixels_.view();
    const View<const float> weights = weights_.view();
    Plane<float> points(width, 3);
    std::vector<int> across(width);
    std::vector<int> down(width);
    std::vector<PackedColour> fetched(width);
    Canvas storage;
    storage.resize(width, 1);
    CanvasRow layer = storage.row(0);
    for (int y = top; y < bottom; ++y) {
        layer.nearness = warped_.row(y);
        warp_kernels().project_row(layer.nearness, width, y, backwards, rows_from(points, 0));
        warp_kernels().fix_positions(points.row(0), width, weights.width, across.data());
        warp_kernels().fix_positions(points.row(1), width, weights.height, down.data());
        for (int x = 0; x < width; ++x) {
            fetched[x] = interpolate(source, across[x], down[x]);
            layer.weight[x] = weights(nearest_pixel(across[x]), nearest_pixel(down[x]));
        }
        colour_kernels().split_pixels(fetched.data(), width, layer.colour);
        colour_kernels().blend_row(layer, width, tolerance, canvas.row(y));
    }
}

void PerspectiveWarp::draw(const WarpSource& view, float tolerance, Canvas& canvas, ThreadPool& pool) {
    prepare(view, pool);
    warped_.assign(canvas.nearness.width(), canvas.nearness.height(), kNoDepth);
    const auto draw_band = [&](int top, int bottom) {
        DepthBand(view, nearness_.view(), warped_.view(), top, bottom).draw();
        fetch(view, top, bottom, tolerance, canvas);
    };
    // Every band projects the whole view, so there are no more bands than threads.
    for_each_band(pool, warped_.height(), draw_band, 1);
}

}  // namespace segdepth

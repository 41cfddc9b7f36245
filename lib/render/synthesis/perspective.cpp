#include "render/synthesis/perspective.h"

#include <cmath>
#include <vector>

#include "render/bands.h"
#include "render/synthesis/blend.h"
#include "render/synthesis/colour_rows.h"

namespace segdepth {
namespace {

// These bound the time that a picture takes: nothing is drawn that comes this close, or covers more than this.
constexpr float kLeastDepthRatio = 1.0F / 32;
constexpr float kLargestPatch = 128;

struct Projected {
    float x;
    float y;
    float nearness;  // in the other camera; kNoDepth if the point is not seen
};

// Reprojection in single precision.
class Projector {
public:
    explicit Projector(const Reprojection& geometry) {
        for (int i = 0; i < 3; ++i) {
            for (int j = 0; j < 3; ++j) rows_[i][j] = static_cast<float>(geometry.homography[i][j]);
            rows_[i][3] = static_cast<float>(geometry.parallax[i]);
        }
    }

    [[nodiscard]] Projected operator()(int x, int y, float nearness) const {
        const auto along = [&](const std::array<float, 4>& row) {
            return (row[0] * static_cast<float>(x) + (row[1] * static_cast<float>(y) + row[2])) + row[3] * nearness;
        };
        const float ratio = along(rows_[2]);
        const float scale = 1 / ratio;
        const bool seen = ratio >= kLeastDepthRatio && nearness != kNoDepth;
        return {along(rows_[0]) * scale, along(rows_[1]) * scale, seen ? nearness * scale : kNoDepth};
    }

    // Half the width and height that a lone source pixel covers.
    [[nodiscard]] std::array<float, 2> reach(int x, int y, float nearness, const Projected& at) const {
        const std::array<float, 4>& z = rows_[2];
        const float half =
            0.5F / (z[0] * static_cast<float>(x) + z[1] * static_cast<float>(y) + z[2] + z[3] * nearness);
        return {(std::abs(rows_[0][0] - at.x * z[0]) + std::abs(rows_[0][1] - at.x * z[1])) * half,
                (std::abs(rows_[1][0] - at.y * z[0]) + std::abs(rows_[1][1] - at.y * z[1])) * half};
    }

private:
    std::array<std::array<float, 4>, 3> rows_{};
};

// Draws a view's depth into a band of the target. Keeping the nearest does not depend on the order of drawing.
class DepthBand {
public:
    DepthBand(const SourceView& view, View<const float> nearness, View<float> target, int top, int bottom)
        : project_(view.forwards),
          step_(view.edge_step()),
          nearness_(nearness),
          target_(target),
          top_(static_cast<float>(top)),
          bottom_(static_cast<float>(bottom)),
          points_(nearness.width, 2) {}

    void draw() {
        for (int y = 0; y < nearness_.height; ++y) {
            for (int x = 0; x < nearness_.width; ++x) points_(x, y & 1) = project_(x, y, nearness_(x, y));
            for (int x = 0; x < nearness_.width; ++x) {
                if (x > 0 && y > 0) draw_cell(x, y);
                if (x == 0 || y == 0 || x == nearness_.width - 1 || y == nearness_.height - 1) draw_point(x, y);
            }
        }
    }

private:
    // The square between four samples, if they lie on one surface. Its bounding box stands for it: the colour is
    // fetched exactly afterwards, and boxes leave no cracks.
    void draw_cell(int x, int y) {
        const Projected& a = points_(x - 1, ~y & 1);
        const Projected& b = points_(x, ~y & 1);
        const Projected& c = points_(x - 1, y & 1);
        const Projected& d = points_(x, y & 1);
        const auto [least, most] =
            std::minmax({nearness_(x - 1, y - 1), nearness_(x, y - 1), nearness_(x - 1, y), nearness_(x, y)});
        const float mean = ((a.nearness + b.nearness) + (c.nearness + d.nearness)) * 0.25F;
        if (most - least <= step_ && mean != kNoDepth) {
            cover(std::min({a.x, b.x, c.x, d.x}), std::max({a.x, b.x, c.x, d.x}), std::min({a.y, b.y, c.y, d.y}),
                  std::max({a.y, b.y, c.y, d.y}), mean);
            return;
        }
        for (int corner = 0; corner < 4; ++corner) draw_point(x - (corner & 1), y - (corner >> 1));
    }

    void draw_point(int x, int y) {
        const Projected& at = points_(x, y & 1);
        if (at.nearness == kNoDepth) return;
        const auto [across, down] = project_.reach(x, y, nearness_(x, y), at);
        cover(at.x - across, at.x + across, at.y - down, at.y + down, at.nearness);
    }

    void cover(float left, float right, float top, float bottom, float nearness) {
        const auto width = static_cast<float>(target_.width);
        const bool visible = bottom > top_ && top < bottom_ && right > 0 && left < width;
        if (!(visible && right - left <= kLargestPatch && bottom - top <= kLargestPatch)) return;
        const auto first = static_cast<int>(std::ceil(std::max(left, 0.0F)));
        const auto end = static_cast<int>(std::ceil(std::min(right, width)));
        const auto last_row = static_cast<int>(std::ceil(std::min(bottom, bottom_)));
        for (auto y = static_cast<int>(std::ceil(std::max(top, top_))); y < last_row; ++y) {
            for (int x = first; x < end; ++x) target_(x, y) = std::max(target_(x, y), nearness);
        }
    }

    Projector project_;
    float step_;
    View<const float> nearness_;
    View<float> target_;
    float top_;
    float bottom_;
    Plane<Projected> points_;  // of the last two rows
};

}  // namespace

void PerspectiveWarp::prepare(const SourceView& view, ThreadPool& pool) {
    const int width = view.nearness.width;
    const int height = view.nearness.height;
    pixels_.resize(width + 2 * kMargin, height + 2 * kMargin);
    nearness_.resize(width, height);
    weights_.resize(width, height);
    for_each_band(pool, height, [&](int top, int bottom) {
        ColourReader reader(*view.colour);
        OutlineRows outlines(view);
        for (int y = top; y < bottom; ++y) {
            reader.read(y, &pixels_(kMargin, y + kMargin));
            outlines.prepare(y, nearness_.row(y), weights_.row(y));
        }
    });
    for (int y = 0; y < kMargin; ++y) {
        std::copy_n(pixels_.row(kMargin), pixels_.width(), pixels_.row(y));
        std::copy_n(pixels_.row(height + kMargin - 1), pixels_.width(), pixels_.row(height + kMargin + y));
    }
}

void PerspectiveWarp::fetch_row(const SourceView& view, int y, float tolerance, Canvas& canvas) const {
    const Projector project(view.backwards);
    for (int x = 0; x < warped_.width(); ++x) {
        const float nearness = warped_(x, y);
        if (nearness == kNoDepth) continue;
        const Projected from = project(x, y, nearness);
        const int across = phase_position(from.x, nearness_.width());
        const int down = phase_position(from.y, nearness_.height());
        const Taps& taps = kCubicTaps[down & (kPhases - 1)];
        const auto row = [&](int tap) {
            return interpolate(&pixels_(kMargin, kMargin + (down >> kPhaseBits) + tap - 1), across) * taps[tap];
        };
        const Pixel colour = (row(0) + row(1)) + (row(2) + row(3));
        blend(colour * weights_(nearest_pixel(across), nearest_pixel(down)), nearness, tolerance, canvas.colour(x, y),
              canvas.nearness(x, y));
    }
}

void PerspectiveWarp::draw(const SourceView& view, float tolerance, Canvas& canvas, ThreadPool& pool) {
    prepare(view, pool);
    warped_.assign(canvas.nearness.width(), canvas.nearness.height(), kNoDepth);
    const auto draw_band = [&](int top, int bottom) {
        DepthBand(view, nearness_.view(), warped_.view(), top, bottom).draw();
        for (int y = top; y < bottom; ++y) fetch_row(view, y, tolerance, canvas);
    };
    // Every band projects the whole view, so there are no more bands than threads.
    for_each_band(pool, warped_.height(), draw_band, 1);
}

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/retouch.h"

#include <cmath>

#include "render/depth_kernels.h"
#include "render/depth_values.h"

namespace segdepth {
namespace {

// In pixels of parallax.
constexpr float kSameSurface = 1.5F;
constexpr float kOutlineStep = 1.5F;

constexpr int kWidestSpacing = 16;
// The weight of each neighbour when softening. The front pixel holds the source's background, which has to go.
constexpr float kFrontSoftness = 0.25F;
constexpr float kBackSoftness = 0.125F;

// 1 on the same surface, falling smoothly to almost 0 beyond it.
float likeness(float parallax) {
    const float apart = std::min(std::abs(parallax) / kSameSurface, 1e4F);
    return 1 / (1 + (apart * apart) * (apart * apart));
}

// The farthest donor's nearness. But a hole that reaches the picture's border in the direction of the motion is not
// behind anything: there the scene continues from the other side, however near that is.
float background_of(std::span<const Donor> donors, View<const float> nearness, int axis) {
    float farthest = std::numeric_limits<float>::max();
    float along = 0;
    int count = 0;
    for (const Donor& donor : donors) {
        farthest = std::min(farthest, nearness(donor.x, donor.y));
        if (donor.direction / 2 != axis) continue;
        along = nearness(donor.x, donor.y);
        ++count;
    }
    return count == 1 ? along : farthest;
}

void soften(const Canvas& canvas, int x, int y, float step, const ColourRow& out) {
    const View<const float> nearness = canvas.nearness.view();
    const int left = std::max(x - 1, 0);
    const int right = std::min(x + 1, nearness.width - 1);
    const int above = std::max(y - 1, 0);
    const int below = std::min(y + 1, nearness.height - 1);
    const float own = nearness(x, y);
    const float least = std::min({own, nearness(left, y), nearness(right, y), nearness(x, above), nearness(x, below)});
    const float most = std::max({own, nearness(left, y), nearness(right, y), nearness(x, above), nearness(x, below)});
    if (least == kNoDepth || most - least <= step) return;
    const float side = own - least > most - own ? kFrontSoftness : kBackSoftness;
    const float middle = 1 - 2 * side;
    const auto row = [&](int v) {
        return (canvas.pixel(left, v) + canvas.pixel(right, v)) * side + canvas.pixel(x, v) * middle;
    };
    const PackedColour soft = (row(above) + row(below)) * side + row(y) * middle;
    for (int c = 0; c < 3; ++c) out[c][x] = soft[c];
}

}  // namespace

void HoleFiller::fill(Canvas& canvas, const WarpSource& nearest, ThreadPool& pool) {
    const View<float> nearness = canvas.nearness.view();
    const float gain = nearest.gain();
    const int axis = nearest.gain_y > nearest.gain_x ? 1 : 0;
    reach_.resize(nearness.width, nearness.height);
    rays_.fill(nearness, pool, [&](int x, int y, std::span<const Donor> donors) {
        const float background = background_of(donors, nearness, axis);
        PackedColour sum{};
        float depth = 0;
        float reach = 0;
        float total = 0;
        for (const Donor& donor : donors) {
            const float own = nearness(donor.x, donor.y);
            const float share = likeness(std::max(own - background, 0.0F) * gain);
            const float weight = share / donor.distance;
            sum += canvas.pixel(donor.x, donor.y) * weight;
            depth += own * weight;
            reach += share;
            total += weight;
        }
        canvas.set_pixel(x, y, sum / total);
        nearness(x, y) = depth / total;
        reach_(x, y) = static_cast<std::uint8_t>(std::min(reach / total, 255.0F));
    });
    if (nearness(0, 0) == kNoDepth) return;  // nothing was seen at all
    deep_.assign(rays_.holes().begin(), rays_.holes().end());
    for (int spacing = 1; spacing <= kWidestSpacing; spacing *= 2) blur(canvas, spacing, gain, pool);
}

// Rays leave streaks. Each pass blurs twice as widely as the last, and only pixels that deep in their hole.
void HoleFiller::blur(Canvas& canvas, int spacing, float gain, ThreadPool& pool) {
    const View<const float> nearness = canvas.nearness.view();
    std::erase_if(deep_, [&](HolePosition hole) { return reach_(hole.x, hole.y) < spacing; });
    blurred_.resize(deep_.size());
    for_each_band(pool, static_cast<int>(deep_.size()), [&](int first, int end) {
        for (int hole = first; hole < end; ++hole) {
            const auto [x, y] = deep_[hole];
            const std::array<int, 3> columns{std::max(x - spacing, 0), x, std::min(x + spacing, nearness.width - 1)};
            const float own = nearness(x, y);
            PackedColour sum{};
            PackedColour totals{};
            for (int tap = -1; tap <= 1; ++tap) {
                const int v = std::clamp(y + tap * spacing, 0, nearness.height - 1);
                const float* const depths = nearness.row(v);
                // likeness() of three taps at once.
                const PackedColour apart =
                    (PackedColour{depths[columns[0]], depths[x], depths[columns[2]], own} - own) *
                    (gain / kSameSurface);
                const PackedColour weights =
                    PackedColour{1, 2, 1, 0} * (tap == 0 ? 2.0F : 1.0F) / (1 + (apart * apart) * (apart * apart));
                for (int i = 0; i < 3; ++i) sum += canvas.pixel(columns[i], v) * weights[i];
                totals += weights;
            }
            blurred_[hole] = sum / (totals[0] + totals[1] + totals[2]);
        }
    });
    for (std::size_t hole = 0; hole < deep_.size(); ++hole) {
        canvas.set_pixel(deep_[hole].x, deep_[hole].y, blurred_[hole]);
    }
}

void soften_outlines(const Canvas& canvas, int y, const WarpSource& nearest, const ColourRow& out) {
    const View<const float> nearness = canvas.nearness.view();
    const float step = nearest.nearness_of(kOutlineStep);
    const int last = nearness.width - 1;
    for (int c = 0; c < 3; ++c) std::copy_n(canvas.colour[c].row(y), nearness.width, out[c]);
    const auto next = [&](int x) {
        return depth_kernels().next_outline(&nearness.clamped(0, y - 1), nearness.row(y), &nearness.clamped(0, y + 1),
                                            x, last, step);
    };
    for (int x = 0; x < last; x = next(x + 1)) soften(canvas, x, y, step, out);
    soften(canvas, last, y, step, out);
}

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/colour_map/steady_range.h"

#include <algorithm>
#include <cmath>

namespace segdepth {
namespace {

constexpr std::size_t kTailShare = 50;  // one in so many readings is left out at each end
constexpr float kBackgroundRatio = 12;

// In shares of the range's span.
constexpr double kStartGliding = 0.2;
constexpr double kStopGliding = 0.02;
constexpr double kGlideRate = 1.0 / 16;  // of the remaining way, in each picture

// Renderers and sensors write "nothing here" as a huge distance, which may fill most of a picture. It shows as a leap
// that no scene has between its own surfaces.
std::span<const float> without_background(std::span<const float> sorted) {
    const auto leap = std::adjacent_find(sorted.begin() + std::ssize(sorted) / 20, sorted.end(),
                                         [](float a, float b) { return a > 0 && b > kBackgroundRatio * a; });
    return leap == sorted.end() ? sorted : std::span(sorted.begin(), leap + 1);
}

void follow_end(double& end, bool& glides, double target, double span) {
    const double way = target - end;
    glides = std::abs(way) > (glides ? kStopGliding : kStartGliding) * span;
    if (glides) end += kGlideRate * way;
}

}  // namespace

Interval bulk_of(std::span<const float> sorted, bool are_distances) {
    const std::span<const float> scene = are_distances ? without_background(sorted) : sorted;
    const std::size_t tail = scene.size() / kTailShare;
    const Interval bulk{scene[tail], scene[scene.size() - 1 - tail]};
    // On a flat picture, the outliers are all that there is to see.
    return bulk.span() > 0 ? bulk : Interval{sorted.front(), sorted.back()};
}

void SteadyRange::follow(Interval target) {
    if (!range_ || range_->span() <= 0) {
        range_ = target;
        return;
    }
    const double span = range_->span();
    follow_end(range_->low, low_glides_, target.low, span);
    follow_end(range_->high, high_glides_, target.high, span);
}

}  // namespace segdepth

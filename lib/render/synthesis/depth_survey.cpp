// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/depth_survey.h"

#include <cmath>

#include "render/depth_values.h"
#include "render/synthesis/probe_grid.h"

namespace segdepth {
namespace {

constexpr int kOutliers = 20;  // one point in so many is ignored at each end
// Eyes follow a screen that moves over a second or so without noticing.
constexpr double kDriftFrames = 32;
// It is a cut if the points change on average by this share of the span. A brisk pan stays below it.
constexpr double kCutShare = 0.25;

}  // namespace

void DepthSurvey::add_frame(View<const float> nearness) {
    const bool first = points_.empty();
    points_.resize(kProbes, kNoDepth);
    std::vector<float> known;
    double change = 0;
    for (int i = 0; i < kProbes; ++i) {
        const auto [x, y] = probe_at(i, nearness.width, nearness.height);
        const float point = nearness(x, y);
        if (point != kNoDepth) known.push_back(point);
        if (point != kNoDepth && points_[i] != kNoDepth) change += std::abs(point - points_[i]);
        points_[i] = point;
    }
    if (known.empty()) return;
    const auto [least, most] = std::ranges::minmax(known);
    const auto ranked = [&known](std::size_t rank) {
        std::ranges::nth_element(known, known.begin() + static_cast<std::ptrdiff_t>(rank));
        return static_cast<double>(known[rank]);
    };
    const std::size_t ignored = known.size() / kOutliers;
    const double middle = (ranked(ignored) + ranked(known.size() - 1 - ignored)) / 2;
    const bool cut = first || change > kCutShare * std::max(span_, most - least) * static_cast<double>(known.size());
    convergence_ = cut ? middle : convergence_ + (middle - convergence_) / kDriftFrames;
    span_ = most - least;
}

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/control/scene_cuts.h"

#include <cmath>
#include <cstdlib>

namespace segdepth {
namespace {

constexpr int kGridSide = 48;
constexpr std::size_t kLeastReadings = 64;
// A cut changes the picture much more than motion lately did, and by a good part of the picture's own relief.
constexpr double kOverUsualChange = 4;
constexpr double kShareOfRelief = 0.5;
// The usual change rises at once and falls to this share a picture, so that doubled frames and flicker make no cuts.
constexpr double kUsualChangeDecay = 0.75;

void sample_grid(DepthView depth, std::vector<Sample>& grid) {
    const int step_x = std::max(depth.width / kGridSide, 1);
    const int step_y = std::max(depth.height / kGridSide, 1);
    grid.clear();
    for (int y = step_y / 2; y < depth.height; y += step_y) {
        for (int x = step_x / 2; x < depth.width; x += step_x) grid.push_back(depth(x, y));
    }
}

}  // namespace

bool SceneCuts::is_cut(DepthView depth, int invalid) {
    previous_.swap(current_);
    sample_grid(depth, current_);
    if (previous_.size() != current_.size()) return false;

    const auto mean_of = [&](const auto& measure) {
        double sum = 0;
        std::size_t count = 0;
        for (std::size_t i = 0; i < current_.size(); ++i) {
            if (current_[i] == invalid || previous_[i] == invalid) continue;
            sum += measure(i);
            ++count;
        }
        return count >= kLeastReadings ? sum / static_cast<double>(count) : 0;
    };
    const double level = mean_of([&](std::size_t i) { return current_[i]; });
    const double relief = mean_of([&](std::size_t i) { return std::fabs(current_[i] - level); });
    const double change = mean_of([&](std::size_t i) { return std::abs(current_[i] - previous_[i]); });

    const bool cut =
        usual_change_ >= 0 && change > kOverUsualChange * usual_change_ && change > kShareOfRelief * relief;
    usual_change_ = std::max(change, kUsualChangeDecay * usual_change_);
    return cut;
}

}  // namespace segdepth

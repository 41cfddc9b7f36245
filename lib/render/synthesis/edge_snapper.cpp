// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/edge_snapper.h"

#include <cmath>

#include "base/bands.h"
#include "render/depth_values.h"
#include "render/synthesis/edge_kernels.h"

namespace segdepth {
namespace {

// RampLimits in pixels of parallax: a ramp matters only as far as it pulls the picture apart.
constexpr RampLimits kLimits{.least_slope = 0.15F, .certain_slope = 0.6F, .least_height = 1, .least_narrow_height = 3};
// A quantised slope has runs of single steps with flat pixels between them, which are no ramps.
constexpr float kLeastStairs = 4.5F;
// One or two pixels between two surfaces happen on any sharp edge. A soft edge has them all along.
constexpr int kLeastTops = 3;

// Sensors and renderers give clean steps, and the few ramps among those are real surfaces. Depth is taken for such if
// this share of all that its edges climb is climbed in steps whose neighbours are this much smaller.
constexpr double kCleanShare = 0.6;
constexpr float kCleanStep = 0.1F;
constexpr int kProbeSpacing = 8;  // rows

}  // namespace

bool has_clean_edges(const WarpSource& view) {
    const View<const float> nearness = view.nearness;
    const float least_step = view.edge_step();
    double clean = 0;
    double all = 0;
    for (int y = std::min(kProbeSpacing, nearness.height) / 2; y < nearness.height; y += kProbeSpacing) {
        const float* const row = nearness.row(y);
        for (int x = 1; x + 2 < nearness.width; ++x) {
            const float step = std::abs(row[x + 1] - row[x]);
            if (!(step > least_step)) continue;
            const float beside = std::abs(row[x] - row[x - 1]) + std::abs(row[x + 2] - row[x + 1]);
            if (!std::isfinite(beside)) continue;
            all += step;
            clean += beside <= 2 * kCleanStep * step ? step : 0;
        }
    }
    return clean > kCleanShare * all;
}

View<const float> EdgeSnapper::snap(const WarpSource& view, ThreadPool& pool) {
    const View<const float> nearness = view.nearness;
    if (nearness.width < 3 || view.gain() == 0) return nearness;
    const RampLimits limits{view.nearness_of(kLimits.least_slope), view.nearness_of(kLimits.certain_slope),
                            std::max(view.nearness_of(kLimits.least_height), kLeastStairs * view.least_step),
                            view.nearness_of(kLimits.least_narrow_height)};
    snapped_.resize(nearness.width, nearness.height);
    if (tops_.width() != nearness.width + 2 || tops_.height() != nearness.height + 2) {
        tops_.assign(nearness.width + 2, nearness.height + 2, 0);
    }
    has_tops_.assign(tops_.height(), 0);
    const int last = nearness.width - 1;
    for_each_band(pool, nearness.height, [&](int top, int bottom) {
        for (int y = top; y < bottom; ++y) {
            float* const row = snapped_.row(y);
            has_tops_[y + 1] = edge_kernels().snap_row(nearness, y, limits, row, &tops_(1, y + 1));
            // The outer columns have no gradient, and follow their neighbours.
            for (const auto& [outer, inner] : {std::pair(0, 1), std::pair(last, last - 1)}) {
                const bool follows = row[inner] != nearness(inner, y) && nearness(outer, y) != kNoDepth;
                row[outer] = follows ? row[inner] : nearness(outer, y);
            }
        }
    });
    for_each_band(pool, nearness.height, [&](int top, int bottom) {
        for (int y = top; y < bottom; ++y) {
            if (has_tops_[y] + has_tops_[y + 1] + has_tops_[y + 2] > 0) spread_tops(y);
        }
    });
    return snapped_.view();
}

// Estimators draw an outline a little inside the object, and give a strand of hair a depth that wavers along it.
// Spreading the nearest top by a pixel takes in the rim, and holds the strand together.
void EdgeSnapper::spread_tops(int y) {
    constexpr int kBlock = 16;  // most blocks have no top, which a loop that vectorises can tell
    const std::array<const float*, 3> rows{tops_.row(y), tops_.row(y + 1), tops_.row(y + 2)};
    float* const out = snapped_.row(y);
    for (int start = 0; start < snapped_.width(); start += kBlock) {
        const int end = std::min(start + kBlock, snapped_.width());
        int found = 0;
        for (int x = start; x < end + 2; ++x) found += rows[0][x] + rows[1][x] + rows[2][x] > 0 ? 1 : 0;
        if (found == 0) continue;
        for (int x = start; x < end; ++x) {
            int count = 0;
            float nearest = out[x];
            for (int tap = 0; tap < 9; ++tap) {
                const float top = rows[tap / 3][x + tap % 3];
                count += top > 0 ? 1 : 0;
                nearest = nearest < top ? top : nearest;
            }
            const bool joins = count >= kLeastTops && out[x] != kNoDepth;
            out[x] = joins ? nearest : out[x];
        }
    }
}

}  // namespace segdepth

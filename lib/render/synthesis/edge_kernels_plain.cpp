// SPDX-License-Identifier: LGPL-2.1-or-later
#include <cmath>

#include "render/depth_values.h"
#include "render/synthesis/edge_kernels.h"

namespace segdepth {
namespace {

struct RampEnd {
    float nearness;
    float steepest;
    bool reached;
};

// `sense` is 1 uphill and -1 downhill.
RampEnd walk(View<const float> nearness, int x, int y, std::array<float, 2> uphill, float sense, float slope,
             float certain_slope) {
    RampEnd end{nearness(x, y), slope, false};
    for (int k = 1; k <= kLongestRamp && !end.reached; ++k) {
        const auto along = [&](int from, float direction, int size) {
            const float at = static_cast<float>(from) + direction * (sense * static_cast<float>(k));
            return static_cast<int>(limited(at, 0, static_cast<float>(size - 1)) + 0.5F);
        };
        const float next = nearness(along(x, uphill[0], nearness.width), along(y, uphill[1], nearness.height));
        const float step = (next - end.nearness) * sense;
        end.reached = next == kNoDepth || step <= std::min(end.steepest * kRampEnd, certain_slope);
        if (!end.reached) end = {next, std::max(end.steepest, step), false};
    }
    return end;
}

bool snap_row(View<const float> nearness, int y, const RampLimits& limits, float* snapped, float* tops) {
    bool any = false;
    for (int x = 1; x < nearness.width - 1; ++x) {
        const float own = snapped[x] = nearness(x, y);
        tops[x] = 0;
        const float across = nearness(x + 1, y) - nearness(x - 1, y);
        const float down = nearness.clamped(x, y + 1) - nearness.clamped(x, y - 1);
        const float rise = std::max(std::abs(across), std::abs(down));
        const float slope = rise * 0.5F;
        if (own == kNoDepth || !std::isfinite(across) || !std::isfinite(down) || slope <= limits.least_slope) continue;

        const RampEnd low = walk(nearness, x, y, {across / rise, down / rise}, -1, slope, limits.certain_slope);
        const RampEnd high = walk(nearness, x, y, {across / rise, down / rise}, 1, slope, limits.certain_slope);
        const float height = high.nearness - low.nearness;
        const float steepest = std::max(low.steepest, high.steepest);
        const bool between = low.reached && high.reached && low.nearness < own && own < high.nearness;
        const bool steep = slope > std::min(steepest * kRampEnd, limits.certain_slope);
        if (!between || !steep || height <= limits.least_height) continue;

        const bool narrow = steepest > height * kNarrowRamp && height > limits.least_narrow_height;
        const bool near = own - low.nearness > height * (narrow ? kNarrowCut : 0.5F);
        snapped[x] = near ? high.nearness : low.nearness;
        if (near && narrow) tops[x] = high.nearness;
        any |= near && narrow;
    }
    return any;
}

void steady_row(const SteadyRow& row, int count, float tolerance, bool with_neighbours) {
    const auto [above, middle, below] = row.nearness;
    for (int x = 0; x < count; ++x) {
        const float own = middle[x];
        const float old = row.history[x];
        const auto [least, most] = with_neighbours
                                       ? std::minmax({own, middle[x - 1], middle[x + 1], above[x], below[x]})
                                       : std::pair(own, own);
        const bool flicker = least != kNoDepth && old >= least - tolerance && old <= most + tolerance;
        const float motion = std::abs(row.brightness[x] - row.old_brightness[x]);
        const float share = std::max(kHistoryShare - motion * (kHistoryShare / kMotionLevels), 0.0F);
        row.history[x] = flicker ? own + (old - own) * share : own;
        row.old_brightness[x] = row.brightness[x];
    }
}

}  // namespace

const EdgeKernels kPlainEdgeKernels = {.snap_row = snap_row, .steady_row = steady_row};

}  // namespace segdepth

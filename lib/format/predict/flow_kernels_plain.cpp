// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/flow_kernels.h"

namespace segdepth {
namespace {

float cubic(float a, float b, float c, float e, float t) {
    const float rise = c - b;
    const float before = b - a - rise;
    const float after = rise - (e - c);
    return b + t * (rise + 0.5F * (1 - t) * (before + t * (after - before)));
}

float moved(int place, float shift, int size) {
    const float to = static_cast<float>(place) + shift;
    return std::min(to > 0 ? to : 0, static_cast<float>(size - 1));
}

float interpolate(const Field& from, float x, float y, float hard_step) {
    const auto column = static_cast<int>(x);
    const auto row = static_cast<int>(y);
    const float across = x - static_cast<float>(column);
    const float down = y - static_cast<float>(row);
    const auto tap = [&](int i, int j) { return from.clamped(column + i - 1, row + j - 1); };
    const auto line = [&](int j) { return cubic(tap(0, j), tap(1, j), tap(2, j), tap(3, j), across); };
    const auto [low, high] = std::minmax({tap(1, 1), tap(2, 1), tap(1, 2), tap(2, 2)});
    const auto [outer_low, outer_high] = std::minmax({tap(0, 0), tap(3, 0), tap(0, 3), tap(3, 3)});
    const float limited = std::clamp(cubic(line(0), line(1), line(2), line(3), down), low, high);
    if (high - low <= std::max(hard_step, (outer_high - outer_low) * kHardStepShare)) return limited;
    const float middle = (low + high) * 0.5F;
    const float nearest = tap(across > 0.5F ? 2 : 1, down > 0.5F ? 2 : 1);
    if ((limited > middle) == (nearest > middle)) return nearest;
    return limited > middle ? high : low;
}

void warp(const Field& from, const Flow& flow, Field& out) {
    out.resize_like(from);
    for (int y = 0; y < out.height(); ++y) {
        for (int x = 0; x < out.width(); ++x)
            out(x, y) = interpolate(from, moved(x, flow.x(x, y), out.width()), moved(y, flow.y(x, y), out.height()),
                                    kNoHardSteps);
    }
}

void warp_strip(const CellWarp& warp, Strip strip, Field& out) {
    const Field& from = warp.from;
    for (int y = strip.top(); y < strip.top() + kCell; ++y) {
        for (int x = strip.left; x < strip.right; ++x) {
            const PlainBlock block(warp, strip, x - x % PlainBlock::kWidth);
            const auto across = [&](int down) {
                const auto tap = [&](int right) {
                    return from.clamped(block.left + x % PlainBlock::kWidth + right, block.top + y % kCell + down);
                };
                return tap(0) + (tap(1) - tap(0)) * block.across;
            };
            out(x, y) =
                block.is_plain
                    ? across(0) + (across(1) - across(0)) * block.down
                    : interpolate(from, moved(x, kCell * spread_at(warp.corners.x, x, y), from.width()),
                                  moved(y, kCell * spread_at(warp.corners.y, x, y), from.height()), warp.hard_step);
        }
    }
}

}  // namespace

const FlowKernels kPlainFlowKernels = {.warp = warp, .warp_strip = warp_strip};

}  // namespace segdepth

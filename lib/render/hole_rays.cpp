// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/hole_rays.h"

#include <numbers>

#include "render/depth_kernels.h"
#include "render/depth_values.h"

namespace segdepth {

void HoleRays::find_holes(View<const float> depth) {
    holes_.clear();
    for (int y = 0; y < depth.height; ++y) {
        const float* row = depth.row(y);
        for (int x = depth_kernels().next_hole(row, 0, depth.width); x < depth.width;
             x = depth_kernels().next_hole(row, x, depth.width)) {
            for (; x < depth.width && row[x] == kNoDepth; ++x) {
                holes_.push_back({static_cast<std::uint16_t>(x), static_cast<std::uint16_t>(y)});
            }
        }
    }
}

// A hole's ray is its neighbour's, one step longer; holes are visited so that the neighbour comes first.
void HoleRays::trace(View<const float> depth, int direction) {
    const auto [dx, dy] = kDirections[direction];
    const bool forwards = dy < 0 || (dy == 0 && dx < 0);
    const std::size_t count = waiting_.size();
    std::vector<std::uint16_t>& steps = steps_[direction];
    steps.resize(count);
    Plane<std::uint16_t> recent(depth.width, 2);
    for (std::size_t i = 0; i < count; ++i) {
        const std::size_t hole = forwards ? i : count - 1 - i;
        const auto [x, y] = waiting_[hole];
        int length = 0;
        if (depth.contains(x + dx, y + dy)) {
            const int beyond = recent(x + dx, (y + dy) & 1);
            length = depth(x + dx, y + dy) != kNoDepth ? 1 : beyond + (beyond > 0 ? 1 : 0);
        }
        steps[hole] = recent(x, y & 1) = length;
    }
}

std::span<const Donor> HoleRays::donors_of(int hole, std::array<Donor, kCount>& storage) const {
    const auto [x, y] = waiting_[hole];
    std::size_t count = 0;
    for (int direction = 0; direction < kCount; ++direction) {
        const int steps = steps_[direction][hole];
        if (steps == 0) continue;
        const auto [dx, dy] = kDirections[direction];
        const float stride = dx != 0 && dy != 0 ? std::numbers::sqrt2_v<float> : 1;
        storage[count++] = {x + dx * steps, y + dy * steps, direction, stride * static_cast<float>(steps)};
    }
    return std::span(storage).first(count);
}

void HoleRays::drop_mended(View<const float> depth) {
    std::erase_if(waiting_, [depth](HolePosition hole) { return depth(hole.x, hole.y) != kNoDepth; });
}

}  // namespace segdepth

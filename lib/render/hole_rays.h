// SPDX-License-Identifier: LGPL-2.1-or-later
// Finds, for every hole in a depth plane, the nearest known pixel in each of eight directions, in linear time.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "base/bands.h"
#include "base/plane.h"

namespace segdepth {

struct HolePosition {
    std::uint16_t x;
    std::uint16_t y;
};

struct Donor {
    int x;
    int y;
    int direction;  // an index into HoleRays::kDirections
    float distance;
};

class HoleRays {
public:
    static constexpr int kCount = 8;
    static constexpr std::array<std::array<int, 2>, kCount> kDirections{
        {{-1, 0}, {1, 0}, {0, -1}, {0, 1}, {-1, -1}, {1, 1}, {1, -1}, {-1, 1}}};

    // Calls mend(x, y, donors) once for each kNoDepth pixel, on any thread; it must give the pixel a depth. Holes
    // that no ray leaves are mended in a second round, from the first one's results. A plane without any depth stays.
    template <class Mend>
    void fill(View<float> depth, ThreadPool& pool, const Mend& mend) {
        find_holes(depth);
        waiting_ = holes_;
        for (int round = 0; round < 2 && !waiting_.empty(); ++round) {
            pool.run(kCount, [&](int direction) { trace(depth, direction); });
            for_each_band(pool, static_cast<int>(waiting_.size()), [&](int first, int end) {
                std::array<Donor, kCount> donors{};
                for (int hole = first; hole < end; ++hole) {
                    const std::span<const Donor> found = donors_of(hole, donors);
                    if (!found.empty()) mend(waiting_[hole].x, waiting_[hole].y, found);
                }
            });
            drop_mended(depth);
        }
    }

    // Those that the last fill() found, in raster order.
    [[nodiscard]] std::span<const HolePosition> holes() const { return holes_; }

private:
    void find_holes(View<const float> depth);
    void trace(View<const float> depth, int direction);
    std::span<const Donor> donors_of(int hole, std::array<Donor, kCount>& storage) const;
    void drop_mended(View<const float> depth);

    std::vector<HolePosition> holes_;
    std::vector<HolePosition> waiting_;
    std::array<std::vector<std::uint16_t>, kCount> steps_;  // for each waiting hole; 0 if the ray leaves the picture
};

}  // namespace segdepth

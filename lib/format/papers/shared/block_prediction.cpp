// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/papers/shared/block_prediction.h"

#include <bit>
#include <cstdint>
#include <numeric>

namespace segdepth::methods {
namespace {

using Side = std::array<int, kMaxBlock>;

std::int64_t sum(const Side& side, int first, int count) {
    return std::accumulate(side.begin() + first, side.begin() + first + count, std::int64_t{0});
}

// Rounds half up, also below zero.
int divided(std::int64_t value, int power_of_two) {
    return static_cast<int>((value + power_of_two / 2) >> std::countr_zero(static_cast<unsigned>(power_of_two)));
}

}  // namespace

void predict_block(const Plane<int>& picture, Block block, int mode, Tile& prediction) {
    const auto [left, top, size] = block;
    Side above{};
    Side beside{};
    // A side outside the picture repeats the first sample of the other.
    for (int i = 0; i < size; ++i) {
        above[i] = top > 0 ? picture(left + i, top - 1) : left > 0 ? picture(left - 1, top) : 0;
        beside[i] = left > 0 ? picture(left - 1, top + i) : above[0];
    }
    const std::int64_t total = sum(above, 0, size) + sum(beside, 0, size);
    const int half = size / 2;
    const std::int64_t across = sum(above, half, half) - sum(above, 0, half);
    const std::int64_t down = sum(beside, half, half) - sum(beside, 0, half);
    for (int y = 0; y < size; ++y) {
        int* row = &prediction[static_cast<std::size_t>(y) * size];
        switch (mode) {
            case kVertical:
                std::copy_n(above.begin(), size, row);
                break;
            case kHorizontal:
                std::fill_n(row, size, beside[y]);
                break;
            case kSlope:
                for (int x = 0; x < size; ++x) {
                    row[x] =
                        divided(total * half + across * (4 * x + 3 - size) + down * (4 * y + 3 - size), size * size);
                }
                break;
            default:
                std::fill_n(row, size, divided(total, 2 * size));
        }
    }
}

void load_block(const Plane<int>& picture, Block block, Tile& tile) {
    for (int y = 0; y < block.size; ++y)
        std::copy_n(&picture(block.x, block.y + y), block.size, tile.begin() + y * block.size);
}

void store_block(const Tile& tile, Block block, Plane<int>& picture) {
    for (int y = 0; y < block.size; ++y)
        std::copy_n(tile.begin() + y * block.size, block.size, &picture(block.x, block.y + y));
}

}  // namespace segdepth::methods

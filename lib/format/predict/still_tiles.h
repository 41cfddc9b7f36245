// SPDX-License-Identifier: LGPL-2.1-or-later
// Tiles that keep the last picture as it was (format 13.2). Regions and atoms reach far, and would otherwise make a
// still background flicker whenever something moves in front of it.
#pragma once

#include <array>
#include <cstdint>

#include "base/plane.h"
#include "format/entropy/models.h"
#include "format/predict/strip.h"

namespace segdepth {

inline constexpr int kStillTile = 64;  // pixels across

// 1 for a still tile. Empty if there is none.
using StillTiles = Plane<std::uint8_t>;

inline int still_tiles_for(int pixels) { return (pixels + kStillTile - 1) / kStillTile; }

struct StillModels {
    BitModel any;
    std::array<BitModel, 8> tile;
};

template <class Coder>
void code_still_tiles(Coder& coder, StillModels& models, int width, int height, StillTiles& tiles) {
    if (!models.any.code(coder, !tiles.empty())) {
        tiles = {};
        return;
    }
    if constexpr (Coder::kReading) tiles.assign(still_tiles_for(width), still_tiles_for(height), 0);
    const auto at = [&](int x, int y) { return tiles.contains(x, y) ? tiles(x, y) : 1; };
    for (int y = 0; y < tiles.height(); ++y) {
        for (int x = 0; x < tiles.width(); ++x) {
            BitModel& model = models.tile[at(x - 1, y) + 2 * at(x, y - 1) + 4 * at(x + 1, y - 1)];
            tiles(x, y) = model.code(coder, tiles(x, y) != 0) ? 1 : 0;
        }
    }
}

inline bool is_still(const StillTiles& tiles, int x, int y) {
    return !tiles.empty() && tiles(x / kStillTile, y / kStillTile) != 0;
}

// Calls job(part, still) for each run of still or other tiles in a strip.
template <class Job>
void for_each_run(const StillTiles& tiles, Strip strip, const Job& job) {
    for (int left = strip.left; left < strip.right;) {
        const bool still = is_still(tiles, left, strip.top());
        int right = tiles.empty() ? strip.right : left + kStillTile;
        while (right < strip.right && is_still(tiles, right, strip.top()) == still) right += kStillTile;
        job(Strip{strip.row, left, std::min(right, strip.right)}, still);
        left = right;
    }
}

template <class T>
void copy_strip(std::type_identity_t<View<const T>> from, Strip strip, View<T> to) {
    for (int y = strip.top(); y < std::min(strip.top() + kCell, to.height); ++y)
        std::copy(from.row(y) + strip.left, from.row(y) + strip.right, to.row(y) + strip.left);
}

}  // namespace segdepth

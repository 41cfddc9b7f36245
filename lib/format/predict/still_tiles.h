// SPDX-License-Identifier: LGPL-2.1-or-later
// Tiles that keep the last picture as it was (format 13.2). Regions and atoms reach far, and would otherwise make a
// still background flicker whenever something moves in front of it.
#pragma once

#include <array>
#include <cstdint>

#include "base/field.h"
#include "base/plane.h"
#include "format/entropy/models.h"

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

inline void keep_still_tiles(const StillTiles& tiles, const Field& last, Field& picture) {
    for (int y = 0; y < picture.height() && !tiles.empty(); ++y) {
        for (int x = 0; x < picture.width(); x += kStillTile) {
            if (tiles(x / kStillTile, y / kStillTile) != 0)
                std::copy_n(last.row(y) + x, std::min(kStillTile, picture.width() - x), picture.row(y) + x);
        }
    }
}

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/control/still_search.h"

namespace segdepth {

// A few tiles that happen to be equal, such as those of a sky, are not worth their flags.
StillTiles find_still_tiles(std::span<const SourceBand> bands) {
    constexpr int kLeastShare = 4;  // one tile in so many
    const int width = bands[0].now.width;
    StillTiles tiles(still_tiles_for(width), still_tiles_for(bands.back().top + bands.back().now.height), 1);
    for (const SourceBand& band : bands) {
        for (int y = 0; y < band.now.height; ++y) {
            for (int x = 0; x < width; x += kStillTile) {
                std::uint8_t& still = tiles(x / kStillTile, (band.top + y) / kStillTile);
                const Sample* first = &band.now(x, y);
                if (still != 0 && (band.before.empty() ||
                                   !std::equal(first, first + std::min(kStillTile, width - x), &band.before(x, y))))
                    still = 0;
            }
        }
    }
    const auto still = static_cast<std::size_t>(std::count(tiles.data(), tiles.data() + tiles.area(), 1));
    return kLeastShare * still >= tiles.area() ? tiles : StillTiles{};
}

}  // namespace segdepth

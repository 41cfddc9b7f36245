// SPDX-License-Identifier: LGPL-2.1-or-later
// How much of a picture the regions leave to its enhancement, which their own search cannot foresee.
#pragma once

#include <array>
#include <span>

namespace segdepth {

struct RegionStyle {
    bool hardens = false;    // regions are found on the picture with its ramps turned into steps
    double merge_price = 1;  // of a bit, in lambdas, while regions are merged and fitted
    double route_price = 1;  // the same while contours are routed
};

// The first is the best on average. Which one suits a soft picture varies by several percent, so the slow preset tries
// all. The last ones draw plainer contours, and are only for pictures whose edges the colour will put right.
inline std::span<const RegionStyle> region_styles(bool hard_edges, bool refined) {
    static constexpr std::array<RegionStyle, 2> kHard{{{}, {.route_price = 1.25}}};
    static constexpr std::array<RegionStyle, 6> kSoft{{
        {.hardens = true, .merge_price = 2, .route_price = 1.4},
        {.hardens = true, .merge_price = 3.2, .route_price = 1.2},
        {.hardens = true, .merge_price = 1.3, .route_price = 1},
        {.hardens = false, .merge_price = 1.3, .route_price = 1.1},
        {.hardens = true, .merge_price = 2, .route_price = 1.9},
        {.hardens = true, .merge_price = 3.2, .route_price = 1.65},
    }};
    const auto all = hard_edges ? std::span<const RegionStyle>(kHard) : kSoft;
    return refined ? all : all.first(hard_edges ? 1 : 4);
}

}  // namespace segdepth

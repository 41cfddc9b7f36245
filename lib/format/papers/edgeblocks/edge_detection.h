// SPDX-License-Identifier: LGPL-2.1-or-later
// Canny's edge detector with the surround suppression of Grigorescu, Petkov and Westenberg, and edge linking after
// Ghita and Whelan (format 11.12).
#pragma once

#include <cstdint>

#include "base/plane.h"

namespace segdepth::methods {

using EdgeMap = Plane<std::uint8_t>;

inline constexpr int kMaxEdgeSigma = 4;
inline constexpr int kMaxLinkRadius = 8;

struct EdgeSettings {
    double sigma = 1;      // 0.5 .. kMaxEdgeSigma
    double alpha = 0;      // how strongly the gradients around a pixel count against its own
    double threshold = 1;  // the gradient, in levels a pixel, that starts an edge; half of it continues one
};

// 1 on edges, which are one pixel wide.
EdgeMap detect_edges(const Plane<int>& picture, const EdgeSettings& settings);

// Draws a line from each loose end to the best edge pixel ahead of it within `radius`, other ends first.
void link_edges(EdgeMap& edges, int radius);

}  // namespace segdepth::methods

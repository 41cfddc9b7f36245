// SPDX-License-Identifier: LGPL-2.1-or-later
// What the searches for one slice try to match, and how hard.
#pragma once

#include <span>

#include "base/plane.h"
#include "format/regions/contours/contour_hints.h"

namespace segdepth {

class RenderedError;

struct SearchTarget {
    DepthView depth;            // with its holes filled
    View<const float> weights;  // of each pixel's squared error; empty when all are one
    std::span<const DepthView> predictions;
    ContourHints hints;
    double lambda = 1;
    double step = 1;
    int max_value = 255;
    const RenderedError* rendered = nullptr;  // the true measure, if the weights only approximate it
    int top = 0;                              // the slice's first row in its view
    bool outlined = false;                    // some of the contours will go to the base layer
    double outline_loss = 0;                  // the share of the picture's contrast that the base layer may then lack
    DepthView ramps{};                        // if `depth` has had its edges hardened: as it was
    DepthView sketch{};                       // if not empty: the first regions are found in this, and not in `depth`
    double route_price = 1;                   // contours are routed at this many times lambda

    [[nodiscard]] int references() const { return static_cast<int>(predictions.size()); }
    [[nodiscard]] float weight(Point pixel) const { return weights.empty() ? 1 : weights(pixel.x, pixel.y); }
};

}  // namespace segdepth

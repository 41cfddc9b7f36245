// What is known about a contour before it is coded: where a predicted picture steps, and the colour (format 4.3).
#pragma once

#include <cstdlib>

#include "common/plane.h"
#include "guide/colour_edges.h"
#include "partition/cracks.h"

namespace segdepth {

// At one vertex.
struct Hint {
    int predicted = -1;  // one bit for each direction, as in CrackMap; -1 without a prediction
    const ColourEdges* colour = nullptr;
    Point in_colour;

    [[nodiscard]] bool predicts(int direction) const { return predicted > 0 && (predicted >> direction & 1) != 0; }
};

struct ContourHints {
    DepthView prediction;
    const ColourEdges* colour = nullptr;  // of the whole view
    int top = 0;                          // the slice's first row in it

    // Found on demand, since strokes visit few vertices.
    [[nodiscard]] Hint at(Point vertex) const { return {predicted_cracks(vertex), colour, vertex + Point{0, top}}; }

private:
    [[nodiscard]] int predicted_cracks(Point vertex) const {
        if (prediction.empty()) return -1;
        if (vertex.x < 2 || vertex.y < 2 || vertex.x > prediction.width - 2 || vertex.y > prediction.height - 2) return 0;
        const Sample* pixel = &prediction(vertex.x, vertex.y);
        const std::ptrdiff_t down = prediction.stride;
        return steps(pixel, down) << kEast | steps(pixel, 1) << kSouth | steps(pixel - 1, down) << kWest |
               steps(pixel - down, 1) << kNorth;
    }
    // Whether the step into `pixel` stands out from the slope on either side.
    static int steps(const Sample* pixel, std::ptrdiff_t across) {
        const int step = std::abs(pixel[0] - pixel[-across]);
        return step > 1 + std::max(std::abs(pixel[across] - pixel[0]), std::abs(pixel[-across] - pixel[-2 * across])) ? 1 : 0;
    }
};

}  // namespace segdepth

// The contours of a predicted picture: the cracks where it steps (format 4.3).
// Found on demand, since strokes visit few vertices.
#pragma once

#include <cstdlib>

#include "common/plane.h"
#include "partition/cracks.h"

namespace segdepth {

class PredictedContours {
public:
    PredictedContours() = default;
    explicit PredictedContours(DepthView prediction) : picture_(prediction) {}

    // One bit for each direction, as in CrackMap; -1 without a prediction.
    [[nodiscard]] int at(Point vertex) const {
        if (picture_.empty()) return -1;
        if (vertex.x < 2 || vertex.y < 2 || vertex.x > picture_.width - 2 || vertex.y > picture_.height - 2) return 0;
        const Sample* pixel = &picture_(vertex.x, vertex.y);
        const std::ptrdiff_t down = picture_.stride;
        return steps(pixel, down) << kEast | steps(pixel, 1) << kSouth | steps(pixel - 1, down) << kWest |
               steps(pixel - down, 1) << kNorth;
    }
    static bool holds(int cracks, int direction) { return cracks > 0 && (cracks >> direction & 1) != 0; }

private:
    // Whether the step into `pixel` stands out from the slope on either side.
    static int steps(const Sample* pixel, std::ptrdiff_t across) {
        const int step = std::abs(pixel[0] - pixel[-across]);
        return step > 1 + std::max(std::abs(pixel[across] - pixel[0]), std::abs(pixel[-across] - pixel[-2 * across])) ? 1 : 0;
    }

    DepthView picture_;
};

}  // namespace segdepth

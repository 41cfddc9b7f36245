// SPDX-License-Identifier: LGPL-2.1-or-later
// Smooths floats with weights 1 2 1 at a given distance, across and then down, with the edges repeated (format 9.2).
#pragma once

#include "base/plane.h"

namespace segdepth {

// Takes a plane row by row, and keeps only the rows that it still needs.
class RowBlur {
public:
    RowBlur(int width, int height, int distance)
        : height_(height), distance_(distance), rows_(width, 2 * distance + 2) {}

    void add(int y, const float* row);
    // The last row added must be y + distance, or the plane's last. Valid until the next call.
    const float* row(int y);

private:
    float* kept(int y) { return rows_.row(1 + std::clamp(y, 0, height_ - 1) % (2 * distance_ + 1)); }

    int height_;
    int distance_;
    Plane<float> rows_;  // the result, then a ring of rows smoothed across
};

void blur(Plane<float>& plane, int distance);

}  // namespace segdepth

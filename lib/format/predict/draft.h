// SPDX-License-Identifier: LGPL-2.1-or-later
// A picture as the enhancement holds it: real numbers without holes, and the same at a quarter of the size.
#pragma once

#include "base/bands.h"
#include "format/predict/strip.h"

namespace segdepth {

// Calls job(strip) for every whole strip of a picture. Strips do not depend on each other, so threads share them.
template <class Job>
void for_each_strip(ThreadPool& pool, int width, int height, const Job& job) {
    for_each_band(pool, height, [&](int top, int bottom) {
        for (int y = top; y < bottom; y += kCell) job(Strip{y / kCell, 0, width});
    });
}

// The ends of all rows of both fields are repeated, so that kernels need no case for the border.
struct Draft {
    Field pixels;
    Field cells;  // their means

    [[nodiscard]] int width() const { return pixels.width(); }
    [[nodiscard]] int height() const { return pixels.height(); }
    void resize(int width, int height) {
        pixels.resize(width, height);
        cells.resize(cells_for(width), cells_for(height));
    }
    void assign(DepthView samples, ThreadPool& pool);
    // Once the pixels of that row of cells are written.
    void complete(int row);
};

// How far the picture is from a plane around each cell.
void measure_bends(const Draft& picture, Field& scratch, Field& bends);

}  // namespace segdepth

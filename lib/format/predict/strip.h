// SPDX-License-Identifier: LGPL-2.1-or-later
// The enhancement works through a picture a strip at a time, so that what one step makes is in the cache for the next.
// What is smooth is known only for cells of 4 x 4 pixels, or at their corners (format 13.2).
#pragma once

#include "base/cells.h"
#include "base/field.h"

namespace segdepth {

// The columns left .. right - 1 of a row of cells, in pixels. `left` is a multiple of 16. A kernel writes all four
// rows, even below the picture, and may round `right` up to a multiple of 16.
struct Strip {
    int row;
    int left;
    int right;

    [[nodiscard]] int top() const { return row * kCell; }
};

// The way from a cell's first corner to the centre of its pixel, in parts of the cell.
inline constexpr float way_in_cell(int pixel) { return 0.125F + 0.25F * static_cast<float>(pixel); }

// A field of corners at a pixel.
inline float spread_at(const Field& corners, int x, int y) {
    const auto across = [&](int row) {
        const float* pair = corners.row(row) + x / kCell;
        return pair[0] + (pair[1] - pair[0]) * way_in_cell(x % kCell);
    };
    const float top = across(y / kCell);
    return top + (across(y / kCell + 1) - top) * way_in_cell(y % kCell);
}

// Taps 1, 2, 1.
inline float binomial(float before, float own, float after) { return (before + after) + (own + own); }

// blur(pixels, 1) at a pixel, but across and then down.
inline float softened_at(const Field& pixels, int x, int y) {
    const auto across = [&](int row) {
        return binomial(pixels.clamped(x - 1, row), pixels.clamped(x, row), pixels.clamped(x + 1, row));
    };
    return binomial(across(y - 1), across(y), across(y + 1)) * 0.0625F;
}

// Of column(x) over the columns of a cell.
template <class Column>
float sum_of_columns(int cell, const Column& column) {
    const int x = cell * kCell;
    return (column(x) + column(x + 1)) + (column(x + 2) + column(x + 3));
}

}  // namespace segdepth

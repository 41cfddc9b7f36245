// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/layout.h"

#include "base/error.h"

namespace segdepth {
namespace {

// Those of the Looking Glass Portrait.
constexpr int kQuiltColumns = 8;
constexpr int kQuiltRows = 6;
constexpr int kMostQuiltSide = 16;

}  // namespace

Layout::Layout(LayoutKind kind, int columns, int rows)
    : kind_(kind), columns_(kind == LayoutKind::side_by_side ? 2 : 1), rows_(kind == LayoutKind::top_bottom ? 2 : 1) {
    if (kind != LayoutKind::quilt) {
        if (columns != 0 || rows != 0)
            throw Error(Fault::invalid_argument, "`columns` and `rows` have an effect only in a quilt");
        return;
    }
    columns_ = columns != 0 ? columns : kQuiltColumns;
    rows_ = rows != 0 ? rows : kQuiltRows;
    if (std::min(columns_, rows_) < 1 || std::max(columns_, rows_) > kMostQuiltSide || columns_ * rows_ < 2) {
        throw Error(Fault::invalid_argument, "`columns` and `rows` must be 1 to 16, and make two views at least");
    }
}

std::vector<OutputTile> Layout::tiles(double baseline, NewEyes eyes) const {
    if (single()) return {{baseline}};
    const int count = columns_ * rows_;
    const double first = eyes == NewEyes::both ? -0.5 : eyes == NewEyes::left ? -1 : 0;
    std::vector<OutputTile> tiles(count);
    for (int i = 0; i < count; ++i) {
        // A quilt is read from its bottom left corner.
        const int row = kind_ == LayoutKind::quilt ? rows_ - 1 - i / columns_ : i / columns_;
        tiles[i] = {baseline * (first + i / (count - 1.0)), i % columns_, row};
    }
    return tiles;
}

}  // namespace segdepth

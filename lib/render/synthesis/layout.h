// SPDX-License-Identifier: LGPL-2.1-or-later
// How several views share one picture: a stereo pair, or the quilt of a light-field display.
#pragma once

#include <vector>

#include "render/synthesis/shot.h"

namespace segdepth {

enum class LayoutKind { single, side_by_side, top_bottom, quilt };

// Which views are new. With `left` or `right`, the view at the other end is the target camera itself.
enum class NewEyes { both, left, right };

class Layout {
public:
    Layout() = default;
    // `columns` and `rows` are for a quilt, and 0 for their defaults.
    Layout(LayoutKind kind, int columns, int rows);

    [[nodiscard]] bool single() const { return kind_ == LayoutKind::single; }
    [[nodiscard]] int columns() const { return columns_; }
    [[nodiscard]] int rows() const { return rows_; }

    // From the leftmost camera to the rightmost, which are `baseline` apart. A single view moves by all of it.
    [[nodiscard]] std::vector<OutputTile> tiles(double baseline, NewEyes eyes) const;

private:
    LayoutKind kind_ = LayoutKind::single;
    int columns_ = 1;
    int rows_ = 1;
};

}  // namespace segdepth

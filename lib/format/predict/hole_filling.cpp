// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/hole_filling.h"

#include <algorithm>

namespace segdepth {

void fill_holes(View<Sample> picture, int invalid, bool larger_is_nearer) {
    const auto is_valid = [invalid](Sample sample) { return sample != invalid; };
    bool any = false;
    for (int y = 0; y < picture.height; ++y) {
        Sample* const row = picture.row(y);
        Sample* const end = row + picture.width;
        if (std::none_of(row, end, is_valid)) {
            if (any) std::copy_n(picture.row(y - 1), picture.width, row);
            continue;
        }
        for (Sample* hole = row; (hole = std::find_if_not(hole, end, is_valid)) != end;) {
            Sample* const after = std::find_if(hole, end, is_valid);
            const Sample left = hole != row ? hole[-1] : *after;
            const Sample right = after != end ? *after : left;
            std::fill(hole, after, larger_is_nearer ? std::min(left, right) : std::max(left, right));
            hole = after;
        }
        for (int above = 0; !any && above < y; ++above) std::copy_n(row, picture.width, picture.row(above));
        any = true;
    }
}

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/hole_filling.h"

#include <algorithm>

namespace segdepth {
namespace {

// As std::find(), but it passes over whole groups with one test, which the compiler can vectorise.
Sample* find_hole(Sample* from, Sample* end, Sample invalid) {
    constexpr int kGroup = 32;
    for (; end - from >= kGroup; from += kGroup) {
        Sample holes = 0;
#pragma GCC unroll 1
        for (int i = 0; i < kGroup; ++i) holes += from[i] == invalid ? 1 : 0;
        if (holes != 0) break;
    }
    return std::find(from, end, invalid);
}

}  // namespace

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
        for (Sample* hole = row; (hole = find_hole(hole, end, static_cast<Sample>(invalid))) != end;) {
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

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "base/blur.h"

namespace segdepth {

void RowBlur::add(int y, const float* row) {
    const int width = rows_.width();
    const int distance = distance_;
    float* const out = kept(y);
    const auto near_edge = [&](int x) {
        out[x] = (row[std::max(x - distance, 0)] + row[std::min(x + distance, width - 1)]) + 2 * row[x];
    };
    int x = 0;
    for (; x < std::min(distance, width); ++x) near_edge(x);
    for (; x < width - distance; ++x) out[x] = (row[x - distance] + row[x + distance]) + 2 * row[x];
    for (; x < width; ++x) near_edge(x);
}

const float* RowBlur::row(int y) {
    const float* above = kept(y - distance_);
    const float* own = kept(y);
    const float* below = kept(y + distance_);
    float* const out = rows_.data();
    for (int x = 0; x < rows_.width(); ++x) out[x] = ((above[x] + below[x]) + 2 * own[x]) / 16;
    return out;
}

void blur(Plane<float>& plane, int distance) {
    RowBlur rows(plane.width(), plane.height(), distance);
    for (int y = -distance; y < plane.height(); ++y) {
        if (y + distance < plane.height()) rows.add(y + distance, plane.row(y + distance));
        if (y >= 0) std::copy_n(rows.row(y), plane.width(), plane.row(y));
    }
}

}  // namespace segdepth

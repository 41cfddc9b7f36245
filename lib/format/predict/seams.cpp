// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/seams.h"

#include <cmath>
#include <vector>

namespace segdepth {

void mend_seam(int row, double step, Field& picture) {
    constexpr int kReach = 12;  // rows on each side
    constexpr int kWidth = 3;   // columns on each side over which a step is averaged, since samples are rounded
    const auto largest = static_cast<float>(0.3 * step + 1);
    const int width = picture.width();
    std::vector<float> steps(width);
    for (int x = 0; x < width; ++x) {
        const auto at = [&](int offset) { return picture.clamped(x, row + offset); };
        const float rise = at(0) - at(-1);
        const float above = at(-1) - at(-3);
        const float below = at(2) - at(0);
        steps[x] =
            std::max({std::abs(rise), std::abs(above), std::abs(below)}) < largest ? rise - 0.25F * (above + below) : 0;
    }
    for (int x = 0; x < width; ++x) {
        float sum = 0;
        for (int i = -kWidth; i <= kWidth; ++i) sum += steps[std::clamp(x + i, 0, width - 1)];
        const float half = sum / (2 * (2 * kWidth + 1));
        for (int i = 0; i < kReach; ++i) {
            const float near = (static_cast<float>(kReach - i) - 0.5F) / kReach;
            if (row - 1 - i >= 0) picture(x, row - 1 - i) += half * (near * near);
            if (row + i < picture.height()) picture(x, row + i) -= half * (near * near);
        }
    }
}

}  // namespace segdepth

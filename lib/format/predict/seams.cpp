// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/seams.h"

#include <cmath>
#include <numeric>
#include <vector>

namespace segdepth {
namespace {

constexpr int kReach = 12;  // rows on each side
constexpr int kWidth = 3;   // columns on each side over which a gap is averaged, since samples are rounded
constexpr int kShift = 15;  // 2^15 is about 2 sides * 7 columns * 4 * (2 kReach)^2

// Four times the rise at the border that the slopes beside it do not explain. kWidth zeros stand at each end.
std::vector<int> gaps_at(DepthView picture, int row, int largest, int invalid) {
    const auto line = [&](int offset) { return &picture.clamped(0, row + offset); };
    const Sample* const first = line(-3);
    const Sample* const upper = line(-1);
    const Sample* const lower = line(0);
    const Sample* const last = line(2);
    std::vector<int> gaps(picture.width + 2 * kWidth);
    for (int x = 0; x < picture.width; ++x) {
        const int rise = lower[x] - upper[x];
        const int above = upper[x] - first[x];
        const int below = last[x] - lower[x];
        const int steepest = std::max(std::abs(rise), std::max(std::abs(above), std::abs(below)));
        const bool holed = first[x] == invalid || upper[x] == invalid || lower[x] == invalid || last[x] == invalid;
        gaps[x + kWidth] = steepest <= largest && !holed ? 4 * rise - above - below : 0;
    }
    return gaps;
}

}  // namespace

void mend_seam(const PictureFormat& format, int row, double step, View<Sample> picture) {
    const int invalid = format.invalid;
    const int max_value = format.max_value();
    const std::vector<int> gaps = gaps_at(picture, row, static_cast<int>(0.3 * step) + 1, invalid);
    const auto add = [&](int x, int y, int change) {
        if (y < 0 || y >= picture.height) return;
        Sample& sample = picture(x, y);
        const int changed = std::clamp(sample + change, 0, max_value);
        if (sample != invalid && changed != invalid) sample = static_cast<Sample>(changed);
    };
    for (int x = 0; x < picture.width; ++x) {
        const int sum = std::accumulate(&gaps[x], &gaps[x] + 2 * kWidth + 1, 0);
        for (int i = 0; i < kReach; ++i) {
            const int nearness = 2 * (kReach - i) - 1;
            const int change = (sum * nearness * nearness + (1 << (kShift - 1))) >> kShift;
            if (change == 0) break;  // as it is in all rows further out
            add(x, row - 1 - i, change);
            add(x, row + i, -change);
        }
    }
}

}  // namespace segdepth

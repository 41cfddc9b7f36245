// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/control/relative_qp.h"

#include <cmath>

#include "base/portable_math.h"

namespace segdepth {
namespace {

constexpr double kReferenceRange = 255;
constexpr double kQpPerDoubling = 6;
// Between key pictures the qp stays steady, unless the range grows to this many times what it was.
constexpr double kGrowthThatCounts = 1.5;

int range_of_readings(DepthView depth, int invalid) {
    int least = 65535;
    int most = 0;
    for (int y = 0; y < depth.height; ++y) {
        for (int x = 0; x < depth.width; ++x) {
            const int sample = depth(x, y);
            least = std::min(least, sample == invalid ? 65535 : sample);
            most = std::max(most, sample == invalid ? 0 : sample);
        }
    }
    return std::max(most - least, 1);
}

}  // namespace

int RelativeQp::offset(DepthView depth, int invalid, bool key) {
    const int range = range_of_readings(depth, invalid);
    if (key || range > kGrowthThatCounts * range_) range_ = range;
    return static_cast<int>(std::floor(kQpPerDoubling * portable_log2(range_ / kReferenceRange) + 0.5));
}

}  // namespace segdepth

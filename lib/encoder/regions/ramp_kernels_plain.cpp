// SPDX-License-Identifier: LGPL-2.1-or-later
#include <cstdlib>

#include "encoder/regions/ramp_kernels.h"

namespace segdepth {
namespace {

Sample harden(const Sample* pixel, std::ptrdiff_t stride, int least_slope) {
    const auto rise = [&](std::ptrdiff_t way, int at) {
        return pixel[(at + kSlopeReach) * way] - pixel[(at - kSlopeReach) * way];
    };
    const std::ptrdiff_t way = std::abs(rise(stride, 0)) > std::abs(rise(1, 0)) ? stride : 1;
    const int sign = rise(way, 0) < 0 ? -1 : 1;
    int steepest = sign * rise(way, 0);
    if (steepest < least_slope) return *pixel;
    int high = 0;
    int low = 0;
    bool climbing = true;
    bool falling = true;
    for (int distance = 1; distance <= kRampReach; ++distance) {
        const int ahead = climbing ? sign * rise(way, distance) : 0;
        const int behind = falling ? sign * rise(way, -distance) : 0;
        if (climbing) high = sign * (pixel[distance * way] - *pixel);
        if (falling) low = sign * (*pixel - pixel[-distance * way]);
        steepest = std::max({steepest, ahead, behind});
        climbing = 8 * ahead > kFootEighths * steepest;
        falling = 8 * behind > kFootEighths * steepest;
    }
    if (climbing || falling || high < 0 || low < 0) return *pixel;
    return static_cast<Sample>(*pixel + sign * (low < high ? -low : high));
}

void harden_row(const Sample* row, std::ptrdiff_t stride, int count, int least_slope, Sample* out) {
    for (int x = 0; x < (count + kRampGroup - 1) / kRampGroup * kRampGroup; ++x)
        out[x] = harden(row + x, stride, least_slope);
}

}  // namespace

constinit const RampKernels kPlainRampKernels = {.harden_row = harden_row};

}  // namespace segdepth

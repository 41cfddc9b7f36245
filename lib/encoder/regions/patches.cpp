// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/patches.h"

#include <algorithm>
#include <bit>
#include <cstdlib>

namespace segdepth {
namespace {

std::size_t most_seed_runs(DepthView depth) {
    constexpr std::size_t kLeastMeanRun = 5;
    constexpr std::size_t kFreeRuns = 1024;  // a small slice costs little to try
    return kFreeRuns + depth.height + depth.area() / kLeastMeanRun;
}

// Noise about the edge between two bands would fragment them, so a pixel that can stays in its neighbour's band.
// Gives up once there are too many runs.
bool find_bands_with_hysteresis(DepthView depth, int shift, DepthPlane& bands) {
    const auto near = [shift](int sample, int band) {
        return std::abs(2 * sample + 1 - ((2 * band + 1) << shift)) <= 2 << shift;
    };
    bands.resize(depth.width, depth.height);
    std::size_t runs = 0;
    for (int y = 0; y < depth.height; ++y) {
        const Sample* above = bands.row(std::max(y - 1, 0));
        int band = y > 0 ? above[0] : 0;
        for (int x = 0; x < depth.width; ++x) {
            const int sample = depth(x, y);
            if (!near(sample, band)) {
                band = y > 0 && near(sample, above[x]) ? above[x] : sample >> shift;
                ++runs;
            }
            bands(x, y) = static_cast<Sample>(band);
        }
        if (runs > most_seed_runs(depth)) return false;
    }
    return true;
}

}  // namespace

bool has_long_runs(DepthView depth, int least_run) {
    const std::size_t most = depth.area() / least_run;
    std::size_t steps = 0;
    for (int y = 0; y < depth.height && steps <= most; ++y) {
        const Sample* row = depth.row(y);
        const Sample* above = depth.row(std::max(y - 1, 0));
        for (int x = 1; x < depth.width; ++x) steps += row[x] != row[x - 1] || row[x] != above[x] ? 1 : 0;
    }
    return steps <= most;
}

bool find_seed_regions(DepthView depth, double range, DepthPlane& bands, Partition& partition) {
    const int shift = std::min(static_cast<int>(std::bit_width(static_cast<unsigned>(range) | 1)) - 1, 12);
    const std::size_t most = most_seed_runs(depth);
    if (partition.assign_bands(depth, shift, most)) return true;
    for (int wider = 0; wider <= 2; ++wider) {
        if (find_bands_with_hysteresis(depth, shift + wider, bands) && partition.assign_bands(bands.view(), 0, most))
            return true;
    }
    return false;
}

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/patches.h"

#include <algorithm>
#include <bit>
#include <cstdlib>

namespace segdepth {
namespace {

bool is_fragmented(const Partition& partition) {
    constexpr std::size_t kLeastMeanRun = 5;
    constexpr std::size_t kFreeRuns = 1024;  // a small slice costs little to try
    return partition.runs() > kFreeRuns + partition.height() +
                                  static_cast<std::size_t>(partition.width()) * partition.height() / kLeastMeanRun;
}

// Noise about the edge between two bands would fragment them, so a pixel that can stays in its neighbour's band.
void label_with_hysteresis(DepthView depth, int shift, LabelPlane& labels) {
    const auto near = [shift](int sample, Label band) {
        return std::abs(2 * sample + 1 - ((2 * band + 1) << shift)) <= 2 << shift;
    };
    for (int y = 0; y < depth.height; ++y) {
        const Label* above = labels.row(std::max(y - 1, 0));
        Label band = y > 0 ? above[0] : 0;
        for (int x = 0; x < depth.width; ++x) {
            const int sample = depth(x, y);
            if (y > 0 && near(sample, above[x]) && !near(sample, band)) band = above[x];
            if (!near(sample, band)) band = sample >> shift;
            labels(x, y) = band;
        }
    }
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

bool find_seed_regions(DepthView depth, double range, LabelPlane& labels, Partition& partition) {
    const int shift = std::min(static_cast<int>(std::bit_width(static_cast<unsigned>(range) | 1)) - 1, 12);
    labels.resize(depth.width, depth.height);
    for (int y = 0; y < depth.height; ++y) {
        std::transform(depth.row(y), depth.row(y) + depth.width, labels.row(y),
                       [shift](Sample sample) { return sample >> shift; });
    }
    partition.assign(labels.view());
    for (int wider = 0; wider <= 2 && is_fragmented(partition); ++wider) {
        label_with_hysteresis(depth, shift + wider, labels);
        partition.assign(labels.view());
    }
    return !is_fragmented(partition);
}

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/echo.h"

#include "base/field_math.h"
#include "format/predict/detail_kernels.h"

namespace segdepth {

const Field& Echo::find(const Draft& earlier, const Draft& picture, double step, const StillTiles& still,
                        ThreadPool& pool) {
    const Flow& flow = estimator_.estimate(earlier.cells, picture.cells, static_cast<float>(kNoiseSlope * step));
    warp_.warp(earlier, flow, step, false, still, pool, aligned_);

    // Wide changes are the scene's own, or an estimator's flicker.
    mix(aligned_.cells, 1, picture.cells, -1, cells_[0]);
    blur(cells_[0], 1, cells_[1]);
    blur(cells_[1], 2, cells_[0]);
    blur(cells_[0], 4, cells_[1]);
    corners_of(cells_[1], drift_);

    const auto plausible = static_cast<float>(0.125 * step);
    echo_.resize_like(picture.pixels);
    for_each_strip(pool, picture.width(), picture.height(), [&](Strip strip) {
        detail_kernels().echo(aligned_.pixels, picture.pixels, drift_, plausible * plausible, strip, echo_);
        for (int j = 0; j < kCell; ++j) echo_.repeat_ends(strip.top() + j);
    });
    return echo_;
}

}  // namespace segdepth

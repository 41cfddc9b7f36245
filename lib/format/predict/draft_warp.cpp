// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/draft_warp.h"

#include "base/field_math.h"

namespace segdepth {

void DraftWarp::warp(const Draft& from, const Flow& flow, double step, bool hard_edges, const StillTiles& still,
                     ThreadPool& pool, Draft& out) {
    // In quantiser steps.
    constexpr double kPlainSlope = 0.2;  // for each cell
    constexpr double kHardStep = 0.3;
    const CellWarp cell_warp{from.pixels, corners_, slopes_, static_cast<float>(kPlainSlope * step),
                             hard_edges ? static_cast<float>(kHardStep * step) : kNoHardSteps};
    gradient_magnitude(from.cells, scratch_);
    blur(scratch_, 1, slopes_);
    corners_of(flow.x, corners_.x);
    corners_of(flow.y, corners_.y);
    out.resize(from.width(), from.height());
    for_each_strip(pool, from.width(), from.height(), [&](Strip strip) {
        for_each_run(still, strip, [&](Strip run, bool kept) {
            if (kept) {
                copy_strip(from.pixels.view(), run, out.pixels.view());
            } else {
                flow_kernels().warp_strip(cell_warp, run, out.pixels);
            }
        });
        out.complete(strip.row);
    });
}

}  // namespace segdepth

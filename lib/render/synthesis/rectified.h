// SPDX-License-Identifier: LGPL-2.1-or-later
// The fast path: views whose points all stay in their row. A row goes from source to canvas without leaving the cache.
#pragma once

#include <vector>

#include "render/synthesis/colour_rows.h"
#include "render/synthesis/warp_kernels.h"
#include "render/synthesis/warp_source.h"

namespace segdepth {

class RectifiedWarp {
public:
    RectifiedWarp(const WarpSource& view, int target_width);

    // Blends the view into one row of the canvas.
    void draw(int y, float tolerance, const CanvasRow& canvas);

private:
    const WarpSource& view_;
    RowShift shift_;
    OutlineRows outlines_;
    ColourReader reader_;
    std::vector<float> nearness_;
    std::vector<float> weights_;
    Canvas layer_;  // one row
    std::vector<int> positions_;
};

}  // namespace segdepth

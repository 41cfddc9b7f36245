// SPDX-License-Identifier: LGPL-2.1-or-later
// The fast path: views whose points all stay in their row. A row goes from source to canvas without leaving the cache.
#pragma once

#include <vector>

#include "render/synthesis/colour_rows.h"
#include "render/synthesis/source_view.h"
#include "render/synthesis/warp_kernels.h"

namespace segdepth {

class RectifiedWarp {
public:
    RectifiedWarp(const SourceView& view, int target_width);

    // Blends the view into one row of the canvas.
    void draw(int y, float tolerance, const CanvasRow& canvas);

private:
    const SourceView& view_;
    RowShift shift_;
    OutlineRows outlines_;
    ColourReader reader_;
    std::vector<float> nearness_;
    std::vector<float> weights_;
    Canvas layer_;  // one row
    std::vector<int> positions_;
};

}  // namespace segdepth

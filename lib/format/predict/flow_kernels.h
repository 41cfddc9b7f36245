// SPDX-License-Identifier: LGPL-2.1-or-later
// Motion is a smooth flow, not blocks: the inside of a surface does not mind being stretched, and its edge stays whole.
#pragma once

#include "format/predict/strip.h"

namespace segdepth {

// In pixels, from each pixel to where it was in another picture.
struct Flow {
    Field x;
    Field y;

    void assign_zero(int width, int height) {
        x.assign(width, height, 0);
        y.assign(width, height, 0);
    }
};

inline constexpr float kNoHardSteps = 1e30F;
inline constexpr float kHardStepShare = 0.625F;  // of the range of the four outer corners, which a hard step exceeds

// A flow that is given at the corners of cells, and counts in cells.
struct CellWarp {
    const Field& from;
    const Flow& corners;
    const Field& slopes;  // around each cell of `from`
    float plain_slope;    // up to which a block moves as a whole
    float hard_step;
};

// Where the picture is plain, a block of two cells moves as a whole and is interpolated linearly. That is most of a
// depth map, and takes a fraction of the time.
struct PlainBlock {
    static constexpr int kWidth = 2 * kCell;

    // The block of the strip that starts at x.
    PlainBlock(const CellWarp& warp, Strip strip, int x) {
        const auto place = [&](const Field& shifts, int start, int size, int& whole, float& fraction) {
            const int corner = x / kCell + 1;
            const float to =
                static_cast<float>(start + kWidth) + 2 * (shifts(corner, strip.row) + shifts(corner, strip.row + 1));
            const float within = std::min(to > 0 ? to : 0, static_cast<float>(size + kWidth));
            whole = static_cast<int>(within);
            fraction = within - static_cast<float>(whole);
            whole -= kWidth;
        };
        place(warp.corners.x, x, warp.from.width(), left, across);
        place(warp.corners.y, strip.top(), warp.from.height(), top, down);
        const auto slope = [&](int right) {
            return warp.slopes.clamped((left + right) >> kCellLevel, (top + 2) >> kCellLevel);
        };
        is_plain = std::max(slope(2), slope(2 + kCell)) <= warp.plain_slope;
    }

    int left = 0;  // of its source, from -kWidth to the picture's width
    int top = 0;
    float across = 0;
    float down = 0;
    bool is_plain = false;
};

// A warp is cubic, and never goes beyond the four nearest values. Where those four hold a step above `hard_step` that
// is complete within them, the result lies on one side of it. `from` has repeated ends. A flow that is not a number
// leads to the first row or column.
struct FlowKernels {
    // out(p) = from(p + flow(p)), with no hard steps. Reads the flow's margin.
    void (*warp)(const Field& from, const Flow& flow, Field& out);
    void (*warp_strip)(const CellWarp& warp, Strip strip, Field& out);
};

const FlowKernels& flow_kernels();
extern const FlowKernels kPlainFlowKernels;

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/steadier.h"

#include <vector>

#include "base/bands.h"
#include "render/depth_values.h"
#include "render/synthesis/colour_rows.h"
#include "render/synthesis/edge_kernels.h"

namespace segdepth {
namespace {

// A change counts as flicker up to this many pixels of parallax, and this share of the picture's range. They bound how
// far the depth can lag behind.
constexpr float kFlickerPixels = 1.5F;
constexpr float kFlickerShare = 0.08F;

}  // namespace

View<const float> Steadier::steady(const WarpSource& view, float span, bool soft, ThreadPool& pool) {
    const View<const float> nearness = view.nearness;
    const int width = nearness.width;
    if (history_.width() != width || history_.height() != nearness.height) {
        history_.assign(width, nearness.height, kNoDepth);
        brightness_.assign(width, nearness.height, 0);
    }
    const float tolerance = std::min(view.nearness_of(kFlickerPixels), span * kFlickerShare);
    for_each_band(pool, nearness.height, [&](int top, int bottom) {
        BrightnessReader reader(*view.colour);
        std::vector<float> padded(width + 2);
        for (int y = top; y < bottom; ++y) {
            std::copy_n(nearness.row(y), width, &padded[1]);
            padded.front() = padded[1];
            padded.back() = padded[width];
            const SteadyRow row{{&nearness.clamped(0, y - 1), &padded[1], &nearness.clamped(0, y + 1)},
                                reader.read(y),
                                brightness_.row(y),
                                history_.row(y)};
            edge_kernels().steady_row(row, width, tolerance, soft);
        }
    });
    return history_.view();
}

}  // namespace segdepth

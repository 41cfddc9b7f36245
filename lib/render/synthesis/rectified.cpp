// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/rectified.h"

#include "render/depth_kernels.h"
#include "render/synthesis/colour_kernels.h"

namespace segdepth {

RectifiedWarp::RectifiedWarp(const WarpSource& view, int target_width)
    : view_(view),
      shift_{narrowed(view.forwards.homography[0][2]), narrowed(view.forwards.parallax[0])},
      outlines_(view),
      reader_(*view.colour, view.exposure),
      nearness_(view.nearness.width + 2, kNoDepth),
      weights_(view.nearness.width + kMargin),
      positions_(target_width) {
    layer_.resize(target_width, 1);
}

void RectifiedWarp::draw(int y, float tolerance, const CanvasRow& canvas) {
    if (y >= view_.nearness.height) return;
    const int source_width = view_.nearness.width;
    const int width = layer_.nearness.width();
    const CanvasRow layer = layer_.row(0);
    const std::span<float> warped(layer.nearness, width);
    outlines_.prepare(y, &nearness_[1], weights_.data());
    depth_kernels().clear_depth(warped.data(), width);
    warp_kernels().shift_row(&nearness_[1], source_width, shift_, view_.edge_step(), warped);
    warp_kernels().unshift_row(warped, shift_, source_width, positions_.data());
    colour_kernels().fetch_row(reader_.read(y), weights_.data(), positions_.data(), width, layer);
    colour_kernels().blend_row(layer, width, tolerance, canvas);
}

}  // namespace segdepth

#include "render/synthesis/rectified.h"

#include "render/synthesis/blend.h"

namespace segdepth {

RectifiedWarp::RectifiedWarp(const SourceView& view, int target_width)
    : view_(view),
      shift_{narrowed(view.forwards.homography[0][2]), narrowed(view.forwards.parallax[0])},
      outlines_(view),
      reader_(*view.colour),
      pixels_(view.nearness.width + 2 * kMargin),
      nearness_(view.nearness.width + 2, kNoDepth),
      weights_(view.nearness.width),
      warped_(target_width),
      positions_(target_width) {}

void RectifiedWarp::draw(int y, float tolerance, Pixel* sums, float* front) {
    if (y >= view_.nearness.height) return;
    const int width = view_.nearness.width;
    Pixel* const pixels = pixels_.data() + kMargin;
    reader_.read(y, pixels);
    outlines_.prepare(y, &nearness_[1], weights_.data());
    std::ranges::fill(warped_, kNoDepth);
    shift_row(&nearness_[1], width, shift_, view_.edge_step(), warped_);
    unshift_row(warped_, shift_, width, positions_.data());

    const std::span<const float> warped = warped_;
    const int* const positions = positions_.data();
    const float* const weights = weights_.data();
    for (std::size_t x = 0; x < warped.size(); ++x) {
        if (warped[x] == kNoDepth) continue;
        const Pixel weighted = interpolate(pixels, positions[x]) * weights[nearest_pixel(positions[x])];
        blend(weighted, warped[x], tolerance, sums[x], front[x]);
    }
}

}  // namespace segdepth

#include "render/synthesis/rectified.h"

#include <cmath>

#include "render/synthesis/blend.h"

namespace segdepth {

RectifiedWarp::RectifiedWarp(const SourceView& view, int target_width)
    : view_(view),
      offset_(static_cast<float>(view.forwards.homography[0][2])),
      parallax_(static_cast<float>(view.forwards.parallax[0])),
      outlines_(view),
      reader_(*view.colour),
      pixels_(view.nearness.width + 2 * kMargin),
      nearness_(view.nearness.width + 1, kNoDepth),
      weights_(view.nearness.width),
      warped_(target_width) {}

// A surface runs straight from each sample to the next, and half a pixel beyond its ends.
void RectifiedWarp::warp_depth() {
    std::ranges::fill(warped_, kNoDepth);
    const auto end = static_cast<float>(warped_.size());
    const float step = view_.edge_step();
    const auto first_at = [end](float position) {
        return static_cast<int>(std::ceil(position > 0 ? std::min(position, end) : 0));
    };
    const auto cover = [&](float from, float to, float nearness, float rise) {
        for (int x = first_at(from), stop = first_at(to); x < stop; ++x) {
            warped_[x] = std::max(warped_[x], nearness + rise * (static_cast<float>(x) - from) / (to - from));
        }
    };
    bool joined = false;
    for (int x = 0; x < view_.nearness.width; ++x) {
        const float own = nearness_[x];
        if (own == kNoDepth) continue;
        const float next = nearness_[x + 1];
        const float at = static_cast<float>(x) + (offset_ + parallax_ * own);
        if (!joined) cover(at - 0.5F, at, own, 0);
        joined = std::abs(next - own) <= step;
        if (joined) {
            cover(at, static_cast<float>(x + 1) + (offset_ + parallax_ * next), own, next - own);
        } else {
            cover(at, at + 0.5F, own, 0);
        }
    }
}

void RectifiedWarp::draw(int y, float tolerance, Pixel* sums, float* front) {
    if (y >= view_.nearness.height) return;
    Pixel* const pixels = pixels_.data() + kMargin;
    reader_.read(y, pixels);
    outlines_.prepare(y, nearness_.data(), weights_.data());
    warp_depth();
    for (int x = 0; x < static_cast<int>(warped_.size()); ++x) {
        const float nearness = warped_[x];
        if (nearness == kNoDepth) continue;
        const int from = phase_position(static_cast<float>(x) - (offset_ + parallax_ * nearness), view_.nearness.width);
        blend(interpolate(pixels, from) * weights_[nearest_pixel(from)], nearness, tolerance, sums[x], front[x]);
    }
}

}  // namespace segdepth

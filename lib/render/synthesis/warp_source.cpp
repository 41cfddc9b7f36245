// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/warp_source.h"

#include <cmath>
#include <numbers>

#include "render/depth_kernels.h"
#include "render/depth_values.h"
#include "render/synthesis/canvas.h"

namespace segdepth {
namespace {

constexpr float kEdgePixels = 1;      // the parallax between neighbours at which a surface tears
constexpr float kLongestStretch = 8;  // and beyond which even a single step of the depth tears it
constexpr float kStairMargin = 1.5F;  // one step of a quantised slope is no tear, but two are

// Lenses and chroma subsampling spread an object's colour this far, so other views count for more there.
constexpr int kDoubtReach = 3;
constexpr float kDoubtedWeight = 0.25F;
// The guesses of all views together stay below a single reading.
constexpr float kGuessedWeight = kLeastSeenWeight / (2 * SEGDEPTH_MAX_VIEWS);

float gain_along(const Reprojection& geometry, int axis, int size) {
    const Vector3& parallax = geometry.parallax;
    const double most = std::max(std::abs(parallax[axis]), std::abs(parallax[axis] - size * parallax[2]));
    return narrowed(most);
}

}  // namespace

bool wraps_around(const Camera& camera) {
    const double missing_pixels = 2 * std::numbers::pi * camera.intrinsics.fx - camera.width;
    return camera.lens.model == LensModel::equirectangular && std::abs(missing_pixels) < 0.5;
}

WarpSource::WarpSource(const Camera& source, const Eye& eye)
    : camera(&source),
      target(&eye),
      forwards(source, eye.camera),
      backwards(eye.camera, source),
      gain_x(gain_along(forwards, 0, eye.camera.width)),
      gain_y(gain_along(forwards, 1, eye.camera.height)) {
    if (between_pinholes()) return;
    // Through a lens, points move in every direction. Enlarging the source does not make its surfaces tear sooner.
    const Vector3 apart = difference(source.position, eye.camera.position);
    const double focal_length = std::min(source.intrinsics.fx, eye.camera.intrinsics.fx);
    gain_y = narrowed(focal_length * std::sqrt(dot(apart, apart)));
    gain_x = gain_y + narrowed(focal_length * std::abs(eye.turning_radius));
}

WarpSource WarpSource::seen_by(const Eye& eye) const {
    WarpSource view(*camera, eye);
    view.least_step = least_step;
    view.exact = exact;
    view.grows = grows;
    view.colour = colour;
    view.nearness = nearness;
    view.guessed = guessed;
    return view;
}

float WarpSource::edge_step() const {
    return std::clamp(kStairMargin * least_step, nearness_of(kEdgePixels), nearness_of(kLongestStretch));
}

OutlineRows::OutlineRows(const WarpSource& view)
    : view_(view), padded_(view.nearness.width + 2 * kDoubtReach, kNoDepth) {}

void OutlineRows::prepare(int y, float* nearness, float* weights) {
    const View<const float> source = view_.nearness;
    float* const middle = padded_.data() + kDoubtReach;
    std::copy_n(source.row(y), source.width, middle);
    for (int i = 0; wraps_around(*view_.camera) && i < std::min(kDoubtReach, source.width); ++i) {
        middle[-1 - i] = middle[source.width - 1 - i];
        middle[source.width + i] = middle[i];
    }
    RowWindow rows{};
    for (int dy = -kDoubtReach; dy <= kDoubtReach; ++dy) {
        rows[dy + kDoubtReach] = dy == 0 ? middle : &source.clamped(0, y + dy);
    }
    depth_kernels().grow_outlines(rows, source.width, view_.edge_step(), view_.weight, view_.weight * kDoubtedWeight,
                                  nearness, weights);
    if (!view_.grows) std::copy_n(middle, source.width, nearness);
    if (view_.guessed.empty()) return;
    for (int x = 0; x < source.width; ++x) weights[x] *= view_.guessed(x, y) != 0 ? kGuessedWeight : 1;
}

}  // namespace segdepth

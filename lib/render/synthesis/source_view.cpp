#include "render/synthesis/source_view.h"

#include <cmath>

#include "render/depth_values.h"
#include "render/synthesis/canvas.h"

namespace segdepth {
namespace {

constexpr float kEdgePixels = 1;  // the parallax between neighbours at which a surface tears
constexpr int kDoubtReach = 3;
constexpr float kDoubtedWeight = 0.2F;
constexpr float kGuessedWeight = kLeastSeenWeight / (2 * SEGDEPTH_MAX_VIEWS);

float gain_along(const Reprojection& geometry, int axis, int size) {
    const Vector3& parallax = geometry.parallax;
    const double most = std::max(std::abs(parallax[axis]), std::abs(parallax[axis] - size * parallax[2]));
    return static_cast<float>(std::min(most, 1e30));
}

}  // namespace

SourceView::SourceView(const Camera& camera, const Camera& target)
    : forwards(camera, target),
      backwards(target, camera),
      gain_x(gain_along(forwards, 0, target.width)),
      gain_y(gain_along(forwards, 1, target.height)) {}

float SourceView::edge_step() const { return std::max(kEdgePixels / std::max(gain(), 1e-30F), 1.5F * least_step); }

OutlineRows::OutlineRows(const SourceView& view)
    : view_(view), padded_(view.nearness.width + 2 * kDoubtReach, kNoDepth) {}

void OutlineRows::prepare(int y, float* nearness, float* weights) {
    const View<const float> source = view_.nearness;
    const float step = view_.edge_step();
    // An outline that runs along the motion uncovers nothing.
    const bool across = 3 * view_.gain_x > view_.gain_y;
    const bool down = 3 * view_.gain_y > view_.gain_x;
    float* row = padded_.data() + kDoubtReach;
    std::copy_n(source.row(y), source.width, row);
    for (int x = 0; x < source.width; ++x) {
        const auto nearest_at = [&](int reach) {
            float nearest = across ? std::max(row[x - reach], row[x + reach]) : kNoDepth;
            if (down) nearest = std::max({nearest, source.clamped(x, y - reach), source.clamped(x, y + reach)});
            return nearest;
        };
        const float beside = nearest_at(1);
        const float grown = beside - row[x] > step && row[x] != kNoDepth ? beside : row[x];
        nearness[x] = grown;
        weights[x] = view_.weight * (std::max(nearest_at(2), nearest_at(3)) - grown > step ? kDoubtedWeight : 1);
    }
    if (view_.guessed.empty()) return;
    for (int x = 0; x < source.width; ++x) weights[x] *= view_.guessed(x, y) != 0 ? kGuessedWeight : 1;
}

}  // namespace segdepth

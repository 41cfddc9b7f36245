// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/papers/hierarchy/view_geometry.h"

#include <algorithm>

namespace segdepth::methods {
namespace {

Camera camera_of(const PictureFormat& format, int view) {
    if (has_cameras(format)) return fitted_to(format.cameras[view], format.width, format.height);
    Camera camera;
    const double focal = std::max(format.width, format.height);
    camera.intrinsics = {focal, focal, format.width / 2.0, format.height / 2.0, 0};
    camera.meaning = {DepthKind::inverse, 0, 1, 4};
    return camera;
}

Matrix3 transposed_intrinsics(const Intrinsics& k) { return {{{k.fx, 0, 0}, {k.skew, k.fy, 0}, {k.cx, k.cy, 1}}}; }

}  // namespace

ViewGeometry::ViewGeometry(const PictureFormat& format, int view)
    : camera_(camera_of(format, view)),
      scale_(camera_, format.bit_depth),
      own_(camera_, camera_),
      to_normal_(transposed_intrinsics(camera_.intrinsics)),
      from_normal_(inverted(to_normal_)),
      max_value_(format.max_value()) {}

double ViewGeometry::nearness(double x, double y, double sample) const {
    const double inverse = scale_.inverse_depth(sample);
    return camera_.world_z ? own_.nearness_from_world(x, y, inverse) : inverse;
}

Sample ViewGeometry::sample(double x, double y, double nearness) const {
    const double inverse = camera_.world_z ? own_.world_from_nearness(x, y, nearness) : nearness;
    const double value = scale_.reciprocal() && !(inverse > 0) ? max_value_ : scale_.sample(inverse);
    return static_cast<Sample>(value > 0 ? std::min<double>(value, max_value_) + 0.5 : 0);
}

ScenePlane seen_from_here(const ScenePlane& there, const Reprojection& towards) {
    ScenePlane here = product(transposed(towards.homography), there);
    const double scale = 1 - dot(there, towards.parallax);
    for (double& term : here) term = scale != 0 ? term / scale : 0;
    return here;
}

}  // namespace segdepth::methods

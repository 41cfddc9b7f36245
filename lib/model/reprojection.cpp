// SPDX-License-Identifier: LGPL-2.1-or-later
#include "model/reprojection.h"

#include <cmath>

namespace segdepth {
namespace {

// A baseline this close to the cameras' x axis moves no pixel visibly off its row.
constexpr double kOffAxisTolerance = 1e-7;

Matrix3 matrix_of(const Intrinsics& k) { return {{{k.fx, k.skew, k.cx}, {0, k.fy, k.cy}, {0, 0, 1}}}; }

}  // namespace

Reprojection::Reprojection(const Camera& from, const Camera& to) {
    const Intrinsics& a = from.intrinsics;
    const Intrinsics& b = to.intrinsics;
    const Matrix3 rays = product(inverted(from.rotation), inverted(matrix_of(a)));
    const Vector3 baseline = product(to.rotation, difference(from.position, to.position));
    ray_z = rays[2];
    origin_z = from.position[2];
    rectified = from.lens.pinhole() && to.lens.pinhole() && from.rotation == to.rotation && a.fx == b.fx &&
                a.fy == b.fy && a.cy == b.cy && a.skew == b.skew &&
                std::abs(baseline[1]) + std::abs(baseline[2]) <= std::abs(baseline[0]) * kOffAxisTolerance;
    if (rectified) {
        homography = kIdentity;
        homography[0][2] = b.cx - a.cx;
        parallax = {b.fx * baseline[0], 0, 0};
    } else {
        homography = product(product(matrix_of(b), to.rotation), rays);
        parallax = product(matrix_of(b), baseline);
    }
}

LensReprojection::LensReprojection(const Camera& from_camera, const Camera& to_camera)
    : from(from_camera),
      to(to_camera),
      rotation(product(to_camera.rotation, inverted(from_camera.rotation))),
      baseline(product(to_camera.rotation, difference(from_camera.position, to_camera.position))) {}

std::optional<Vector3> LensReprojection::project(double x, double y, double nearness) const {
    const std::optional<Vector3> ray = from.ray(x, y);
    if (!ray) return std::nullopt;
    Vector3 point = product(rotation, *ray);
    for (int i = 0; i < 3; ++i) point[i] += baseline[i] * nearness;
    return to.project(point);
}

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
// Where a pixel of one camera, at a given depth, falls in another (format 10.6).
#pragma once

#include <optional>

#include "model/camera.h"
#include "model/projector.h"

namespace segdepth {

// Depth is given as nearness: 1/z along the camera's own axis. Both cameras are taken as pinholes: for others, see
// LensReprojection.
struct Reprojection {
    // Both cameras have been fitted to their pictures.
    Reprojection(const Camera& from, const Camera& to);

    // (x' s, y' s, s), where s is the depth in `to` over the depth in `from`.
    [[nodiscard]] Vector3 project(double x, double y, double nearness) const {
        const Vector3 far = product(homography, Vector3{x, y, 1});
        return {far[0] + parallax[0] * nearness, far[1] + parallax[1] * nearness, far[2] + parallax[2] * nearness};
    }
    // Between 1/z along the world's z axis and nearness, both at a pixel of `from`. Points behind it give 0.
    [[nodiscard]] double nearness_from_world(double x, double y, double inverse_z) const {
        const double ahead = 1 - origin_z * inverse_z;
        const double nearness = ahead != 0 ? dot(ray_z, {x, y, 1}) * inverse_z / ahead : 0;
        return nearness > 0 ? nearness : 0;
    }
    [[nodiscard]] double world_from_nearness(double x, double y, double nearness) const {
        const double scaled_z = origin_z * nearness + dot(ray_z, {x, y, 1});
        return scaled_z > 0 ? nearness / scaled_z : 0;
    }

    Matrix3 homography;  // of points at infinity
    Vector3 parallax;
    Vector3 ray_z;    // how fast a pixel's ray gains world z
    double origin_z;  // the world z of `from`
    bool rectified;   // every point keeps its row and depth: x' = x + homography[0][2] + parallax[0] * nearness
};

// The same for any two lenses, more slowly (format 10.9). Nearness is one over the depth that Projector defines.
struct LensReprojection {
    LensReprojection(const Camera& from_camera, const Camera& to_camera);

    // (x', y', s), where s is the depth in `to` over the depth in `from`. Nothing if either lens cannot see the point.
    [[nodiscard]] std::optional<Vector3> project(double x, double y, double nearness) const;

    Projector from;
    Projector to;
    Matrix3 rotation;  // from the axes of `from` to those of `to`
    Vector3 baseline;  // where `from` stands, in the axes of `to`
};

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
// Planes in space as a view sees them (format 11.9).
#pragma once

#include "model/depth_scale.h"
#include "model/picture.h"
#include "model/reprojection.h"

namespace segdepth::methods {

// Nearness, 1/z, is linear in the pixel on any plane: it is the product of these three with (x, y, 1).
using ScenePlane = Vector3;

inline double nearness_on(const ScenePlane& plane, double x, double y) { return dot(plane, {x, y, 1}); }

// Without cameras, samples count as inverse depth before a camera of ordinary focal length.
class ViewGeometry {
public:
    ViewGeometry(const PictureFormat& format, int view);

    [[nodiscard]] const Camera& camera() const { return camera_; }
    [[nodiscard]] double inverse_depth(double sample) const { return scale_.inverse_depth(sample); }
    [[nodiscard]] double nearness(double x, double y, double sample) const;
    // Rounded, and within the bit depth for any argument.
    [[nodiscard]] Sample sample(double x, double y, double nearness) const;

    // Between a plane, and its unit normal divided by its distance from the camera.
    [[nodiscard]] ScenePlane plane_of(const Vector3& normal) const { return product(from_normal_, normal); }
    [[nodiscard]] Vector3 normal_of(const ScenePlane& plane) const { return product(to_normal_, plane); }

private:
    Camera camera_;
    DepthScale scale_;
    Reprojection own_;
    Matrix3 to_normal_;
    Matrix3 from_normal_;
    int max_value_;
};

// The plane that `there` describes in the view to which `towards` leads, as the view that it leads from sees it.
ScenePlane seen_from_here(const ScenePlane& there, const Reprojection& towards);

}  // namespace segdepth::methods

// SPDX-License-Identifier: LGPL-2.1-or-later
// Between the pixels of one camera and the points before it, for every kind of lens (format 10.9).
//
// Points are in the camera's own axes. Their *depth* is z, but for an equirectangular camera it is their distance.
// Only IEEE basic operations are used, in a fixed order, because views are predicted from each other with this.
#pragma once

#include <array>
#include <optional>

#include "model/camera.h"

namespace segdepth {

class Projector {
public:
    // The camera has been fitted to its picture.
    explicit Projector(const Camera& camera);

    // The point of depth 1 that the pixel sees. Nothing outside the circle that the lens covers, and nothing where a
    // fisheye looks sideways or backwards, since z is no measure of depth there.
    [[nodiscard]] std::optional<Vector3> ray(double x, double y) const;

    // (x, y, depth), where x and y may lie outside the picture. Nothing for a point outside the lens's field.
    // An equirectangular camera gives longitudes within half a turn of its z axis.
    [[nodiscard]] std::optional<Vector3> project(const Vector3& point) const;

    // The tangent of the largest angle between a ray and the z axis; for a fisheye, that angle itself. Beyond it the
    // polynomial of the distortion turns back, and would draw points from far outside the view into the picture.
    [[nodiscard]] double field() const { return field_; }

private:
    using Vector2 = std::array<double, 2>;

    // The factor by which the lens magnifies a radius r, and its derivative with respect to r^2.
    struct Magnification {
        double factor;
        double slope;
    };

    [[nodiscard]] Magnification magnification(double squared_radius) const;
    [[nodiscard]] double find_field() const;
    [[nodiscard]] Vector2 distorted(const Vector2& ideal) const;
    [[nodiscard]] std::optional<Vector2> undistorted(const Vector2& seen) const;
    [[nodiscard]] Vector3 pixel(const Vector2& seen, double depth) const;

    Intrinsics intrinsics_;
    LensModel model_;
    std::array<double, 4> numerator_{};  // of r^2, r^4, r^6 and r^8
    std::array<double, 3> denominator_{};
    double p1_ = 0;
    double p2_ = 0;
    double field_;
};

}  // namespace segdepth

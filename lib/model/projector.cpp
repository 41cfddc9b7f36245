// SPDX-License-Identifier: LGPL-2.1-or-later
#include "model/projector.h"

#include <cmath>
#include <limits>
#include <numbers>

#include "model/portable_angles.h"

namespace segdepth {
namespace {

constexpr double kPi = std::numbers::pi;

// The search for the field's edge takes steps in proportion to the radius, so that it serves long lenses and wide ones.
constexpr double kNarrowestField = 1.0 / 1024;
constexpr double kFieldGrowth = 1 + 1.0 / 128;
constexpr double kWidestField = 16;  // 86 degrees from the axis

// Newton's method needs about five steps on a real lens. The tolerance is below a thousandth of any real pixel.
constexpr int kMostSteps = 24;
constexpr double kTolerance = 1e-9;

}  // namespace

Projector::Projector(const Camera& camera)
    : intrinsics_(camera.intrinsics), model_(camera.lens.model), field_(std::numeric_limits<double>::infinity()) {
    const std::array<double, 8>& c = camera.lens.coefficients;
    if (model_ == LensModel::brown_conrady) {
        numerator_ = {c[0], c[1], c[4], 0};
        denominator_ = {c[5], c[6], c[7]};
        p1_ = c[2];
        p2_ = c[3];
    } else if (model_ == LensModel::fisheye) {
        numerator_ = {c[0], c[1], c[2], c[3]};
    } else {
        return;
    }
    field_ = find_field();
}

Projector::Magnification Projector::magnification(double squared_radius) const {
    const double s = squared_radius;
    const auto [n1, n2, n3, n4] = numerator_;
    const auto [d1, d2, d3] = denominator_;
    const double divisor = 1 + s * (d1 + s * (d2 + s * d3));
    const double factor = (1 + s * (n1 + s * (n2 + s * (n3 + s * n4)))) / divisor;
    const double rise = n1 + s * (2 * n2 + s * (3 * n3 + s * (4 * n4)));
    return {factor, (rise - factor * (d1 + s * (2 * d2 + s * (3 * d3)))) / divisor};
}

double Projector::find_field() const {
    const double widest = model_ == LensModel::fisheye ? kPi / 2 : kWidestField;
    double field = kNarrowestField;
    double reached = 0;
    while (field < widest) {
        const double next = field * kFieldGrowth;
        const Magnification there = magnification(next * next);
        const bool rising = next * there.factor > reached && there.factor + 2 * (next * next) * there.slope > 0;
        if (!rising) return field;
        reached = next * there.factor;
        field = next;
    }
    return widest;
}

Projector::Vector2 Projector::distorted(const Vector2& ideal) const {
    const auto [x, y] = ideal;
    const double s = x * x + y * y;
    const double factor = magnification(s).factor;
    return {x * factor + (2 * p1_ * x * y + p2_ * (s + 2 * x * x)),
            y * factor + (2 * p2_ * x * y + p1_ * (s + 2 * y * y))};
}

// Newton's method from the centre. A step that would leave the field is halved, so it never finds a point beyond the
// turn of the polynomial.
std::optional<Projector::Vector2> Projector::undistorted(const Vector2& seen) const {
    Vector2 at{0, 0};
    Vector2 step = seen;
    for (int i = 0; i < kMostSteps; ++i) {
        const double x = at[0] + step[0];
        const double y = at[1] + step[1];
        const double s = x * x + y * y;
        if (!(s < field_ * field_)) {
            step = {step[0] * 0.5, step[1] * 0.5};
            continue;
        }
        at = {x, y};
        const Vector2 reached = distorted(at);
        const double miss_x = seen[0] - reached[0];
        const double miss_y = seen[1] - reached[1];
        if (std::abs(miss_x) + std::abs(miss_y) < kTolerance) return at;
        // The Jacobian is symmetric.
        const auto [factor, slope] = magnification(s);
        const double xx = factor + 2 * (x * x * slope + p1_ * y + 3 * p2_ * x);
        const double xy = 2 * (x * y * slope + p1_ * x + p2_ * y);
        const double yy = factor + 2 * (y * y * slope + p2_ * x + 3 * p1_ * y);
        const double scale = xx * yy - xy * xy;
        step = {(miss_x * yy - miss_y * xy) / scale, (miss_y * xx - miss_x * xy) / scale};
    }
    return std::nullopt;
}

Vector3 Projector::pixel(const Vector2& seen, double depth) const {
    const Intrinsics& k = intrinsics_;
    return {k.fx * seen[0] + k.skew * seen[1] + k.cx, k.fy * seen[1] + k.cy, depth};
}

std::optional<Vector3> Projector::ray(double x, double y) const {
    const Intrinsics& k = intrinsics_;
    const double down = (y - k.cy) / k.fy;
    const double across = (x - k.cx - k.skew * down) / k.fx;
    if (model_ == LensModel::pinhole) return Vector3{across, down, 1};
    if (model_ == LensModel::equirectangular) {
        const SineCosine longitude = portable_sine_cosine(across);
        const SineCosine latitude = portable_sine_cosine(down);
        return Vector3{latitude.cosine * longitude.sine, latitude.sine, latitude.cosine * longitude.cosine};
    }
    const std::optional<Vector2> ideal = undistorted({across, down});
    if (!ideal) return std::nullopt;
    const auto [a, b] = *ideal;
    const double angle = std::sqrt(a * a + b * b);
    if (model_ == LensModel::brown_conrady || angle == 0) return Vector3{a, b, 1};
    const SineCosine turn = portable_sine_cosine(angle);
    if (!(turn.cosine > 0)) return std::nullopt;
    const double scale = turn.sine / (turn.cosine * angle);
    return Vector3{a * scale, b * scale, 1};
}

std::optional<Vector3> Projector::project(const Vector3& point) const {
    const auto [x, y, z] = point;
    if (model_ == LensModel::equirectangular) {
        const double level = x * x + z * z;
        const double distance = std::sqrt(level + y * y);
        if (!(distance > 0)) return std::nullopt;
        return pixel({portable_atan2(x, z), portable_atan2(y, std::sqrt(level))}, distance);
    }
    if (!(z > 0)) return std::nullopt;
    Vector2 ideal{x / z, y / z};
    if (model_ == LensModel::pinhole) return pixel(ideal, z);
    if (const double aside = std::sqrt(x * x + y * y); model_ == LensModel::fisheye && aside > 0) {
        const double scale = portable_atan2(aside, z) / aside;
        ideal = {x * scale, y * scale};
    }
    if (!(ideal[0] * ideal[0] + ideal[1] * ideal[1] < field_ * field_)) return std::nullopt;
    return pixel(distorted(ideal), z);
}

}  // namespace segdepth

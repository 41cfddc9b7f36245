// SPDX-License-Identifier: LGPL-2.1-or-later
#include "model/camera.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace segdepth {
namespace {

// Bounds that keep every product of the geometry finite.
constexpr double kHuge = 1e12;
constexpr double kTiny = 1e-12;
// Published calibrations are rounded to a few digits.
constexpr double kRotationTolerance = 0.01;

bool bounded(double value) { return std::abs(value) <= kHuge; }
bool positive(double value) { return value >= kTiny && value <= kHuge; }
bool unknown_or_positive(double value) { return value == 0 || positive(value); }

bool is_rotation(const Matrix3& m) {
    for (int i = 0; i < 3; ++i) {
        for (int j = i; j < 3; ++j) {
            const bool close = std::abs(dot(m[i], m[j]) - kIdentity[i][j]) <= kRotationTolerance;
            if (!close) return false;
        }
    }
    return determinant(m) > 0;
}

using Quaternion = std::array<double, 4>;  // w, x, y, z; of any length

// Every row of this table is a multiple of the quaternion. The one with the largest diagonal entry is the most exact.
Quaternion quaternion_of(const Matrix3& m) {
    const std::array<Quaternion, 4> rows{{
        {1 + m[0][0] + m[1][1] + m[2][2], m[2][1] - m[1][2], m[0][2] - m[2][0], m[1][0] - m[0][1]},
        {m[2][1] - m[1][2], 1 + m[0][0] - m[1][1] - m[2][2], m[0][1] + m[1][0], m[0][2] + m[2][0]},
        {m[0][2] - m[2][0], m[0][1] + m[1][0], 1 - m[0][0] + m[1][1] - m[2][2], m[1][2] + m[2][1]},
        {m[1][0] - m[0][1], m[0][2] + m[2][0], m[1][2] + m[2][1], 1 - m[0][0] - m[1][1] + m[2][2]},
    }};
    int best = 0;
    for (int i = 1; i < 4; ++i) {
        if (rows[i][i] > rows[best][best]) best = i;
    }
    Quaternion q = rows[best];
    const double length = 2 * std::sqrt(q[best]);
    for (double& part : q) part /= length;
    return q;
}

Matrix3 matrix_of(const Quaternion& q) {
    const auto [w, x, y, z] = q;
    const double s = 2 / (w * w + x * x + y * y + z * z);
    return {{{1 - s * (y * y + z * z), s * (x * y - w * z), s * (x * z + w * y)},
             {s * (x * y + w * z), 1 - s * (x * x + z * z), s * (y * z - w * x)},
             {s * (x * z - w * y), s * (y * z + w * x), 1 - s * (x * x + y * y)}}};
}

double mix(double a, double b, double t) { return t == 1 ? b : a + (b - a) * t; }

Matrix3 mix(const Matrix3& a, const Matrix3& b, double t) {
    if (t == 0 || a == b) return a;
    if (t == 1) return b;
    const Quaternion from = quaternion_of(a);
    Quaternion to = quaternion_of(b);
    double agreement = 0;
    for (int i = 0; i < 4; ++i) agreement += from[i] * to[i];
    for (int i = 0; i < 4; ++i) to[i] = mix(from[i], agreement < 0 ? -to[i] : to[i], t);
    return matrix_of(to);
}

// A turn about one axis. The series stands in for libm, because rotations from camera files end up in streams.
Matrix3 turn_about(int axis, double degrees) {
    const double half = (degrees - 360 * std::floor(degrees / 360 + 0.5)) * (std::numbers::pi / 360);
    double sine = 1;
    double cosine = 1;
    for (int n = 20; n > 0; n -= 2) {
        sine = 1 - sine * half * half / (n * (n + 1));
        cosine = 1 - cosine * half * half / (n * (n - 1));
    }
    Quaternion q{cosine, 0, 0, 0};
    q[axis + 1] = sine * half;
    return matrix_of(q);
}

}  // namespace

const char* find_defect(const Camera& camera) {
    const Intrinsics& k = camera.intrinsics;
    const DepthMeaning& meaning = camera.meaning;
    if (camera.name.size() > kMaxCameraName) return "the name is longer than 255 bytes";
    if (std::min(camera.width, camera.height) < 0 || std::max(camera.width, camera.height) > kMaxCameraSide ||
        (camera.width == 0) != (camera.height == 0)) {
        return "the picture's width and height must lie in 1..65535";
    }
    if (!positive(k.fx) || !positive(k.fy)) return "the focal length must be positive and finite";
    if (!bounded(k.cx) || !bounded(k.cy) || !bounded(k.skew)) return "the principal point and skew must be finite";
    if (!is_rotation(camera.rotation)) return "the rotation matrix is not a rotation";
    if (!std::ranges::all_of(camera.position, bounded)) return "the position must be finite";
    if (!unknown_or_positive(meaning.unit)) return "the depth unit must be positive and finite";
    if (!unknown_or_positive(meaning.znear)) return "znear must be positive and finite";
    if (meaning.zfar != 0 && !(meaning.zfar >= kTiny && meaning.zfar > meaning.znear)) {
        return "zfar must be greater than znear";
    }
    if (!unknown_or_positive(camera.focal_baseline) || !bounded(camera.disparity_offset)) {
        return "the baseline must be positive, and the disparity offset finite";
    }
    return nullptr;
}

DepthMeaning overridden(const DepthMeaning& base, const DepthMeaning& stated) {
    DepthMeaning result = base;
    if (stated.kind != DepthKind::unknown && stated.kind != base.kind) {
        result.kind = stated.kind;
        if (base.kind != DepthKind::unknown) result.unit = 0;  // it measured something else
    }
    if (stated.unit != 0) result.unit = stated.unit;
    if (stated.znear != 0) result.znear = stated.znear;
    if (stated.zfar != 0) result.zfar = stated.zfar;
    return result;
}

Camera fitted_to(const Camera& camera, int width, int height) {
    Camera fitted = camera;
    Intrinsics& k = fitted.intrinsics;
    const int last_row = (camera.height > 0 ? camera.height : height) - 1;
    if (camera.row_origin == RowOrigin::middle) k.cy += last_row * 0.5;
    if (camera.row_origin == RowOrigin::bottom) k.cy += last_row;
    if (camera.width > 0 && (camera.width != width || camera.height != height)) {
        const double across = static_cast<double>(width) / camera.width;
        const double down = static_cast<double>(height) / camera.height;
        k = {k.fx * across, k.fy * down, (k.cx + 0.5) * across - 0.5, (k.cy + 0.5) * down - 0.5, k.skew * across};
    }
    fitted.row_origin = RowOrigin::top;
    fitted.width = width;
    fitted.height = height;
    return fitted;
}

Camera between(const Camera& a, const Camera& b, double t) {
    const bool sized = a.width > 0;
    Camera result = sized ? fitted_to(a, a.width, a.height) : a;
    const Intrinsics from = result.intrinsics;
    const Intrinsics to = sized ? fitted_to(b, a.width, a.height).intrinsics : b.intrinsics;
    result.name.clear();
    result.intrinsics = {mix(from.fx, to.fx, t), mix(from.fy, to.fy, t), mix(from.cx, to.cx, t), mix(from.cy, to.cy, t),
                         mix(from.skew, to.skew, t)};
    result.rotation = mix(a.rotation, b.rotation, t);
    for (int i = 0; i < 3; ++i) result.position[i] = mix(a.position[i], b.position[i], t);
    return result;
}

Camera moved(const Camera& camera, const Vector3& offset, double yaw, double pitch, double roll) {
    Camera result = camera;
    const Vector3 step = product(transposed(camera.rotation), offset);
    for (int i = 0; i < 3; ++i) result.position[i] += step[i];
    const Matrix3 turn = product(product(turn_about(1, yaw), turn_about(0, pitch)), turn_about(2, roll));
    result.rotation = product(transposed(turn), camera.rotation);
    return result;
}

}  // namespace segdepth

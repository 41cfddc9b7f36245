// SPDX-License-Identifier: LGPL-2.1-or-later
// The functions of camera.h that move and turn cameras. No decoder uses them.
#include <Eigen/Geometry>
#include <numbers>

#include "model/camera.h"
#include "model/portable_angles.h"

namespace segdepth {
namespace {

Eigen::Quaterniond quaternion_of(const Matrix3& m) {
    return Eigen::Quaterniond(
        Eigen::Matrix3d{{m[0][0], m[0][1], m[0][2]}, {m[1][0], m[1][1], m[1][2]}, {m[2][0], m[2][1], m[2][2]}});
}

Matrix3 matrix_of(const Eigen::Quaterniond& q) {
    const Eigen::Matrix3d m = q.normalized().toRotationMatrix();
    return {{{m(0, 0), m(0, 1), m(0, 2)}, {m(1, 0), m(1, 1), m(1, 2)}, {m(2, 0), m(2, 1), m(2, 2)}}};
}

double mix(double a, double b, double t) { return t == 1 ? b : a + (b - a) * t; }

// Along the chord, not the arc: that needs no libm, and rotations end up in streams.
Matrix3 mix(const Matrix3& a, const Matrix3& b, double t) {
    if (t == 0 || a == b) return a;
    if (t == 1) return b;
    const Eigen::Quaterniond from = quaternion_of(a);
    const Eigen::Quaterniond to = quaternion_of(b);
    const double shorter_way = from.dot(to) < 0 ? -1 : 1;
    return matrix_of(Eigen::Quaterniond(from.coeffs() + (shorter_way * to.coeffs() - from.coeffs()) * t));
}

Eigen::Quaterniond turn_about(int axis, double degrees) {
    const SineCosine half = portable_sine_cosine(degrees * (std::numbers::pi / 360));
    Eigen::Quaterniond turn(half.cosine, 0, 0, 0);
    turn.vec()[axis] = half.sine;
    return turn;
}

// A pinhole is a Brown-Conrady lens whose coefficients are zero.
LensModel family_of(const Lens& lens) { return lens.pinhole() ? LensModel::brown_conrady : lens.model; }

}  // namespace

Matrix3 rotation_of_quaternion(double w, double x, double y, double z) { return matrix_of({w, x, y, z}); }

Pose between(const Pose& a, const Pose& b, double t) {
    Pose result{mix(a.rotation, b.rotation, t), {}};
    for (int i = 0; i < 3; ++i) result.position[i] = mix(a.position[i], b.position[i], t);
    return result;
}

Camera between(const Camera& a, const Camera& b, double t) {
    const bool sized = a.width > 0;
    Camera result = sized ? fitted_to(a, a.width, a.height) : a;
    const Intrinsics from = result.intrinsics;
    const Intrinsics to = sized ? fitted_to(b, a.width, a.height).intrinsics : b.intrinsics;
    result.name.clear();
    result.set_pose(between(a.pose(), b.pose(), t));
    const double share = family_of(a.lens) == family_of(b.lens) ? t : t > 0.5 ? 1 : 0;
    result.intrinsics = {mix(from.fx, to.fx, share), mix(from.fy, to.fy, share), mix(from.cx, to.cx, share),
                         mix(from.cy, to.cy, share), mix(from.skew, to.skew, share)};
    if (share == 1 || (a.lens.pinhole() && share != 0)) result.lens.model = b.lens.model;
    for (std::size_t i = 0; i < a.lens.coefficients.size(); ++i) {
        result.lens.coefficients[i] = mix(a.lens.coefficients[i], b.lens.coefficients[i], share);
    }
    result.world_z = a.world_z && result.lens.pinhole();
    return result;
}

Camera moved(const Camera& camera, const Vector3& offset, double yaw, double pitch, double roll) {
    Camera result = camera;
    const Vector3 step = product(transposed(camera.rotation), offset);
    for (int i = 0; i < 3; ++i) result.position[i] += step[i];
    const Matrix3 turn = matrix_of(turn_about(1, yaw) * turn_about(0, pitch) * turn_about(2, roll));
    result.rotation = product(transposed(turn), camera.rotation);
    return result;
}

}  // namespace segdepth

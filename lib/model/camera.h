// SPDX-License-Identifier: LGPL-2.1-or-later
// A calibrated camera, and what the samples of its depth map mean.
#pragma once

#include <array>
#include <string>

#include "model/matrix.h"

namespace segdepth {

enum class DepthKind { unknown, distance, inverse, disparity };

struct DepthMeaning {
    DepthKind kind = DepthKind::unknown;
    // One sample step in metres (distance), pixels (disparity) or parts of the range from zfar to znear (inverse).
    // 0 when not known, which stands for a millimetre, a pixel, and the format's full scale.
    double unit = 0;
    double znear = 0;  // 0 when not known
    double zfar = 0;   // may be infinite; 0 when not known

    bool operator==(const DepthMeaning&) const = default;
};

// In pixels. Pixel centres lie at whole coordinates.
struct Intrinsics {
    double fx = 1;
    double fy = 1;
    double cx = 0;
    double cy = 0;
    double skew = 0;

    bool operator==(const Intrinsics&) const = default;
};

// How rays bend on their way to the picture. model/projector.h has the arithmetic.
enum class LensModel {
    pinhole,
    brown_conrady,    // with k4 to k6 it is OpenCV's "rational" model
    fisheye,          // Kannala and Brandt's, as in OpenCV
    equirectangular,  // fx and fy are pixels a radian, and depth is the distance along the ray, not along z
};

struct Lens {
    LensModel model = LensModel::pinhole;
    // In OpenCV's order: k1 k2 p1 p2 k3 k4 k5 k6 for Brown-Conrady, and k1 k2 k3 k4 for a fisheye. The rest are 0.
    std::array<double, 8> coefficients{};

    [[nodiscard]] bool pinhole() const { return model == LensModel::pinhole; }
    // How many coefficients the model has.
    [[nodiscard]] int size() const {
        return model == LensModel::brown_conrady ? 8 : model == LensModel::fisheye ? 4 : 0;
    }

    bool operator==(const Lens&) const = default;
};

// Where a camera stands at one instant.
struct Pose {
    Matrix3 rotation = kIdentity;  // world to camera
    Vector3 position{};            // in the world

    bool operator==(const Pose&) const = default;
};

// The row from which cy is counted downwards. Some files place it relative to a picture height that they do not give.
enum class RowOrigin { top, middle, bottom };

// What the camera file says of the sample value 0.
enum class ZeroSample { unstated, depth, no_reading };

// Camera axes: x right, y down, z forward.
struct Camera {
    std::string name;
    int width = 0;  // both 0 when the file does not say
    int height = 0;
    Intrinsics intrinsics;
    RowOrigin row_origin = RowOrigin::top;
    Matrix3 rotation = kIdentity;  // world to camera
    Vector3 position{};            // in the world
    DepthMeaning meaning;
    bool world_z = false;  // depth is measured along the world's z axis, not the camera's own
    ZeroSample zero_sample = ZeroSample::unstated;
    // For disparity samples: 1/z = (disparity + disparity_offset) / focal_baseline. 0 when not known.
    double focal_baseline = 0;
    double disparity_offset = 0;
    Lens lens{};

    [[nodiscard]] Pose pose() const { return {rotation, position}; }
    void set_pose(const Pose& pose) {
        rotation = pose.rotation;
        position = pose.position;
    }

    bool operator==(const Camera&) const = default;
};

inline constexpr int kMaxCameraName = 255;
inline constexpr int kMaxCameraSide = 65535;

// Why no real camera has these values (format 10.2), or null. Everything below expects cameras without a defect.
const char* find_defect(const Camera& camera);
const char* find_defect(const Pose& pose);

// `base` with every field replaced that `stated` knows.
DepthMeaning overridden(const DepthMeaning& base, const DepthMeaning& stated);

// The same camera in the pixels of a picture of this size, rows counted from the top (format 10.3).
Camera fitted_to(const Camera& camera, int width, int height);

// The camera a share `t` of the way from a to b; any other t extrapolates. Its samples mean what a's do.
// Lenses of different kinds do not mix: it then has that of the nearer camera.
Camera between(const Camera& a, const Camera& b, double t);
Pose between(const Pose& a, const Pose& b, double t);

// The quaternion may have any length but 0.
Matrix3 rotation_of_quaternion(double w, double x, double y, double z);

// Moved along its own axes, then turned: yaw to the right, pitch up, roll clockwise, all in degrees.
Camera moved(const Camera& camera, const Vector3& offset, double yaw, double pitch, double roll);

}  // namespace segdepth

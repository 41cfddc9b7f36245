// SPDX-License-Identifier: LGPL-2.1-or-later
// One reader for each format of camera file. Each translates its conventions into those of camera.h.
#pragma once

#include <span>

#include "camera_files/camera_file.h"
#include "camera_files/text.h"

namespace segdepth {

// Recognises the format of plain_text(), and reads it.
CameraList read_any_format(const std::string& text);

// Rejects a file with the list of the formats.
[[noreturn]] void reject_format();

// Trees of named values: MPEG immersive video (MIV), Open3D, NeRF, and ROS's and OpenCV's calibrations.
CameraList read_json_cameras(const std::string& text);
CameraList read_yaml_cameras(const std::string& text);

CameraList read_msr_cameras(std::span<const TextLine> lines);
CameraList read_htm_cameras(std::span<const TextLine> lines);
CameraList read_middlebury_cameras(std::span<const TextLine> lines);
CameraList read_kitti_cameras(std::span<const TextLine> lines);
// Nothing unless the lines hold one 3x3 matrix, or a 4x4 one that only pads it.
std::optional<CameraList> read_plain_matrix(std::span<const TextLine> lines);

CameraList read_colmap_cameras(std::span<const TextLine> lines);
CameraList read_colmap_images(std::span<const TextLine> lines);
CameraList read_tum_poses(std::span<const TextLine> lines);
CameraList read_kitti_poses(std::span<const TextLine> lines);

// Computed rotations and positions keep nine decimals, which streams store in five bytes.
inline constexpr double kPosePrecision = 1e9;

Matrix3 rounded(Matrix3 matrix, double power_of_ten);

// Rejects the line unless the quaternion has a length of about 1.
Matrix3 rotation_in(const TextLine& line, double w, double x, double y, double z);

// Lists the entries as the path of one camera. If they are named after pictures, `by_name` first puts them in the order
// of those, with "9.png" before "10.png".
void make_path(CameraList& list, bool by_name);

// From OpenCV's k1 k2 p1 p2 [k3 [k4 k5 k6 [s1 s2 s3 s4 [tx ty]]]]; a pinhole if all are 0. Rejects what Lens lacks.
Lens brown_conrady_lens(std::span<const double> coefficients);
Lens fisheye_lens(std::span<const double> coefficients);

// For a camera whose size is set. The ranges are in degrees from its axis, towards the right and downwards.
void make_equirectangular(Camera& camera, std::array<double, 2> across, std::array<double, 2> down);

// A 3x4 projection matrix K [I | t], row by row, of a camera that looks along the world's z axis.
void set_projection(Camera& camera, std::span<const double> projection);

inline constexpr const char* kIntrinsicsForm = "the intrinsic matrix must have the form [fx s cx; 0 fy cy; 0 0 1]";

// Nothing unless the matrix has that form.
inline std::optional<Intrinsics> intrinsics_of(const Matrix3& k) {
    if (k[1][0] != 0 || k[2] != Vector3{0, 0, 1}) return std::nullopt;
    return Intrinsics{.fx = k[0][0], .fy = k[1][1], .cx = k[0][2], .cy = k[1][2], .skew = k[0][1]};
}

// The same, but it rejects any other.
inline Intrinsics required_intrinsics(const Matrix3& k) {
    const std::optional<Intrinsics> intrinsics = intrinsics_of(k);
    if (!intrinsics) reject(kIntrinsicsForm);
    return *intrinsics;
}

// For formats that put pixel centres at halves.
inline double from_half_centres(double coordinate) { return round_decimal(coordinate - 0.5, 1e9); }

// The left three columns of a matrix with rows of four.
inline Matrix3 matrix_from_long_rows(std::span<const double> n) {
    return {{{n[0], n[1], n[2]}, {n[4], n[5], n[6]}, {n[8], n[9], n[10]}}};
}

// Nine numbers, row by row.
inline Matrix3 matrix_from_rows(std::span<const double> n) {
    return {{{n[0], n[1], n[2]}, {n[3], n[4], n[5]}, {n[6], n[7], n[8]}}};
}

// The position of a camera that sees a world point X at rotation * X + translation.
inline Vector3 position_of(const Matrix3& rotation, const Vector3& translation, double power_of_ten) {
    if (determinant(rotation) == 0) return {};  // find_defect() names the cause
    Vector3 position = product(inverted(rotation), translation);
    for (double& value : position) value = round_decimal(-value, power_of_ten);
    return position;
}

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
// One reader for each format of camera file. Each translates its conventions into those of camera.h.
#pragma once

#include <span>

#include "camera_files/camera_file.h"
#include "camera_files/text.h"

namespace segdepth {

CameraList read_json_cameras(const std::string& text);  // MPEG immersive video (MIV), and Open3D
CameraList read_msr_cameras(std::span<const TextLine> lines);
CameraList read_htm_cameras(std::span<const TextLine> lines);
CameraList read_middlebury_cameras(std::span<const TextLine> lines);

inline constexpr const char* kIntrinsicsForm = "the intrinsic matrix must have the form [fx s cx; 0 fy cy; 0 0 1]";

// Nothing unless the matrix has that form.
inline std::optional<Intrinsics> intrinsics_of(const Matrix3& k) {
    if (k[1][0] != 0 || k[2] != Vector3{0, 0, 1}) return std::nullopt;
    return Intrinsics{.fx = k[0][0], .fy = k[1][1], .cx = k[0][2], .cy = k[1][2], .skew = k[0][1]};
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

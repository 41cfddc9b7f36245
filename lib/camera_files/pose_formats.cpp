// SPDX-License-Identifier: LGPL-2.1-or-later
// Lists of poses without a calibration. Both formats lead from the camera to the world, in our axes.
#include "camera_files/formats.h"

namespace segdepth {

CameraList read_tum_poses(std::span<const TextLine> lines) {
    CameraList list;
    for (const TextLine& line : lines) {
        const std::vector<double> n = listed_numbers(line, 8, "time, tx, ty, tz, qx, qy, qz, qw");
        if (!list.path.empty() && n[0] < list.path.back().time) reject(line, "the time goes back: sort the lines");
        list.path.push_back({n[0], {transposed(rotation_in(line, n[7], n[4], n[5], n[6])), {n[1], n[2], n[3]}}});
    }
    return list;
}

CameraList read_kitti_poses(std::span<const TextLine> lines) {
    CameraList list;
    for (const TextLine& line : lines) {
        const std::vector<double> n = listed_numbers(line, 12, "a 3x4 matrix, row by row");
        const Pose pose{transposed(matrix_from_long_rows(n)), {n[3], n[7], n[11]}};
        if (const char* defect = find_defect(pose)) {
            if (list.path.empty()) reject_format();
            reject(line, defect);
        }
        list.path.push_back({static_cast<double>(list.path.size()), pose});
    }
    return list;
}

}  // namespace segdepth

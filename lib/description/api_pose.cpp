// SPDX-License-Identifier: LGPL-2.1-or-later
#include "description/api_pose.h"

#include <algorithm>

#include "base/error.h"

namespace segdepth {

// The C API's rotation leads from camera to world, as in pose lists, and ours the other way.
Pose from_api(const SegdepthPose& pose) {
    Pose result;
    std::ranges::copy(pose.position, result.position.begin());
    if (std::ranges::any_of(pose.rotation, [](double value) { return value != 0; })) {
        for (int i = 0; i < 9; ++i) result.rotation[i % 3][i / 3] = pose.rotation[i];
    }
    if (const char* defect = find_defect(result)) throw Error(Fault::invalid_argument, std::string("pose: ") + defect);
    return result;
}

SegdepthPose to_api(const Pose& pose) {
    SegdepthPose result{};
    std::ranges::copy(pose.position, result.position);
    for (int i = 0; i < 9; ++i) result.rotation[i] = pose.rotation[i % 3][i / 3];
    return result;
}

}  // namespace segdepth

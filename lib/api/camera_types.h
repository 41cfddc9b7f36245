// SPDX-License-Identifier: LGPL-2.1-or-later
// Between the cameras and poses of the C API and the library's own.
#pragma once

#include "model/camera.h"
#include "segdepth/cameras.h"

namespace segdepth {

// Both throw Fault::invalid_argument for a defect.
Pose from_api(const SegdepthPose& pose);
Camera from_api(const SegdepthCamera& camera);

SegdepthPose to_api(const Pose& pose);
// The camera must count its rows from the top.
SegdepthCamera to_api(const Camera& camera);

}  // namespace segdepth

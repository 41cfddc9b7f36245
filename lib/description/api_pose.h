// SPDX-License-Identifier: LGPL-2.1-or-later
// Between the poses of the C API and the library's own.
#pragma once

#include "model/camera.h"
#include "segdepth/cameras.h"

namespace segdepth {

// Throws Fault::invalid_argument for a defect.
Pose from_api(const SegdepthPose& pose);
SegdepthPose to_api(const Pose& pose);

}  // namespace segdepth

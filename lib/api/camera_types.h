// SPDX-License-Identifier: LGPL-2.1-or-later
// Between the cameras of the C API and the library's own.
#pragma once

#include "description/api_pose.h"
#include "model/camera.h"
#include "segdepth/cameras.h"

namespace segdepth {

// Throws Fault::invalid_argument for a defect.
Camera from_api(const SegdepthCamera& camera);

// The camera must count its rows from the top.
SegdepthCamera to_api(const Camera& camera);

}  // namespace segdepth

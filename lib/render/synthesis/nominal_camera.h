// SPDX-License-Identifier: LGPL-2.1-or-later
// Cameras for pictures that come without a calibration. They stand at the origin and look along z.
#pragma once

#include "model/camera.h"

namespace segdepth {

// Square pixels, the axis in the middle, and this many degrees from the left side to the right. Throws unless that
// lies between 0 and 180.
Camera perspective_camera(int width, int height, double degrees);

// The whole sphere.
Camera equirectangular_camera(int width, int height);

}  // namespace segdepth

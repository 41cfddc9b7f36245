// SPDX-License-Identifier: LGPL-2.1-or-later
// The cameras, and what each one sees.
#pragma once

#include <string>
#include <vector>

#include "base/plane.h"
#include "scene.h"

namespace scenegen {

using segdepth::Plane;

// The principal point is the picture's centre. The pose is relative to the rig, so it holds while the rig pans.
struct Camera {
    std::string name;
    Vec position;
    double yaw;
    double pitch;
    double focal;
};

struct Shot {
    Plane<Vec> colour;
    Plane<double> distance;  // along the camera's axis
    Plane<double> facing;    // the cosine between ray and surface normal
};

// The source cameras; after them, when there are two or more, "middle" between the first two.
std::vector<Camera> make_rig(const Settings& settings);

Shot shoot(const Settings& settings, const Camera& camera, int frame);

}  // namespace scenegen

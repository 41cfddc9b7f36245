// SPDX-License-Identifier: LGPL-2.1-or-later
// Cameras for tests, and the geometry written out the long way.
#pragma once

#include <cmath>

#include "model/camera.h"
#include "support/synthetic.h"

namespace segdepth::test {

// 64x48, near the origin and looking roughly along z.
inline Camera random_camera(Random& random) {
    const auto small = [&random](double most) { return random.uniform(-most, most); };
    Camera camera;
    camera.name = "c" + std::to_string(random.between(0, 99));
    camera.width = 64;
    camera.height = 48;
    camera.intrinsics = {80 + small(10), 80 + small(10), 32 + small(4), 24 + small(4), small(1)};
    camera.meaning = {DepthKind::inverse, 0, 2 + small(0.2), 20 + small(2)};
    const Vector3 angles{small(10), small(10), small(30)};
    return moved(camera, {small(0.3), small(0.3), small(0.3)}, angles[0], angles[1], angles[2]);
}

// Column, row and depth.
inline Vector3 seen_by(const Camera& camera, const Vector3& world) {
    const auto [x, y, z] = product(camera.rotation, difference(world, camera.position));
    const Intrinsics& k = camera.intrinsics;
    return {(k.fx * x + k.skew * y) / z + k.cx, k.fy * y / z + k.cy, z};
}

inline bool close(const Vector3& a, const Vector3& b, double tolerance = 1e-6) {
    const Vector3 apart = difference(a, b);
    return std::sqrt(dot(apart, apart)) <= tolerance;
}

}  // namespace segdepth::test

// SPDX-License-Identifier: LGPL-2.1-or-later
// Cameras and their poses as bytes (format 10.1). The round trip is exact.
#pragma once

#include <span>
#include <vector>

#include "base/bytes.h"
#include "model/camera.h"

namespace segdepth {

// Throws if a camera has a defect. Any lens but a pinhole needs format 2.
void write_cameras(Bytes& out, std::span<const Camera> cameras);

// Takes just the bytes that write_cameras() wrote. Throws on more than `most` cameras, or on one with a defect.
std::vector<Camera> read_cameras(ByteReader& in, int most, int version = 1);

// One pose for each view of a picture, without a count. No pose depends on an earlier picture's. Both throw on a
// defect.
void write_poses(Bytes& out, std::span<const Pose> poses);
std::vector<Pose> read_poses(ByteReader& in, int views);

}  // namespace segdepth

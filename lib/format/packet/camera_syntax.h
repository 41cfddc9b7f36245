// SPDX-License-Identifier: LGPL-2.1-or-later
// A list of cameras as bytes (format 10.1). The round trip is exact.
#pragma once

#include <span>
#include <vector>

#include "base/bytes.h"
#include "model/camera.h"

namespace segdepth {

// Throws if a camera has a defect.
void write_cameras(Bytes& out, std::span<const Camera> cameras);

// Takes just the bytes that write_cameras() wrote. Throws on more than `most` cameras, or on one with a defect.
std::vector<Camera> read_cameras(ByteReader& in, int most);

}  // namespace segdepth

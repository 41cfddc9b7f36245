// SPDX-License-Identifier: LGPL-2.1-or-later
// Short clips that look like the output of depth sensors, stereo matchers and renderers.
#pragma once

#include <cstdint>
#include <vector>

#include "base/plane.h"

namespace segdepth::training {

// 16-bit pictures with 0 for "no reading". The seed decides everything, on every machine.
std::vector<DepthPlane> simulate_clip(std::uint64_t seed, int width, int height);

}  // namespace segdepth::training

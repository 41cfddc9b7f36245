// SPDX-License-Identifier: LGPL-2.1-or-later
// Perceptual colour maps, drawn as curves through CIELAB.
#pragma once

#include <array>
#include <cstdint>

#include "segdepth/tools.h"

namespace segdepth {

using Rgb8 = std::array<std::uint8_t, 3>;

// From far to near. Lightness rises evenly, so the order survives grey print and colour blindness, and no step looks
// like an edge. The far end stays clear of black, which is left for holes.
using ColourRamp = std::array<Rgb8, 1024>;

ColourRamp colour_ramp(SegdepthColourMap map);

}  // namespace segdepth

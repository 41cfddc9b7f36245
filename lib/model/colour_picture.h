// SPDX-License-Identifier: LGPL-2.1-or-later
// Decoded colour as the guided tools see it.
#pragma once

#include <array>
#include <cstdint>

#include "base/plane.h"

namespace segdepth {

// Luma and two chroma planes of 8 bits, all three of the depth map's size.
struct ColourPicture {
    std::array<Plane<std::uint8_t>, 3> planes;

    [[nodiscard]] const Plane<std::uint8_t>& luma() const { return planes[0]; }
};

}  // namespace segdepth

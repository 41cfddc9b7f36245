// SPDX-License-Identifier: LGPL-2.1-or-later
// The CRC-32 of zlib and PNG (format 1.4).
#pragma once

#include <span>

#include "base/bytes.h"
#include "base/plane.h"
#include "model/colour_picture.h"

namespace segdepth {

// `previous` is the CRC of whatever comes before the bytes.
std::uint32_t crc_of(ByteSpan bytes, std::uint32_t previous = 0);

// All planes of all views, in order.
std::uint32_t crc_of(std::span<const ColourPicture> views);

// Of the samples as they lie in memory, so it is good only within one machine.
std::uint32_t crc_of(DepthView depth);

}  // namespace segdepth

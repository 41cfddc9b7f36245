// SPDX-License-Identifier: LGPL-2.1-or-later
// The CRC-32 of zlib and PNG (format 1.4).
#pragma once

#include <span>

#include "base/bytes.h"
#include "base/plane.h"
#include "format/values/value_map.h"
#include "model/colour_picture.h"

namespace segdepth {

// `previous` is the CRC of whatever comes before the bytes.
std::uint32_t crc_of(ByteSpan bytes, std::uint32_t previous = 0);

// All planes of all views, in order.
std::uint32_t crc_of(std::span<const ColourPicture> views);

// Of two bytes for each integer and four for each float, the least significant first.
std::uint32_t crc_of(DepthView depth);
std::uint32_t crc_of(WordView values, bool is_float);

}  // namespace segdepth

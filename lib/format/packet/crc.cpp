// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/packet/crc.h"

#include <zlib.h>

namespace segdepth {

std::uint32_t crc_of(ByteSpan bytes, std::uint32_t previous) {
    // zlib takes a null pointer as a request to start afresh.
    return bytes.empty() ? previous : static_cast<std::uint32_t>(crc32_z(previous, bytes.data(), bytes.size()));
}

std::uint32_t crc_of(std::span<const ColourPicture> views) {
    std::uint32_t crc = 0;
    for (const ColourPicture& view : views) {
        for (const auto& plane : view.planes) crc = crc_of(ByteSpan(plane.data(), plane.area()), crc);
    }
    return crc;
}

std::uint32_t crc_of(DepthView depth) {
    std::uint32_t crc = 0;
    for (int y = 0; y < depth.height; ++y) {
        crc = crc_of(ByteSpan(reinterpret_cast<const std::uint8_t*>(depth.row(y)), sizeof(Sample) * depth.width), crc);
    }
    return crc;
}

}  // namespace segdepth

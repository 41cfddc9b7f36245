// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/packet/crc.h"

#include <zlib.h>

namespace segdepth {
namespace {

template <int kBytes, class T>
std::uint32_t crc_of_rows(View<const T> plane) {
    constexpr bool kInPlace = sizeof(T) == kBytes && std::endian::native == std::endian::little;
    const std::size_t size = static_cast<std::size_t>(plane.width) * kBytes;
    // zlib is much quicker on one long string than on many rows.
    if (kInPlace && plane.stride == plane.width) {
        return crc_of(ByteSpan(reinterpret_cast<const std::uint8_t*>(plane.data), size * plane.height));
    }
    Bytes row(size);
    std::uint32_t crc = 0;
    for (int y = 0; y < plane.height; ++y) {
        for (int x = 0; x < plane.width; ++x) {
            for (int i = 0; i < kBytes; ++i) row[x * kBytes + i] = static_cast<std::uint8_t>(plane(x, y) >> (8 * i));
        }
        crc = crc_of(row, crc);
    }
    return crc;
}

}  // namespace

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

std::uint32_t crc_of(DepthView depth) { return crc_of_rows<sizeof(Sample)>(depth); }

std::uint32_t crc_of(WordView values, bool is_float) {
    return is_float ? crc_of_rows<sizeof(Word)>(values) : crc_of_rows<sizeof(Sample)>(values);
}

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/packed_samples.h"

namespace segdepth::samples {

void pack_samples(DepthView source, int lowest, int bits, Bytes& out) {
    put_varint(out, static_cast<std::uint64_t>(lowest) << 4 | (bits - 1));
    std::uint32_t pending = 0;
    int count = 0;
    for (int y = 0; y < source.height; ++y) {
        for (int x = 0; x < source.width; ++x) {
            const auto offset = static_cast<std::uint32_t>(source(x, y) - lowest);
            check_writer(offset >> bits == 0, "a packed sample has more bits than its field");
            pending |= offset << count;
            for (count += bits; count >= 8; count -= 8, pending >>= 8)
                out.push_back(static_cast<std::uint8_t>(pending));
        }
    }
    if (count > 0) out.push_back(static_cast<std::uint8_t>(pending));
}

void unpack_samples(ByteReader& in, int bit_depth, View<Sample> decoded) {
    const int layout = in.varint_up_to((1 << 20) - 1, "packed samples out of range");
    const std::uint32_t lowest = layout >> 4;
    const int bits = layout % 16 + 1;
    auto byte = in.bytes((decoded.area() * bits + 7) / 8).begin();
    std::uint32_t pending = 0;
    int count = 0;
    for (int y = 0; y < decoded.height; ++y) {
        for (int x = 0; x < decoded.width; ++x) {
            for (; count < bits; count += 8) pending |= std::uint32_t{*byte++} << count;
            const std::uint32_t sample = lowest + (pending & ((1U << bits) - 1));
            check_stream(sample >> bit_depth == 0, "packed samples out of range");
            decoded(x, y) = static_cast<Sample>(sample);
            pending >>= bits;
            count -= bits;
        }
    }
}

}  // namespace segdepth::samples

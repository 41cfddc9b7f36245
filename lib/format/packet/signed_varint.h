// SPDX-License-Identifier: LGPL-2.1-or-later
// Signed numbers as varints: 0, -1, 1, -2, ... become 0, 1, 2, 3, ... (format 1.1).
#pragma once

#include "base/bytes.h"

namespace segdepth {

inline void put_signed_varint(Bytes& out, std::int64_t value) {
    put_varint(out, static_cast<std::uint64_t>(value) << 1 ^ static_cast<std::uint64_t>(value >> 63));
}

inline std::int64_t read_signed_varint(ByteReader& in, std::int64_t greatest_magnitude, const char* what) {
    const std::uint64_t folded = in.varint();
    const auto value = static_cast<std::int64_t>(folded >> 1 ^ (0 - (folded & 1)));
    check_stream(value >= -greatest_magnitude && value <= greatest_magnitude, what);
    return value;
}

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
// A stream without a container: records of a 32-bit size and the bytes, for the header and then for each packet.
#pragma once

#include <algorithm>
#include <vector>

#include "base/bytes.h"

namespace segdepth::test {

// A size that runs past the end takes what is left, so that cutting the input cuts a packet.
inline std::vector<ByteSpan> split_records(ByteSpan bytes) {
    std::vector<ByteSpan> records;
    for (ByteReader in(bytes); in.remaining() >= 4;) {
        const std::uint64_t size = in.little_endian(4);
        records.push_back(in.bytes(std::min<std::uint64_t>(size, in.remaining())));
    }
    return records;
}

}  // namespace segdepth::test

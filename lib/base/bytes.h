// SPDX-License-Identifier: LGPL-2.1-or-later
// Byte-aligned fields (format 1.1). The reader treats its input as untrusted.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/error.h"

namespace segdepth {

using Bytes = std::vector<std::uint8_t>;
using ByteSpan = std::span<const std::uint8_t>;

inline void put_bytes(Bytes& out, ByteSpan bytes) { out.insert(out.end(), bytes.begin(), bytes.end()); }

inline void put_little_endian(Bytes& out, std::uint64_t value, int size) {
    for (int i = 0; i < size; ++i) out.push_back(static_cast<std::uint8_t>(value >> (8 * i)));
}

inline void put_varint(Bytes& out, std::uint64_t value) {
    for (; value >= 128; value >>= 7) out.push_back(static_cast<std::uint8_t>(value | 128));
    out.push_back(static_cast<std::uint8_t>(value));
}

// Bytes behind their length.
inline void put_block(Bytes& out, ByteSpan bytes) {
    put_varint(out, bytes.size());
    put_bytes(out, bytes);
}

class ByteReader {
public:
    explicit ByteReader(ByteSpan bytes) : rest_(bytes) {}

    [[nodiscard]] std::size_t remaining() const { return rest_.size(); }

    ByteSpan bytes(std::uint64_t size) {
        check_stream(size <= rest_.size(), "data ends early");
        const ByteSpan taken = rest_.first(size);
        rest_ = rest_.subspan(size);
        return taken;
    }
    std::uint8_t byte() { return bytes(1)[0]; }
    std::uint64_t little_endian(int size) {
        std::uint64_t value = 0;
        for (int i = 0; i < size; ++i) value |= std::uint64_t{byte()} << (8 * i);
        return value;
    }
    std::uint64_t varint() {
        std::uint64_t value = 0;
        for (int shift = 0;; shift += 7) {
            check_stream(shift < 64, "number too long");
            const std::uint8_t part = byte();
            value |= std::uint64_t{part & 127U} << shift;
            if (part < 128) return value;
        }
    }
    int varint_up_to(int most, const char* what) {
        const std::uint64_t value = varint();
        check_stream(value <= static_cast<std::uint64_t>(most), what);
        return static_cast<int>(value);
    }
    ByteSpan block() { return bytes(varint()); }
    ByteSpan rest() { return bytes(rest_.size()); }

private:
    ByteSpan rest_;
};

}  // namespace segdepth

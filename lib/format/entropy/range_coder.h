// SPDX-License-Identifier: LGPL-2.1-or-later
// The binary arithmetic coder (format 2.1).
//
// RangeWriter, RangeReader and BitCounter have one interface, so that a syntax is written once, as a template:
//     flag = coder.bit(flag, probability);
// The writer and the counter return their argument; the reader ignores it and returns what it read.
#pragma once

#include <array>
#include <cstdint>

#include "base/bytes.h"

namespace segdepth {

// The probability that a bit is one, in 1..65535 parts of 65536.
using Probability = std::uint32_t;
inline constexpr Probability kEven = 32768;

class RangeWriter {
public:
    static constexpr bool kReading = false;

    bool bit(bool value, Probability one) {
        const std::uint32_t split = (range_ >> 16) * one;
        low_ += value ? 0 : split;
        range_ = value ? split : range_ - split;
        while (range_ < (1U << 24)) shift();
        return value;
    }
    // Bits written so far, to within one.
    [[nodiscard]] double bits() const;
    // The shortest string that decodes to the bits written, given that the reader supplies zeros past its end.
    Bytes finish();

private:
    void shift();

    Bytes out_;
    std::uint64_t low_ = 0;
    std::uint32_t range_ = 0xFFFFFFFF;
};

// Any input decodes to something: a syntax bounds its own loops and checks its own values.
class RangeReader {
public:
    static constexpr bool kReading = true;

    explicit RangeReader(ByteSpan in) : in_(in) {
        for (int i = 0; i < 4; ++i) code_ = code_ << 8 | next_byte();
    }
    bool bit(bool /*unknown*/, Probability one) {
        const std::uint32_t split = (range_ >> 16) * one;
        const bool value = code_ < split;
        code_ -= value ? 0 : split;
        range_ = value ? split : range_ - split;
        while (range_ < (1U << 24)) {
            code_ = code_ << 8 | next_byte();
            range_ <<= 8;
        }
        return value;
    }
    [[nodiscard]] double bits() const;

private:
    std::uint32_t next_byte() {
        const std::size_t at = position_++;
        return at < in_.size() ? in_[at] : 0;
    }

    ByteSpan in_;
    std::size_t position_ = 0;
    std::uint32_t code_ = 0;
    std::uint32_t range_ = 0xFFFFFFFF;
};

// -log2(p / 65536) for p >> 4, the same on every machine.
extern const std::array<float, 4096> kBitCosts;

inline float bit_cost(bool value, Probability one) { return kBitCosts[(value ? one : 65536 - one) >> 4]; }

class BitCounter {
public:
    static constexpr bool kReading = false;

    bool bit(bool value, Probability one) {
        bits_ += bit_cost(value, one);
        return value;
    }
    [[nodiscard]] double bits() const { return bits_; }

private:
    double bits_ = 0;
};

}  // namespace segdepth

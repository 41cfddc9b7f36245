// SPDX-License-Identifier: LGPL-2.1-or-later
// Adaptive models for flags and numbers (format 2.2 to 2.4), for any coder of range_coder.h.
// Each refuses to write a value that it cannot hold.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstdlib>
#include <type_traits>

#include "format/entropy/range_coder.h"

namespace segdepth {

// check_writer() for a syntax that also serves readers, which pass no values, and bit counters, which write nothing.
template <class Coder>
[[gnu::always_inline]] inline void check_written(bool holds, const char* what) {
    if constexpr (!Coder::kReading && !std::is_same_v<Coder, BitCounter>) check_writer(holds, what);
}

// Learns as a frequency count at first, then as a moving average over the last 128 bits.
class BitModel {
public:
    constexpr BitModel() = default;
    // A prior that is worth `seen` observations.
    constexpr BitModel(Probability one, int seen)
        : one_(static_cast<std::uint16_t>(one)), seen_(static_cast<std::uint16_t>(seen)) {}

    [[nodiscard]] Probability probability() const { return one_; }
    [[nodiscard]] int seen() const { return seen_; }
    [[nodiscard]] float cost(bool value) const { return bit_cost(value, one_); }

    void update(bool value) {
        const int target = value ? 65536 - 32 : 32;
        one_ = static_cast<std::uint16_t>(one_ + (target - one_) / (seen_ + 2));
        seen_ += seen_ < 126 ? 1 : 0;
    }
    template <class Coder>
    bool code(Coder& coder, bool value) {
        value = coder.bit(value, one_);
        update(value);
        return value;
    }

private:
    std::uint16_t one_ = kEven;
    std::uint16_t seen_ = 0;
};

// `count` bits, the highest first, none modelled.
template <class Coder>
std::uint32_t code_bits(Coder& coder, std::uint32_t value, int count) {
    check_written<Coder>(std::uint64_t{value} >> count == 0, "a value has more bits than its field");
    std::uint32_t result = 0;
    for (int i = count - 1; i >= 0; --i) result = result << 1 | (coder.bit((value >> i & 1) != 0, kEven) ? 1 : 0);
    return result;
}

// One of `count` equally likely values.
template <class Coder>
std::uint32_t code_uniform(Coder& coder, std::uint32_t value, std::uint32_t count) {
    check_written<Coder>(value < count, "a value is not among its choices");
    std::uint32_t first = 0;
    while (count > 1) {
        const std::uint32_t half = count / 2;
        if (coder.bit(value < first + half, static_cast<Probability>((std::uint64_t{half} << 16) / count))) {
            count = half;
        } else {
            first += half;
            count -= half;
        }
    }
    return first;
}

// One of N values, in unary: put the likely ones first.
template <int N>
class SymbolModel {
public:
    template <class Coder>
    int code(Coder& coder, int value, int count = N) {
        check_written<Coder>(value >= 0 && value < count && count <= N, "a symbol is not in its alphabet");
        int symbol = 0;
        while (symbol < count - 1 && beyond_[symbol].code(coder, value > symbol)) ++symbol;
        return symbol;
    }
    [[nodiscard]] float cost(int value) const {
        float bits = value < N - 1 ? beyond_[value].cost(false) : 0;
        for (int symbol = 0; symbol < value; ++symbol) bits += beyond_[symbol].cost(true);
        return bits;
    }

private:
    std::array<BitModel, N - 1> beyond_;
};

// A number in 0..kLargest: the length of value + 1 in unary, its second bit modelled, the rest plain.
// Numbers about 2^scale times as large can share a model with small ones.
class NumberModel {
public:
    static constexpr int kLargest = (1 << 30) - 2;

    template <class Coder>
    int code(Coder& coder, int value, int scale = 0) {
        check_written<Coder>(value >= 0 && value <= kLargest, "a number is out of range");
        const std::uint32_t shifted = static_cast<std::uint32_t>(value) + 1;
        const int wanted = static_cast<int>(std::bit_width(shifted)) - 1;
        int length = 0;
        while (length < 29 && longer_[std::clamp(length - scale, 0, kModelled - 1)].code(coder, wanted > length))
            ++length;
        if (length == 0) return 0;
        const bool second = second_[std::min(length, 3) - 1].code(coder, (shifted >> (length - 1) & 1) != 0);
        const int rest = length - 1;
        const std::uint32_t low = code_bits(coder, shifted & ((1U << rest) - 1), rest);
        return static_cast<int>(((second ? 3U : 2U) << rest | low) - 1);
    }
    // The magnitude, then the sign unless it is zero.
    template <class Coder>
    int code_signed(Coder& coder, int value, int scale = 0) {
        check_written<Coder>(value >= -kLargest, "a number is out of range");
        const int magnitude = code(coder, std::abs(value), scale);
        return magnitude != 0 && coder.bit(value < 0, kEven) ? -magnitude : magnitude;
    }

private:
    static constexpr int kModelled = 13;
    std::array<BitModel, kModelled> longer_;
    std::array<BitModel, 3> second_;
};

}  // namespace segdepth

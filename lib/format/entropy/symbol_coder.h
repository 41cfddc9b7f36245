// SPDX-License-Identifier: LGPL-2.1-or-later
// An arithmetic coder that takes one of four symbols in a step, without a branch that depends on it (format 7.8.1).
//
// It has the interface of range_coder.h as well, but moves 32 bits at a time, and is a small value that a hot loop
// can keep in registers.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#include "base/bytes.h"
#include "format/entropy/range_coder.h"

namespace segdepth {

// Three rising boundaries between four symbols, in 1..65534, as the low 16-bit fields of a word.
using Boundaries = std::uint64_t;

namespace symbol_coder {

inline constexpr std::uint64_t kLeastRange = std::uint64_t{1} << 31;
inline constexpr std::uint64_t kFullRange = std::uint64_t{1} << 63;

inline std::uint64_t start_of(Boundaries boundaries, int symbol) {
    return (boundaries << 16 >> (16 * symbol)) & 0xFFFF;
}
inline std::uint64_t end_of(Boundaries boundaries, int symbol) {
    return ((boundaries | std::uint64_t{0xFFFF} << 48) >> (16 * symbol)) & 0xFFFF;
}

}  // namespace symbol_coder

class SymbolWriter {
public:
    static constexpr bool kReading = false;

    // Appends to `out`.
    explicit SymbolWriter(Bytes& out) : out_(&out) {}

    [[gnu::always_inline]] int symbol(int symbol, Boundaries boundaries) {
        const std::uint64_t unit = range_ >> 16;
        const std::uint64_t start = symbol_coder::start_of(boundaries, symbol);
        narrow(unit * start, unit * (symbol_coder::end_of(boundaries, symbol) - start));
        return symbol;
    }
    [[gnu::always_inline]] bool bit(bool value, Probability one) {
        const std::uint64_t split = (range_ >> 16) * one;
        const std::uint64_t zero = std::uint64_t{value} - 1;
        narrow(split & zero, split + ((range_ - 2 * split) & zero));
        return value;
    }
    // Up to 16 unmodelled bits.
    [[gnu::always_inline]] int bits(int value, int count) {
        check_writer(value >> count == 0, "a value has more bits than its field");
        narrow((range_ >> count) * value, range_ >> count);
        return value;
    }
    // The reader supplies zeros past the end, so trailing zeros are left out.
    void finish() {
        const std::size_t size = out_->size();
        emit(*out_, (low_ + symbol_coder::kLeastRange - 1) & -symbol_coder::kLeastRange);
        while (out_->size() > size && out_->back() == 0) out_->pop_back();
    }

private:
    [[gnu::always_inline]] void narrow(std::uint64_t start, std::uint64_t size) {
        low_ += start;
        range_ = size;
        if (range_ < symbol_coder::kLeastRange) [[unlikely]] {
            emit(*out_, low_);
            low_ = (low_ & (symbol_coder::kLeastRange - 1)) << 32;
            range_ <<= 32;
        }
    }
    // The interval never leaves [0, 1), so a carry stops inside this coder's own bytes.
    [[gnu::noinline]] static void emit(Bytes& out, std::uint64_t low) {
        if (low >= symbol_coder::kFullRange) {
            for (auto byte = out.rbegin(); ++*byte == 0;) ++byte;
        }
        for (int shift = 55; shift >= 31; shift -= 8) out.push_back(static_cast<std::uint8_t>(low >> shift));
    }

    Bytes* out_;
    std::uint64_t low_ = 0;
    std::uint64_t range_ = symbol_coder::kFullRange;
};

// Any input decodes to something.
class SymbolReader {
public:
    static constexpr bool kReading = true;

    // `in` is consumed as the reader goes.
    explicit SymbolReader(ByteSpan& in) : in_(&in), code_(next_word(in) << 32) { code_ |= next_word(in); }

    [[gnu::always_inline]] int symbol(int /*unknown*/, Boundaries boundaries) {
        const std::uint64_t unit = range_ >> 16;
        const auto reaches = [&](int field) {
            return code_ >> 1 >= unit * (boundaries >> (16 * field) & 0xFFFF) ? 1 : 0;
        };
        const int symbol = reaches(0) + reaches(1) + reaches(2);
        const std::uint64_t start = symbol_coder::start_of(boundaries, symbol);
        narrow(unit * start, unit * (symbol_coder::end_of(boundaries, symbol) - start));
        return symbol;
    }
    [[gnu::always_inline]] bool bit(bool /*unknown*/, Probability one) {
        const std::uint64_t split = (range_ >> 16) * one;
        const bool value = code_ >> 1 < split;
        const std::uint64_t zero = std::uint64_t{value} - 1;
        narrow(split & zero, split + ((range_ - 2 * split) & zero));
        return value;
    }
    [[gnu::always_inline]] int bits(int /*unknown*/, int count) {
        if (count == 0) return 0;
        const std::uint64_t value = std::min<std::uint64_t>((code_ >> 1) / (range_ >> count), (1U << count) - 1);
        narrow((range_ >> count) * value, range_ >> count);
        return static_cast<int>(value);
    }

private:
    [[gnu::always_inline]] void narrow(std::uint64_t start, std::uint64_t size) {
        code_ -= 2 * start;
        range_ = size;
        if (range_ < symbol_coder::kLeastRange) [[unlikely]] {
            code_ = code_ << 32 | next_word(*in_);
            range_ <<= 32;
        }
    }
    [[gnu::noinline]] static std::uint64_t next_word(ByteSpan& in) {
        std::uint64_t word = 0;
        for (std::size_t i = 0; i < 4; ++i) word = word << 8 | (i < in.size() ? in[i] : 0);
        in = in.subspan(std::min<std::size_t>(4, in.size()));
        return word;
    }

    ByteSpan* in_;
    std::uint64_t code_;  // one bit finer than the range, because words come whole
    std::uint64_t range_ = symbol_coder::kFullRange;
};

// The adaptive distribution of four symbols. Like a Counter, it starts from a parent and teaches it while young.
class SymbolCounter {
public:
    template <class Coder, class Parent>
    [[gnu::always_inline]] int code(Coder& coder, int symbol, Parent parent) {
        if (word_ >= kMature) [[likely]] {
            symbol = coder.symbol(symbol, word_);
            move_towards(symbol, kSlowestShift);
            return symbol;
        }
        SymbolCounter& elder = parent();
        if (elder.word_ == 0) elder.word_ = kFirstGuess;
        if (word_ == 0) word_ = (elder.word_ & (kOneSeen - 1)) + 3 * kOneSeen;
        symbol = coder.symbol(symbol, word_);
        grow(symbol);
        elder.grow(symbol);
        return symbol;
    }

private:
    static constexpr std::uint64_t kFields = 0x0001'0001'0001;
    static constexpr std::uint64_t kGaps = 0x0003'0002'0001;  // never decay, so that no symbol becomes impossible
    static constexpr std::uint64_t kOneSeen = std::uint64_t{1} << 48;
    static constexpr std::uint64_t kFirstGuess = kOneSeen + 0xE000'C000'2000;
    static constexpr int kSlowestShift = 7;
    static constexpr std::uint64_t kMature = kOneSeen << (kSlowestShift - 1);

    // All three boundaries move at once: those from `symbol` on rise, the others fall.
    [[gnu::always_inline]] void move_towards(int symbol, int shift) {
        const std::uint64_t mask = kFields * (0xFFFFU >> shift);
        word_ += ((kFields * 0xFFF0 << (16 * symbol)) >> shift & mask) - ((word_ - kGaps) >> shift & mask);
    }
    void grow(int symbol) {
        move_towards(symbol, static_cast<int>(std::bit_width(word_ >> 48)));
        if (word_ < kMature) word_ += kOneSeen;
    }

    std::uint64_t word_ = 0;  // Boundaries, and above them the number of symbols seen
};

}  // namespace segdepth

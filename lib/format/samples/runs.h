// SPDX-License-Identifier: LGPL-2.1-or-later
// Runs of one value across a span that the neighbours expect to be flat (format 7.3).
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "format/entropy/counter.h"
#include "format/entropy/models.h"

namespace segdepth::samples {

// How many of the first `most` elements equal `value`.
template <class T>
[[gnu::always_inline]] inline int count_equal(const T* elements, int most, T value) {
    constexpr int kGroup = 8 / sizeof(T);
    const std::uint64_t pattern = value * (~std::uint64_t{0} / static_cast<T>(~T{0}));
    int count = 0;
    for (; count + kGroup <= most; count += kGroup) {
        std::uint64_t group = 0;
        std::memcpy(&group, elements + count, sizeof group);
        if (group == pattern) continue;
        constexpr bool kLittle = std::endian::native == std::endian::little;
        const int equal_bits = kLittle ? std::countr_zero(group ^ pattern) : std::countl_zero(group ^ pattern);
        return count + equal_bits / (64 / kGroup);
    }
    while (count < most && elements[count] == value) ++count;
    return count;
}

class RunModel {
public:
    // How many of the `span` elements equal `value`. A reader has filled them with it already.
    template <class Coder, class T>
    [[gnu::always_inline]] int code(Coder& coder, const T* elements, int span, T value) {
        return code_length(coder, Coder::kReading ? 0 : count_equal(elements, span, value), span);
    }
    // A length in 0..span.
    template <class Coder>
    [[gnu::always_inline]] int code_length(Coder& coder, int length, int span) {
        check_written<Coder>(length >= 0 && length <= span, "a run leaves its span");
        const int size = std::min(static_cast<int>(std::bit_width(static_cast<unsigned>(span))), kSizes) - 1;
        broke_ = breaks_[size][broke_ ? 1 : 0].code(coder, length < span);
        return broke_ ? code_break(coder, length, span) : span;
    }

private:
    static constexpr int kSizes = 10;

    // By bisection. Breaks gather at both ends of a span, so each half knows which ends it still touches.
    template <class Coder>
    [[gnu::always_inline]] int code_break(Coder& coder, int length, int span) {
        int first = 0;
        for (int end = span; end - first > 1;) {
            const int middle = (first + end) / 2;
            const int ends = (first == 0 ? 1 : 0) + (end == span ? 2 : 0);
            const int size = std::min(end - first - 2, 3);
            (halves_[ends][size].code(coder, length >= middle) ? first : end) = middle;
        }
        return first;
    }

    std::array<std::array<Counter, 2>, kSizes> breaks_;
    std::array<std::array<Counter, 4>, 4> halves_;
    bool broke_ = false;
};

}  // namespace segdepth::samples

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/packet/crc.h"

#include <zlib.h>

#include <array>
#include <cstring>

namespace segdepth {
namespace {

// x^300 + x^155 + x^117 + x^89 + 1 is a multiple of the CRC's polynomial, and so is its 64th power, which has the same
// terms in x^64. So a word of 64 bits may be dropped if it is added to the words this far after it. That takes only
// exclusive ors, which compilers vectorise, and leaves the last 300 words for zlib's tables.
constexpr std::array<std::size_t, 4> kFolds = {300 - 155, 300 - 117, 300 - 89, 300};
constexpr std::size_t kKeptWords = kFolds.back();
constexpr std::size_t kWordBytes = sizeof(std::uint64_t);

std::uint32_t crc_by_tables(const void* bytes, std::size_t size, std::uint32_t previous) {
    // zlib takes a null pointer as a request to start afresh.
    return size == 0 ? previous : static_cast<std::uint32_t>(crc32_z(previous, static_cast<const Bytef*>(bytes), size));
}

// to[i] = the i-th word of `bytes`, plus what the words before dropped[i] pass on to it.
void fold(const std::uint8_t* bytes, std::size_t count, const std::uint64_t* dropped, std::uint64_t* to) {
    for (std::size_t i = 0; i < count; ++i) {
        std::uint64_t word = 0;
        std::memcpy(&word, bytes + i * kWordBytes, kWordBytes);
        for (const std::size_t distance : kFolds) word ^= *(dropped + i - distance);
        to[i] = word;
    }
}

std::uint32_t crc_by_folding(const std::uint8_t* bytes, std::size_t words, std::uint32_t previous) {
    constexpr std::size_t kChunk = 2048;
    std::array<std::uint64_t, kKeptWords + kChunk> window{};
    std::uint64_t* const chunk = window.data() + kKeptWords;
    // The CRC's register is added to the first four bytes. Only the first word takes from window[0].
    std::array<std::uint8_t, 4> first{};
    for (std::size_t i = 0; i < first.size(); ++i) first[i] = static_cast<std::uint8_t>(~previous >> (8 * i));
    std::memcpy(window.data(), first.data(), first.size());
    for (std::size_t left = words - kKeptWords; left > 0;) {
        const std::size_t count = std::min(left, kChunk);
        fold(bytes, count, chunk, chunk);
        std::memmove(window.data(), window.data() + count, kKeptWords * kWordBytes);
        bytes += count * kWordBytes;
        left -= count;
    }
    std::fill_n(chunk, kKeptWords, 0);
    std::array<std::uint64_t, kKeptWords> kept{};
    fold(bytes, kKeptWords, chunk, kept.data());
    return crc_by_tables(kept.data(), sizeof kept, ~0U);
}

template <int kBytes, class T>
std::uint32_t crc_of_rows(View<const T> plane) {
    constexpr bool kInPlace = sizeof(T) == kBytes && std::endian::native == std::endian::little;
    const std::size_t size = static_cast<std::size_t>(plane.width) * kBytes;
    // One long string is much quicker than many rows.
    if (kInPlace && plane.stride == plane.width) {
        return crc_of(ByteSpan(reinterpret_cast<const std::uint8_t*>(plane.data), size * plane.height));
    }
    constexpr int kRows = 64;
    Bytes band(size * std::min(kRows, plane.height));
    std::uint32_t crc = 0;
    for (int top = 0; top < plane.height; top += kRows) {
        const int rows = std::min(kRows, plane.height - top);
        for (int y = 0; y < rows; ++y) {
            const T* const from = plane.row(top + y);
            std::uint8_t* const to = band.data() + y * size;
            for (std::size_t x = 0; x < size / kBytes; ++x) {
                const T value = from[x];
                for (int i = 0; i < kBytes; ++i) to[x * kBytes + i] = static_cast<std::uint8_t>(value >> (8 * i));
            }
        }
        crc = crc_of(ByteSpan(band.data(), size * rows), crc);
    }
    return crc;
}

}  // namespace

std::uint32_t crc_of(ByteSpan bytes, std::uint32_t previous) {
    if (const std::size_t words = bytes.size() / kWordBytes; words >= 2 * kKeptWords) {
        previous = crc_by_folding(bytes.data(), words, previous);
        bytes = bytes.subspan(words * kWordBytes);
    }
    return crc_by_tables(bytes.data(), bytes.size(), previous);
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

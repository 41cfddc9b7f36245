// SPDX-License-Identifier: LGPL-2.1-or-later
// IEEE 754 half floats, held in 16 bits. Every half, each NaN included, survives the trip to a single float and back.
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>

namespace segdepth {

inline float from_half(std::uint16_t half) {
    const std::uint32_t magnitude = half & 0x7fffU;
    // Shifted into a float's fields, a half's exponent is 112 too low; this also holds for subnormal halves.
    auto bits = std::bit_cast<std::uint32_t>(std::bit_cast<float>(magnitude << 13) * 0x1p112F);
    if (magnitude >= 0x7c00) bits = magnitude << 13 | 0x7f800000U;
    return std::bit_cast<float>(bits | (half & 0x8000U) << 16);
}

// Rounds to the nearest.
inline std::uint16_t to_half(float value) {
    const std::uint32_t sign = std::signbit(value) ? 0x8000 : 0;
    if (std::isnan(value)) {
        const std::uint32_t payload = std::bit_cast<std::uint32_t>(value) >> 13 & 0x3ff;
        return sign | 0x7c00 | (payload != 0 ? payload : 0x200);
    }
    if (std::fabs(value) >= 65520) return sign | 0x7c00;
    const auto bits = std::bit_cast<std::uint32_t>(std::fabs(value) * 0x1p-112F);
    return sign | (bits + 0xfff + (bits >> 13 & 1)) >> 13;
}

}  // namespace segdepth

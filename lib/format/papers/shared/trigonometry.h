// SPDX-License-Identifier: LGPL-2.1-or-later
// Sines and cosines from IEEE basic operations alone, so that every machine gets the same ones (format 11.2).
#pragma once

#include <cstdint>

namespace segdepth::methods {

// Of `part` / `whole` of a turn. `whole` is a positive multiple of 4.
constexpr double sine_of_turn(std::int64_t part, std::int64_t whole) {
    part = (part % whole + whole) % whole;
    const bool negative = 2 * part >= whole;
    if (negative) part -= whole / 2;
    if (4 * part > whole) part = whole / 2 - part;
    const double angle = 6.283185307179586 * static_cast<double>(part) / static_cast<double>(whole);
    double series = 1;
    for (int n = 18; n > 0; n -= 2) series = 1 - series * (angle * angle) / (n * (n + 1));
    return negative ? -(angle * series) : angle * series;
}

constexpr double cosine_of_turn(std::int64_t part, std::int64_t whole) { return sine_of_turn(part + whole / 4, whole); }

}  // namespace segdepth::methods

// SPDX-License-Identifier: LGPL-2.1-or-later
// Numbers in messages.
#pragma once

#include <array>
#include <charconv>
#include <string>

namespace segdepth {

// Unlike printf, this ignores the user's locale.
inline std::string number_text(double number, int digits = 6) {
    std::array<char, 32> text{};
    char* const first = text.data();
    return {first, std::to_chars(first, first + text.size(), number, std::chars_format::general, digits).ptr};
}

}  // namespace segdepth

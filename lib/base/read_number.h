// SPDX-License-Identifier: LGPL-2.1-or-later
// std::from_chars for floating-point numbers, which libc++ lacks before version 20.
#pragma once

#include <charconv>

#ifndef __cpp_lib_to_chars
#include <algorithm>
#include <cerrno>
#include <clocale>
#include <cmath>
#include <cstdlib>
#include <string>
#include <type_traits>
#endif

namespace segdepth {

template <class Float>
std::from_chars_result read_number(const char* first, const char* last, Float& value) {
#ifdef __cpp_lib_to_chars
    return std::from_chars(first, last, value);
#else
    // strtod would also take leading space, a plus sign and hexadecimal digits.
    const std::string text(first, std::find_if(first, last, [](char c) { return c <= ' ' || c == 'x' || c == 'X'; }));
    static const locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
    char* end = nullptr;
    errno = 0;
    const Float number =
        std::is_same_v<Float, float> ? strtof_l(text.c_str(), &end, plain) : strtod_l(text.c_str(), &end, plain);
    if (end == text.c_str() || text.front() == '+') return {first, std::errc::invalid_argument};
    const char* const stop = first + (end - text.c_str());
    if (errno == ERANGE && (number == 0 || std::isinf(number))) return {stop, std::errc::result_out_of_range};
    value = number;
    return {stop, std::errc()};
#endif
}

}  // namespace segdepth

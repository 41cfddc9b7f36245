// SPDX-License-Identifier: LGPL-2.1-or-later
// What the readers of camera files share: encodings, lines, comments and numbers, whatever the locale.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace segdepth {

inline constexpr std::string_view kBlanks = " \t\f\v";

inline constexpr std::string_view kBlanksAndCommas = " \t\f\v,";

struct TextLine {
    int number = 0;         // from 1
    std::string_view text;  // never empty
};

// UTF-8 with '\n' line ends and no byte-order mark, from UTF-8 or UTF-16 with any line ends.
std::string plain_text(std::string_view content);

// Without comments (from '#', '%' or "//" on), surrounding blanks and empty lines.
std::vector<TextLine> significant_lines(std::string_view text);

// The non-empty runs between separators.
std::vector<std::string_view> split(std::string_view text, std::string_view separators);

std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);

// Infinity is a number here, not-a-number is not.
std::optional<double> parse_number(std::string_view text);

// Rejects the line unless `text`, a part of it, holds just `count` finite numbers. `what` says what they are.
std::vector<double> numbers_in(const TextLine& line, std::string_view text, std::size_t count, const char* what);

// The same for a whole line, in which commas separate numbers too.
std::vector<double> listed_numbers(const TextLine& line, std::size_t count, const char* what);

// Rejects the line unless the value is a whole number in 0..2^31-1.
int whole_number(const TextLine& line, double value, const char* what);

// Computed values are cut to the precision of their source, which lets streams store them in few bytes.
double round_decimal(double value, double power_of_ten);

[[noreturn]] void reject(const std::string& cause);
[[noreturn]] void reject(const TextLine& line, const std::string& cause);

}  // namespace segdepth

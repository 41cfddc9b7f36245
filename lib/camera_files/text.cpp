// SPDX-License-Identifier: LGPL-2.1-or-later
#include "camera_files/text.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/error.h"
#include "base/read_number.h"

namespace segdepth {
namespace {

constexpr std::size_t kLongestQuote = 40;
// A line of a few bytes can become a whole camera in memory.
constexpr std::size_t kMostLines = 400000;

// Surrogate pairs are left as two characters: they can only stand in names and comments.
std::string from_utf16(std::string_view content, bool big_endian) {
    std::string text;
    for (std::size_t i = 0; i + 1 < content.size(); i += 2) {
        const unsigned first = static_cast<unsigned char>(content[i]);
        const unsigned second = static_cast<unsigned char>(content[i + 1]);
        const unsigned code = big_endian ? first << 8 | second : second << 8 | first;
        if (code >= 0x800) {
            text += static_cast<char>(0xE0 | code >> 12);
            text += static_cast<char>(0x80 | (code >> 6 & 63));
        } else if (code >= 0x80) {
            text += static_cast<char>(0xC0 | code >> 6);
        }
        text += static_cast<char>(code >= 0x80 ? 0x80 | (code & 63) : code);
    }
    return text;
}

std::string quoted(std::string_view field) {
    std::string text(field.substr(0, kLongestQuote));
    for (char& c : text) {
        if (static_cast<unsigned char>(c) < ' ') c = '?';
    }
    return "'" + text + "'";
}

}  // namespace

std::string plain_text(std::string_view content) {
    std::string converted;
    if (content.starts_with("\xFF\xFE") || content.starts_with("\xFE\xFF")) {
        converted = from_utf16(content, content[0] == '\xFE');
        content = converted;
    }
    std::string text;
    text.reserve(content.size());
    while (!content.empty()) {
        std::size_t taken = 1;
        if (content.starts_with("\xEF\xBB\xBF")) {
            taken = 3;
        } else if (content.starts_with("\xC2\xA0")) {  // a no-break space, as web pages have
            text += ' ';
            taken = 2;
        } else if (content[0] == '\r') {
            text += '\n';
            taken = content.starts_with("\r\n") ? 2 : 1;
        } else if (content != "\x1A") {  // the end mark of DOS
            text += content[0];
        }
        content.remove_prefix(taken);
    }
    return text;
}

std::vector<TextLine> significant_lines(std::string_view text) {
    std::vector<TextLine> lines;
    for (int number = 1; !text.empty(); ++number) {
        std::string_view line = text.substr(0, text.find('\n'));
        text.remove_prefix(std::min(line.size() + 1, text.size()));
        line = trimmed(line.substr(0, std::min(line.find_first_of("#%"), line.find("//"))));
        if (line.empty()) continue;
        if (lines.size() == kMostLines) reject("it has more than 400000 lines");
        lines.push_back({number, line});
    }
    return lines;
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
    std::vector<std::string_view> fields;
    for (std::size_t start = text.find_first_not_of(separators); start != std::string_view::npos;) {
        const std::size_t end = text.find_first_of(separators, start);
        fields.push_back(text.substr(start, end - start));
        start = text.find_first_not_of(separators, end);
    }
    return fields;
}

std::string_view trimmed(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
    return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

std::string lower_case(std::string_view text) {
    std::string lower(text);
    for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    return lower;
}

std::optional<double> parse_number(std::string_view text) {
    if (text.starts_with('+')) text.remove_prefix(1);
    double value = 0;
    const char* const begin = text.data();
    const auto [end, status] = read_number(begin, begin + text.size(), value);
    if (status != std::errc() || end != begin + text.size() || std::isnan(value)) return std::nullopt;
    return value;
}

std::vector<double> numbers_in(const TextLine& line, std::string_view text, std::size_t count, const char* what) {
    std::vector<double> numbers;
    for (const std::string_view field : split(text, " \t\f\v[];")) {
        const std::optional<double> number = parse_number(field);
        if (!number || std::isinf(*number)) {
            const bool comma = field.find(',') != std::string_view::npos;
            reject(line, quoted(field) + " is not a number" +
                             (comma ? ": write decimals with a point, and separate numbers with spaces" : ""));
        }
        numbers.push_back(*number);
    }
    if (numbers.size() != count) {
        reject(line, "expected " + std::to_string(count) + (count == 1 ? " number (" : " numbers (") + what +
                         "), found " + std::to_string(numbers.size()));
    }
    return numbers;
}

std::vector<double> listed_numbers(const TextLine& line, std::size_t count, const char* what) {
    std::string text(line.text);
    std::ranges::replace(text, ',', ' ');
    return numbers_in(line, text, count, what);
}

int whole_number(const TextLine& line, double value, const char* what) {
    if (value < 0 || value > std::numeric_limits<int>::max() || value != std::floor(value)) {
        reject(line, std::string(what) + " must be a whole number, 0 or more");
    }
    return static_cast<int>(value);
}

double round_decimal(double value, double power_of_ten) {
    return std::floor(value * power_of_ten + 0.5) / power_of_ten;
}

void reject(const std::string& cause) { throw Error(Fault::invalid_argument, cause); }

void reject(const TextLine& line, const std::string& cause) {
    reject("line " + std::to_string(line.number) + ": " + cause);
}

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "description/value_text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>

#include "base/number_text.h"
#include "base/read_number.h"

namespace segdepth {
namespace {

struct Unit {
    std::string_view name;
    double size;  // in metres or pixels
    DepthKind kind;
};

// A name comes before any that it begins with.
constexpr std::array<Unit, 5> kUnits{{{"mm", 0.001, DepthKind::distance},
                                      {"cm", 0.01, DepthKind::distance},
                                      {"um", 1e-6, DepthKind::distance},
                                      {"m", 1, DepthKind::distance},
                                      {"px", 1, DepthKind::disparity}}};

constexpr int kDigits = 12;

// Reads numbers and signs, with any spaces between them.
class Scanner {
public:
    Scanner(std::string_view text, std::string expectation)
        : whole_(text), rest_(text), expectation_(std::move(expectation)) {}

    bool take(std::string_view sign) {
        skip_spaces();
        if (!rest_.starts_with(sign)) return false;
        rest_.remove_prefix(sign.size());
        return true;
    }
    double number() {
        skip_spaces();
        double value = 0;
        const auto [end, error] = read_number(rest_.data(), rest_.data() + rest_.size(), value);
        require(error == std::errc());
        rest_.remove_prefix(end - rest_.data());
        return value;
    }
    void finish() {
        skip_spaces();
        require(rest_.empty());
    }
    void require(bool holds) const {
        if (!holds) throw Error(Fault::invalid_argument, expectation_ + ", not '" + std::string(whole_) + "'");
    }

private:
    void skip_spaces() { rest_.remove_prefix(std::min(rest_.find_first_not_of(' '), rest_.size())); }

    std::string_view whole_;
    std::string_view rest_;
    std::string expectation_;
};

// 9mm over 0.001 is a little under 9 in binary, which would allow an integer only 8.
double as_decimal(double number) { return Scanner(number_text(number, kDigits), {}).number(); }

double in_values(double number, Scanner& scanner, const DepthMeaning& meaning) {
    for (const Unit& unit : kUnits) {
        if (!scanner.take(unit.name)) continue;
        const std::string subject = "a `tolerance` in " + std::string(unit.name);
        const DepthKind kind = meaning.kind == DepthKind::unknown ? DepthKind::distance : meaning.kind;
        if (kind != unit.kind) {
            throw Error(Fault::invalid_argument, subject +
                                                     " does not suit this `kind` of depth; give a percentage, or "
                                                     "a plain number in the units of the values");
        }
        if (meaning.unit == 0) {
            throw Error(Fault::invalid_argument,
                        subject +
                            " needs to know what a value of 1 is; give `unit`, such as 0.001 for millimetres or "
                            "1 for metres");
        }
        return as_decimal(number * unit.size / meaning.unit);
    }
    return number;
}

std::string length_text(double values, const DepthMeaning& meaning, const Unit& unit) {
    const bool is_length = meaning.kind == DepthKind::unknown || meaning.kind == DepthKind::distance;
    if (meaning.unit == 0 || !is_length) return number_text(values, kDigits);
    return number_text(values * meaning.unit / unit.size, kDigits - 2) + std::string(unit.name);
}

}  // namespace

ValueTolerance parse_tolerance(std::string_view text, const DepthMeaning& meaning) {
    Scanner scanner(text, "`tolerance` takes a form such as 2mm, 1%, 2mm+0.5% or 2mm@1m,20mm@5m");
    ValueTolerance tolerance;
    double constant = 0;
    for (bool more = true, wants_point = false; more;) {
        const double number = scanner.number();
        scanner.require(number >= 0 && std::isfinite(number));
        bool point = false;
        if (scanner.take("%")) {
            tolerance.share += number / 100;
        } else {
            const double error = in_values(number, scanner, meaning);
            point = scanner.take("@");
            if (point) {
                tolerance.knots.push_back({in_values(scanner.number(), scanner, meaning), error});
            } else {
                constant += error;
            }
        }
        scanner.require(point || !wants_point);
        wants_point = point && scanner.take(",");
        more = wants_point || scanner.take("+");
    }
    scanner.finish();

    if (constant > 0 && tolerance.knots.empty()) tolerance.knots.emplace_back();
    for (ValueTolerance::Knot& knot : tolerance.knots) knot.error += constant;
    if (const char* defect = find_defect(tolerance)) {
        throw Error(Fault::invalid_argument, "`tolerance` " + std::string(text) + " cannot be kept: " + defect);
    }
    if (!tolerance.knots.empty() && tolerance.knots.back().error == 0) tolerance.knots.clear();
    return tolerance;
}

std::vector<float> parse_invalid_values(std::string_view text) {
    Scanner scanner(text, "`invalid_values` takes numbers with commas between them, such as 0,65535");
    std::vector<float> values;
    do {
        const double number = scanner.number();
        if (!std::isfinite(number)) {
            values.push_back(static_cast<float>(number));
            continue;
        }
        // Rounded to fewer digits, the largest float lies a little beyond itself.
        constexpr double kLargest = std::numeric_limits<float>::max();
        scanner.require(std::fabs(number) <= kLargest * (1 + 0x1p-25));
        const auto value = static_cast<float>(std::clamp(number, -kLargest, kLargest));
        if (std::ranges::find(values, value) == values.end()) values.push_back(value);
    } while (scanner.take(","));
    scanner.finish();
    return values;
}

std::string tolerance_text(const StreamHeader& header) {
    const ValueTolerance& tolerance = header.guarantee.tolerance;
    const Unit& millimetre = kUnits[0];
    const Unit& metre = kUnits[3];
    std::string text;
    for (const ValueTolerance::Knot& knot : tolerance.knots) {
        if (!text.empty()) text += ',';
        text += length_text(knot.error, header.meaning, millimetre);
        if (tolerance.knots.size() > 1) text.append("@").append(length_text(knot.value, header.meaning, metre));
    }
    if (tolerance.share > 0) {
        if (!text.empty()) text += '+';
        text += number_text(100 * tolerance.share, kDigits) + '%';
    }
    return text;
}

std::string invalid_values_text(const StreamHeader& header) {
    std::string text;
    if (!header.is_float() && header.format.invalid >= 0) text = std::to_string(header.format.invalid);
    for (const float value : header.other_invalid) {
        std::array<char, 32> digits{};
        char* const first = digits.data();
        // The shortest that reads back as the same float.
        char* const end = header.is_float() ? std::to_chars(first, first + digits.size(), value).ptr
                                            : std::to_chars(first, first + digits.size(), static_cast<int>(value)).ptr;
        if (!text.empty()) text += ',';
        text.append(first, end);
    }
    return text;
}

}  // namespace segdepth

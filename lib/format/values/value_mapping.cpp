// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/values/value_mapping.h"

#include <limits>
#include <numeric>
#include <utility>

#include "base/half_float.h"

namespace segdepth {
namespace {

using Kind = ValueMap::Kind;

constexpr int kSamples = 1 << 16;
constexpr Word kSignBit = 0x80000000;
constexpr Word kInfinity = 0x7f800000;
// Codes count steps up to here. Further out floats are nearly a step apart, and the codes count floats.
constexpr int kGridCodes = 1 << 22;
// As a share of a value, more than it can move by being rounded to a float.
constexpr double kRoundingMargin = 0x1p-23;
constexpr double kCurveEnd = 1e38;

}  // namespace

ValueMapping::ValueMapping(ValueFormat format, ValueTolerance tolerance, const ValueMap& map)
    : format_(std::move(format)), tolerance_(std::move(tolerance)), map_(map), hole_sample_(format_.invalid) {
    check_stream(suits_map(), "the value map does not suit the stream");
    if (format_.is_float) {
        hole_sample_ = 0;
        code_step_ = tolerance_.empty() ? format_.step : tolerance_.at(0);
        if (code_step_ < kLeastStep) code_step_ = 0;
        code_edge_ = static_cast<float>(code_step_ * kGridCodes);
        fill_float_table();
    } else if (map_.kind == Kind::curve || !format_.other_invalid.empty()) {
        if (map_.kind == Kind::curve && hole_sample_ > 0) hole_sample_ = 0;
        fill_integer_table();
    }
    // Loss must not turn a reading into a hole. Halves are exact, and stand for holes too.
    for (int sample = 0; sample < std::ssize(table_) && map_.kind != Kind::halves; ++sample) {
        if (sample != hole_sample_) table_[sample] = nearest_reading(table_[sample]);
    }
}

bool ValueMapping::suits_map() const {
    if (map_.kind == Kind::plain) return !format_.is_float || format_.step > 0;
    return format_.step == 0 && (map_.kind == Kind::curve) != tolerance_.empty();
}

void ValueMapping::fill_integer_table() {
    if (map_.kind == Kind::plain) {
        table_.resize(format_.max_value + 1);
        std::iota(table_.begin(), table_.end(), 0);
        return;
    }
    // A position counts parts of a value, so that a spacing is a whole number of parts.
    const int parts = 2 * map_.slack + 1;
    table_.assign(kSamples, format_.max_value);
    table_[0] = std::max(format_.invalid, 0);
    for (int sample = 1, position = 0; sample < kSamples && position / parts < format_.max_value; ++sample) {
        table_[sample] = position / parts;
        position += static_cast<int>(spacing_at(table_[sample]));
    }
}

void ValueMapping::fill_float_table() {
    table_.assign(kSamples, 0);
    table_[0] = map_.hole;
    double position = map_.scale;
    for (int sample = 1; sample < kSamples; ++sample) {
        float value = 0;
        switch (map_.kind) {
            case Kind::plain:
            case Kind::grid:
                value = static_cast<float>((sample - 1 + map_.origin) * grid_step());
                break;
            case Kind::curve:
                value = static_cast<float>(position);
                position = std::min(position + spacing_at(position) / (2 * map_.slack + 1), kCurveEnd);
                break;
            case Kind::multiples:
                value = static_cast<float>(sample * map_.scale);
                break;
            case Kind::halves:
                value = from_half(static_cast<std::uint16_t>(sample));
                break;
            case Kind::empty:
                break;
        }
        table_[sample] = word_of(value);
    }
}

// Few values are invalid, and a table holds only finite floats far from the largest, so both loops end soon.
Word ValueMapping::nearest_reading(Word word) const {
    if (is_reading(word)) return word;
    if (format_.is_float) {
        if (float_of(word) == 0) word = word_of(std::numeric_limits<float>::min());
        while (!is_reading(word)) ++word;
        return word;
    }
    for (int distance = 1;; ++distance) {
        for (const int other : {static_cast<int>(word) + distance, static_cast<int>(word) - distance}) {
            if (other >= 0 && other <= format_.max_value && is_reading(other)) return other;
        }
    }
}

void ValueMapping::apply(DepthView samples, WordPlane& values) const {
    values.resize(samples.width, samples.height);
    for (int y = 0; y < samples.height; ++y) {
        const Sample* const from = samples.row(y);
        Word* const to = values.row(y);
#pragma GCC unroll 8
        for (int x = 0; x < samples.width; ++x) to[x] = value_of(from[x]);
    }
}

std::int64_t ValueMapping::code_of(Word reading) const {
    if (!format_.is_float) return reading;
    const float value = float_of(reading);
    if (std::fabs(value) < code_edge_) return static_cast<std::int64_t>(grid_index(value, code_step_));
    const std::int64_t first = code_step_ > 0 ? kGridCodes + 1 : 0;
    const std::int64_t magnitude = first + ((reading & ~kSignBit) - word_of(code_edge_));
    return reading & kSignBit ? -magnitude : magnitude;
}

std::optional<Word> ValueMapping::value_of_code(std::int64_t code) const {
    if (!format_.is_float) {
        if (code < 0 || code > format_.max_value) return std::nullopt;
        return static_cast<Word>(code);
    }
    const std::int64_t first = code_step_ > 0 ? kGridCodes + 1 : 0;
    if (std::abs(code) < first) return word_of(static_cast<float>(static_cast<double>(code) * code_step_));
    const std::int64_t magnitude = std::abs(code) - first + word_of(code_edge_);
    if (magnitude >= kInfinity) return std::nullopt;
    return static_cast<Word>(magnitude) | (code < 0 ? kSignBit : 0);
}

// The tolerance is that of the source, which may be smaller than `number` by as much as the tolerance.
double ValueMapping::spacing_at(double number) const {
    const double magnitude = std::fabs(number);
    if (format_.is_float) {
        const double least = tolerance_.at(std::max(magnitude - tolerance_.at(magnitude), 0.0));
        return std::max(2 * (least - magnitude * kRoundingMargin), 0.0);
    }
    const auto whole = [this](double value) { return std::floor(std::min<double>(tolerance_.at(value), kSamples)); };
    return 2 * whole(std::max(magnitude - whole(magnitude), 0.0)) + 1;
}

std::optional<Word> ValueMapping::corrected(Word reading, int spacings) const {
    const double number = number_of(reading);
    const double moved = number + spacings * spacing_at(number);
    if (!format_.is_float) return value_of_code(static_cast<std::int64_t>(moved));
    if (!(std::fabs(moved) <= kCurveEnd)) return std::nullopt;
    return word_of(static_cast<float>(moved));
}

}  // namespace segdepth

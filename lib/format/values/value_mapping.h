// SPDX-License-Identifier: LGPL-2.1-or-later
// A value map at work: the value of every sample (format 12.2), and the arithmetic that patches use (format 12.3).
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "format/values/guarantee.h"
#include "format/values/value_map.h"

namespace segdepth {

inline constexpr int kMaxOtherInvalid = 8;

// What a stream header says of its values.
struct ValueFormat {
    bool is_float = false;
    int max_value = 255;               // of integers
    int invalid = -1;                  // of integers
    std::vector<float> other_invalid;  // further values that mean "no reading", besides NaN and the infinities
    double step = 0;                   // of floats on a grid
};

// Of the grid point nearest to a value.
inline double grid_index(double value, double step) { return std::floor(value / step + 0.5); }

class ValueMapping {
public:
    // Throws Fault::damaged if the map does not suit the format and the tolerance.
    ValueMapping(ValueFormat format, ValueTolerance tolerance, const ValueMap& map);

    [[nodiscard]] const ValueFormat& format() const { return format_; }
    [[nodiscard]] const ValueTolerance& tolerance() const { return tolerance_; }
    [[nodiscard]] const ValueMap& map() const { return map_; }

    // Samples are their own values, and a picture has no patches. It is the common case, and needs no plane of words.
    [[nodiscard]] bool is_identity() const { return table_.empty() && tolerance_.level(); }
    // The value of each sample; empty if that is the sample itself.
    [[nodiscard]] std::span<const Word> table() const { return table_; }
    [[nodiscard]] Word value_of(Sample sample) const { return table_.empty() ? sample : table_[sample]; }
    void apply(DepthView samples, WordPlane& values) const;
    // 0 unless the samples are floats on a grid.
    [[nodiscard]] double grid_step() const { return map_.kind == ValueMap::Kind::grid ? map_.scale : format_.step; }
    // Of such floats: the sample nearest to a value, or 0 for a hole and for what lies beyond the samples.
    [[nodiscard]] Sample grid_sample(Word value) const {
        const double sample = grid_index(float_of(value), grid_step()) - map_.origin + 1;
        return sample >= 1 && sample <= 65535 && is_reading(value) ? static_cast<Sample>(sample) : 0;
    }
    // The sample that the picture coders keep exactly, or -1.
    [[nodiscard]] int hole_sample() const { return hole_sample_; }

    [[nodiscard]] double number_of(Word word) const { return format_.is_float ? double{float_of(word)} : word; }
    [[nodiscard]] bool is_reading(Word word) const {
        const double number = number_of(word);
        if (format_.is_float ? !std::isfinite(number) : number == format_.invalid) return false;
        return std::ranges::find(format_.other_invalid, number) == format_.other_invalid.end();
    }

    // Codes number the readings in order, no further apart than the stream's precision. Not every code has a value.
    [[nodiscard]] std::int64_t code_of(Word reading) const;
    [[nodiscard]] std::optional<Word> value_of_code(std::int64_t code) const;

    // Values this far apart near `number` leave none between them outside the tolerance.
    [[nodiscard]] double spacing_at(double number) const;
    // A reading moved by a number of those spacings, if that is a value.
    [[nodiscard]] std::optional<Word> corrected(Word reading, int spacings) const;

private:
    [[nodiscard]] bool suits_map() const;
    void fill_integer_table();
    void fill_float_table();
    [[nodiscard]] Word nearest_reading(Word word) const;

    ValueFormat format_;
    ValueTolerance tolerance_;
    ValueMap map_;
    int hole_sample_;
    double code_step_ = 0;  // of floats; 0 if every float has a code
    float code_edge_ = 0;   // from this magnitude on, every float has a code
    std::vector<Word> table_;
};

}  // namespace segdepth

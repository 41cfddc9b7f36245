// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/values/value_quantiser.h"

#include <numeric>

#include "base/half_float.h"

namespace segdepth {
namespace {

constexpr int kLastSample = 65535;

}  // namespace

ValueQuantiser::ValueQuantiser(const ValueFormat& format, const ValueTolerance& tolerance, const ValueMap& map)
    : mapping_(format, tolerance, map) {
    if (format.is_float || mapping_.table().empty()) return;
    samples_.resize(format.max_value + 1);
    if (map.kind == ValueMap::Kind::curve) {
        invert_integer_curve();
    } else {
        std::iota(samples_.begin(), samples_.end(), 0);
    }
    for (int value = 0; value <= format.max_value; ++value) {
        if (!mapping_.is_reading(value)) samples_[value] = static_cast<Sample>(mapping_.hole_sample());
    }
}

// Each value takes the middle of the samples that are within its tolerance, which leaves the slack on both sides.
void ValueQuantiser::invert_integer_curve() {
    const std::span<const Word> table = mapping_.table();
    const int slack = mapping_.map().slack;
    int first = 1;
    int last = 1;
    for (int value = 0; value < std::ssize(samples_); ++value) {
        const double error = mapping_.tolerance().at(value);
        while (first < kLastSample && table[first] < value - error) ++first;
        while (last < kLastSample && table[last + 1] <= value + error && table[last] != table.back()) ++last;
        // Beyond the ends of the table there is nothing to keep away from.
        const bool at_top = table[last] == table.back();
        const int middle = at_top ? first + slack : std::min((first + last) / 2, last - slack);
        samples_[value] = static_cast<Sample>(std::clamp(middle, first, kLastSample));
    }
}

// The nearest. Floats that are not negative have the order of their words.
Sample ValueQuantiser::sample_on_curve(float value) const {
    const std::span<const Word> table = mapping_.table();
    if (value < mapping_.map().scale || value > float_of(table.back())) return 0;
    const Word word = word_of(std::fabs(value));
    int below = 1;
    for (int stride = (kLastSample + 1) / 2; stride > 0; stride /= 2) {
        below += below + stride < kLastSample && table[below + stride] <= word ? stride : 0;
    }
    const bool above_is_nearer = float_of(table[below + 1]) - value < value - float_of(table[below]);
    return static_cast<Sample>(below + (above_is_nearer ? 1 : 0));
}

Sample ValueQuantiser::sample_of(Word value) const {
    if (!mapping_.format().is_float) return samples_.empty() ? static_cast<Sample>(value) : samples_[value];
    if (!mapping_.is_reading(value)) return 0;
    const ValueMap& map = mapping_.map();
    const float number = float_of(value);
    const auto on_table = [](double sample) {
        return static_cast<Sample>(sample >= 1 && sample <= kLastSample ? sample : 0);
    };
    const auto if_exact = [&](Sample sample) { return mapping_.value_of(sample) == value ? sample : Sample{0}; };
    switch (map.kind) {
        case ValueMap::Kind::plain:
        case ValueMap::Kind::grid:
            return mapping_.grid_sample(value);
        case ValueMap::Kind::curve:
            return sample_on_curve(number);
        case ValueMap::Kind::multiples:
            return if_exact(on_table(grid_index(number, map.scale)));
        case ValueMap::Kind::halves:
            return if_exact(to_half(number));
        case ValueMap::Kind::empty:
            break;
    }
    return 0;
}

void ValueQuantiser::quantise(WordView values, DepthPlane& samples) const {
    samples.resize(values.width, values.height);
    for (int y = 0; y < values.height; ++y) {
        const Word* const from = values.row(y);
        Sample* const to = samples.row(y);
        if (samples_.empty()) {
            std::transform(from, from + values.width, to, [this](Word value) { return sample_of(value); });
            continue;
        }
        const Sample* const table = samples_.data();
#pragma GCC unroll 8
        for (int x = 0; x < values.width; ++x) to[x] = table[from[x]];
    }
}

}  // namespace segdepth

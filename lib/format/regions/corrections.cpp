// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/corrections.h"

#include <array>
#include <cstdlib>

#include "format/entropy/check_coded.h"
#include "format/entropy/models.h"

namespace segdepth {
namespace {

constexpr Probability kAnyCorrection = 2048;

std::ptrdiff_t next_violation(DepthView source, DepthView picture, int bound, std::ptrdiff_t from) {
    int x = static_cast<int>(from % source.width);
    for (int y = static_cast<int>(from / source.width); y < source.height; ++y, x = 0) {
        for (; x < source.width; ++x) {
            if (std::abs(source(x, y) - picture(x, y)) > bound) return std::ptrdiff_t{y} * source.width + x;
        }
    }
    return static_cast<std::ptrdiff_t>(source.area());
}

}  // namespace

int find_holes(DepthView picture, int invalid, Plane<std::uint8_t>& holes) {
    holes.resize(picture.width, picture.height);
    int count = 0;
    for (int y = 0; y < picture.height; ++y) {
        const Sample* row = picture.row(y);
        std::uint8_t* hole = holes.row(y);
        for (int x = 0; x < picture.width; ++x) count += hole[x] = row[x] == invalid ? 1 : 0;
    }
    return count;
}

void apply_holes(View<const std::uint8_t> holes, SampleRange range, View<Sample> picture) {
    const auto invalid = static_cast<Sample>(range.invalid);
    const auto beside = static_cast<Sample>(range.invalid < range.max_value ? range.invalid + 1 : range.invalid - 1);
    for (int y = 0; y < picture.height; ++y) {
        Sample* row = picture.row(y);
        const std::uint8_t* hole = holes.row(y);
        for (int x = 0; x < picture.width; ++x) row[x] = hole[x] != 0 ? invalid : row[x] == invalid ? beside : row[x];
    }
}

template <class Coder>
void code_corrections(Coder& coder, DepthView source, int bound, SampleRange range, View<Sample> picture) {
    const auto area = static_cast<std::ptrdiff_t>(picture.area());
    const auto next = [&](std::ptrdiff_t from) {
        return Coder::kReading || bound < 0 ? area : next_violation(source, picture, bound, from);
    };
    if (!coder.bit(next(0) < area, kAnyCorrection)) return;
    bound = static_cast<int>(code_bits(coder, std::min(bound, range.max_value), 16));

    std::array<NumberModel, 2> gaps;  // by whether the last two corrections were neighbours
    std::array<BitModel, 2> copies;
    NumberModel steps;
    int adjacent = 0;
    for (std::ptrdiff_t at = 0;; ++at) {
        const int gap = gaps[adjacent].code(coder, Coder::kReading ? 0 : static_cast<int>(next(at) - at));
        at += gap;
        if (at >= area) return;
        adjacent = gap == 0 ? 1 : 0;
        const int x = static_cast<int>(at % picture.width);
        const int y = static_cast<int>(at / picture.width);
        Sample& sample = picture(x, y);
        const int wanted = Coder::kReading ? 0 : source(x, y);

        // Most violations are pixels on the wrong side of a contour, which a neighbour's value mends.
        const auto copied = [&](int index, Sample neighbour) {
            if (neighbour == sample || neighbour == range.invalid ||
                !copies[index].code(coder, std::abs(neighbour - wanted) <= bound))
                return false;
            sample = neighbour;
            return true;
        };
        if (copied(0, picture.clamped(x - 1, y)) || copied(1, picture.clamped(x, y - 1))) continue;

        const std::int64_t quantum = 2 * bound + 1;
        const std::int64_t count =
            1 + steps.code(coder,
                           Coder::kReading ? 0 : static_cast<int>((std::abs(wanted - sample) + bound) / quantum - 1));
        std::int64_t value = sample + (coder.bit(wanted < sample, kEven) ? -count : count) * quantum;
        value = std::clamp<std::int64_t>(value, 0, range.max_value);
        if (value == range.invalid) value += coder.bit(wanted < value, kEven) ? -1 : 1;
        check_coded<Coder>(value >= 0 && value <= range.max_value, "a corrected sample is out of range");
        check_written<Coder>(std::abs(value - wanted) <= bound, "a correction misses its bound");
        sample = static_cast<Sample>(value);
    }
}

template void code_corrections(RangeWriter&, DepthView, int, SampleRange, View<Sample>);
template void code_corrections(RangeReader&, DepthView, int, SampleRange, View<Sample>);

}  // namespace segdepth

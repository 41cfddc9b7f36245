// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/values/map_search.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "base/half_float.h"
#include "base/number_text.h"

namespace segdepth {
namespace {

using Kind = ValueMap::Kind;
using SharedQuantiser = std::shared_ptr<const ValueQuantiser>;

constexpr int kLastIndex = 65534;  // samples 1 .. 65535 hold the grid points origin .. origin + kLastIndex
constexpr std::size_t kProbes = 4096;
// Shares of the probes. A map must reach so many more to be worth a key picture; an exact one that misses more than
// the second is not what the floats were made with.
constexpr double kGainForKey = 1.0 / 16;
constexpr double kMostExactMisses = 1.0 / 8;
// Values this many times beyond nine tenths of the others are a background or strays, not the scene.
constexpr double kBackgroundRatio = 16;
// A curve leaves room for later pictures to come this many times nearer, and go this many times farther.
constexpr double kCurveRoomBelow = 16;
constexpr double kCurveRoomAbove = 2;
// A grid that is fitted to a picture spans it with so many steps, and leaves the others to later pictures.
constexpr double kFittedSteps = 1 << 14;

// What integer depth is commonly divided by: decimal units, sensors' own, fixed point, and full scales.
constexpr std::array<double, 22> kDivisors{1,   2,   4,    8,    10,   16,   32,   64,   100,  128,   255,
                                           256, 512, 1000, 1023, 1024, 4000, 4095, 4096, 5000, 10000, 65535};

// Values spread evenly over the picture, in no pattern that rows or columns share.
std::vector<Word> probe(WordView values) {
    constexpr std::size_t kPrime = 2654435761;
    const std::size_t area = values.area();
    std::vector<Word> probes(std::min(area, kProbes));
    for (std::size_t i = 0; i < probes.size(); ++i) {
        const auto at = static_cast<std::size_t>(std::uint64_t{i} * kPrime % area);
        probes[i] = values(static_cast<int>(at % values.width), static_cast<int>(at / values.width));
    }
    std::ranges::sort(probes);
    return probes;
}

bool is_reading(const ValueFormat& format, float value) {
    return std::isfinite(value) && std::ranges::find(format.other_invalid, value) == format.other_invalid.end();
}

std::vector<float> sorted_readings(const ValueFormat& format, std::span<const Word> probes) {
    std::vector<float> readings;
    for (const Word word : probes) {
        if (is_reading(format, float_of(word))) readings.push_back(float_of(word));
    }
    std::ranges::sort(readings);
    return readings;
}

struct Range {
    float least = std::numeric_limits<float>::infinity();
    float most = -std::numeric_limits<float>::infinity();

    [[nodiscard]] bool empty() const { return least > most; }
};

// Of the readings whose magnitude is no more than `limit`.
Range range_of(const ValueFormat& format, WordView values, double limit = std::numeric_limits<float>::max()) {
    Range range;
    for (int y = 0; y < values.height; ++y) {
        for (int x = 0; x < values.width; ++x) {
            const float value = float_of(values(x, y));
            const bool inside = value >= range.least && value <= range.most;
            if (inside || !(std::fabs(value) <= limit) || !is_reading(format, value)) continue;
            range = {std::min(range.least, value), std::max(range.most, value)};
        }
    }
    return range;
}

// The distinct magnitudes above zero, ascending. However much of the picture a flat background covers, it counts once.
std::vector<float> distinct_magnitudes(const ValueFormat& format, std::span<const Word> probes) {
    std::vector<float> magnitudes = sorted_readings(format, probes);
    for (float& value : magnitudes) value = std::fabs(value);
    std::erase(magnitudes, 0.F);
    std::ranges::sort(magnitudes);
    magnitudes.erase(std::unique(magnitudes.begin(), magnitudes.end()), magnitudes.end());
    return magnitudes;
}

double scene_limit(std::span<const float> magnitudes) {
    if (magnitudes.empty()) return std::numeric_limits<float>::max();
    return kBackgroundRatio * magnitudes[(magnitudes.size() - 1) * 9 / 10];
}

// Of the probes that no sample stands for.
struct Misses {
    double share = 0;  // leaves out holes, zeros and the commonest, which all cost little
    Word commonest = kQuietNan;
};

// `probes` are sorted.
template <class Reaches>
Misses count_misses(const ValueFormat& format, std::span<const Word> probes, const Reaches& reaches) {
    Misses misses;
    std::ptrdiff_t longest = 0;
    std::ptrdiff_t costly = 0;
    std::ptrdiff_t longest_costly = 0;
    for (auto first = probes.begin(), end = first; first != probes.end(); first = end) {
        end = std::upper_bound(first, probes.end(), *first);
        const float value = float_of(*first);
        if (is_reading(format, value) && reaches(*first)) continue;
        const std::ptrdiff_t count = end - first;
        if (count > longest) misses.commonest = *first;
        longest = std::max(longest, count);
        if (value == 0 || !is_reading(format, value)) continue;
        costly += count;
        longest_costly = std::max(longest_costly, count);
    }
    // A background is free only beside a scene that the map does reach.
    if (2 * longest_costly < costly || costly == std::ssize(probes)) longest_costly = 0;
    misses.share = static_cast<double>(costly - longest_costly) / static_cast<double>(probes.size());
    return misses;
}

Misses count_misses(const ValueQuantiser& quantiser, std::span<const Word> probes) {
    return count_misses(quantiser.mapping().format(), probes,
                        [&](Word word) { return quantiser.sample_of(word) != 0; });
}

bool grid_holds(double least, double most, double step, int origin) {
    return grid_index(least, step) >= origin && grid_index(most, step) <= origin + kLastIndex;
}

// The origin at which the grid holds the most readings; of equals, the lowest.
int densest_origin(std::span<const float> readings, double step) {
    int best = 0;
    std::size_t most = 0;
    for (std::size_t first = 0, end = 0; first < readings.size(); ++first) {
        const double index = grid_index(readings[first], step);
        if (std::fabs(index) > kMaxOrigin) continue;
        end = std::max(end, first);
        while (end < readings.size() && grid_index(readings[end], step) <= index + kLastIndex) ++end;
        if (end - first <= most) continue;
        most = end - first;
        best = find_origin(readings[first], readings[end - 1], step).value_or(static_cast<int>(index));
    }
    return best;
}

ValueMap float_curve(const ValueFormat& format, const ValueTolerance& tolerance, int slack,
                     std::span<const Word> probes) {
    ValueMap map{.kind = Kind::curve, .slack = slack};
    const std::vector<float> magnitudes = distinct_magnitudes(format, probes);
    const double nearest = magnitudes.empty() ? 1 : magnitudes[magnitudes.size() / 100];
    const double farthest =
        magnitudes.empty() ? 1 : *(std::ranges::upper_bound(magnitudes, scene_limit(magnitudes)) - 1);
    // A curve that starts where the tolerance is nothing would never move.
    if (tolerance.at(0) == 0) {
        const double level_until = tolerance.share > 0 ? 0 : tolerance.knots[0].value;
        map.scale = std::min(level_until + nearest / kCurveRoomBelow, kGreatestStep);
    }
    for (; map.slack > 0; map.slack /= 2) {
        if (float_of(ValueMapping(format, tolerance, map).table().back()) >= kCurveRoomAbove * farthest) break;
    }
    return map;
}

ValueMap fitted_grid(const ValueFormat& format, WordView values, std::span<const Word> probes) {
    Range range = range_of(format, values, scene_limit(distinct_magnitudes(format, probes)));
    if (range.empty()) range = {0, 1};
    const double magnitude = std::max(std::fabs(range.least), std::fabs(range.most));
    const double span = range.least < range.most ? double{range.most} - range.least : magnitude > 0 ? magnitude : 1;
    ValueMap map{.kind = Kind::grid};
    // However narrow the range is, the origin must be able to reach it.
    map.scale = std::clamp(std::max(span / kFittedSteps, 2 * magnitude / kMaxOrigin), kLeastStep, kGreatestStep);
    map.origin = find_origin(range.least, range.most, map.scale).value_or(0);
    return map;
}

// Programs divide by a number, or multiply by its reciprocal as a float; the two round differently.
ValueMap exact_map(const ValueFormat& format, std::span<const Word> probes) {
    ValueMap best{.kind = Kind::empty};
    // Without the leniency of count_misses(): of two maps, the one that reaches a few more values is the right one.
    std::ptrdiff_t most = 0;
    const auto consider = [&](const ValueMap& map, const auto& reaches) {
        const std::ptrdiff_t reached = std::ranges::count_if(probes, reaches);
        if (reached <= most || count_misses(format, probes, reaches).share > kMostExactMisses) return;
        most = reached;
        best = map;
    };
    for (const double divisor : kDivisors) {
        for (const double step : {1 / divisor, double{static_cast<float>(1 / divisor)}}) {
            consider({.kind = Kind::multiples, .scale = step}, [&](Word word) {
                const double index = grid_index(float_of(word), step);
                return index >= 1 && index <= kLastIndex + 1 && word_of(static_cast<float>(index * step)) == word;
            });
        }
    }
    consider({.kind = Kind::halves}, [](Word word) {
        return word != 0 && std::isfinite(float_of(word)) && word_of(from_half(to_half(float_of(word)))) == word;
    });
    return best;
}

}  // namespace

ValueMap integer_curve(const ValueFormat& format, const ValueTolerance& tolerance, int slack) {
    ValueMap map{.kind = Kind::curve, .slack = slack};
    for (; map.slack > 0; map.slack /= 2) {
        // A table is filled up with the largest reading, so it has reached that if it ends level.
        const ValueMapping mapping(format, tolerance, map);
        const std::span<const Word> end = mapping.table().last(2 * map.slack + 2);
        if (end.front() == end.back()) break;
    }
    return map;
}

std::optional<int> find_origin(double least, double most, double step) {
    if (grid_holds(least, most, step, 0)) return 0;
    const double middle = std::floor((grid_index(least, step) + grid_index(most, step)) / 2);
    const double origin = middle - kLastIndex / 2.0;
    if (std::fabs(origin) > kMaxOrigin || !grid_holds(least, most, step, static_cast<int>(origin))) return std::nullopt;
    return static_cast<int>(origin);
}

SharedQuantiser choose_float_map(const ValueFormat& format, const Guarantee& guarantee, int slack, WordView values,
                                 bool key, const SharedQuantiser& current) {
    const ValueTolerance& tolerance = guarantee.tolerance;
    const std::vector<Word> probes = probe(values);
    const auto quantiser_for = [&](const ValueMap& map) {
        const bool same = current && current->mapping().map() == map;
        return same ? current : std::make_shared<const ValueQuantiser>(format, tolerance, map);
    };
    const double missed = current ? count_misses(*current, probes).share : 1;
    bool must_change = key || !current;

    ValueMap map;
    if (format.step > 0) {
        map.origin = current ? current->mapping().map().origin : 0;
        const Range range = range_of(format, values);
        if (range.empty() || grid_holds(range.least, range.most, format.step, map.origin)) {
            if (!must_change) return current;
        } else if (const std::optional<int> origin = find_origin(range.least, range.most, format.step)) {
            map.origin = *origin;
            must_change = true;
        } else {
            map.origin = densest_origin(sorted_readings(format, probes), format.step);
        }
    } else if (!must_change && missed <= kGainForKey) {
        return current;
    } else if (guarantee.empty()) {
        map = fitted_grid(format, values, probes);
    } else {
        map = tolerance.empty() ? exact_map(format, probes) : float_curve(format, tolerance, slack, probes);
    }

    const Misses misses = count_misses(*quantiser_for(map), probes);
    if (!must_change && missed <= misses.share + kGainForKey) return current;
    map.hole = misses.commonest;
    return quantiser_for(map);
}

std::string advise_step(WordView floats) {
    const ValueFormat format;
    Range range = range_of(format, floats, scene_limit(distinct_magnitudes(format, probe(floats))));
    if (range.empty()) range = {0, 0};
    // The grid should also reach down to 0, so that nearer things in later frames fit too.
    const double span = std::max<double>(range.most, 0) - std::min<double>(range.least, 0);
    const double least_step = span > 0 ? span / (kLastIndex - 2) : 0.0009;
    double decade = kLeastStep;
    while (decade * 5 < least_step) decade *= 10;
    const int digit = decade >= least_step ? 1 : decade * 2 >= least_step ? 2 : 5;
    return "this picture's values run from " + number_text(range.least) + " to " + number_text(range.most) +
           ", so `depth_step` " + number_text(decade * digit) + " would work";
}

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/samples/table_search.h"

#include <bit>

#include "format/samples/runs.h"

namespace segdepth::samples {
namespace {

ValueTable not_covered(const ValueTable& values, const ValueTable& table, int reach) {
    ValueTable rest;
    auto entry = table.begin();
    for (const Sample value : values) {
        while (entry != table.end() && *entry + reach < value) ++entry;
        if (entry == table.end() || *entry - reach > value) rest.push_back(value);
    }
    return rest;
}

// The fewest entries that cover the values, each in the middle of its group.
ValueTable cover(const ValueTable& values, const ValueTable& table, const Tolerance& tolerance, int invalid) {
    ValueTable entries;
    for (std::size_t first = 0; first < values.size();) {
        std::size_t last = first;
        // The variance of n evenly spaced values that span s is s^2 (n + 1) / (12 (n - 1)).
        const auto fits = [&](std::size_t next) {
            const double span = values[next] - values[first];
            const auto gaps = static_cast<double>(next - first);
            const double variance = span * span * (gaps + 2) / (12 * gaps);
            return span < tolerance.width && (tolerance.lambda == 0 || variance <= tolerance.variance());
        };
        while (last + 1 < values.size() && fits(last + 1)) ++last;
        const auto middle = [&] { return static_cast<Sample>((values[first] + values[last]) / 2); };
        while (middle() == invalid || std::ranges::binary_search(table, middle())) --last;
        // The pyramid would flatten a surface whose values all share a lone entry, however little its shape costs.
        const int room = tolerance.width * 3 / 4;
        const bool lone = (first == 0 || values[first] - values[first - 1] > room) &&
                          (last + 1 == values.size() || values[last + 1] - values[last] > room);
        if (lone && last > first && tolerance.lambda > 0) {
            entries.insert(entries.end(), {values[first], values[last]});
        } else {
            entries.push_back(middle());
        }
        first = last + 1;
    }
    return entries;
}

// Values that merely happen to be missing would put kinks into smooth surfaces. Ranks pay only where they straighten.
bool ranks_pay(DepthView source, int invalid, const ValueTable& values) {
    const std::vector<Sample> rank_of = nearest_ranks(values);
    const auto bits = [](int bend) { return static_cast<int>(std::bit_width(static_cast<unsigned>(std::abs(bend)))); };
    constexpr int kSpacing = 7;
    std::int64_t saved = 0;
    for (int y = 1; y < source.height; y += kSpacing) {
        const Sample* row = source.row(y);
        const Sample* above = source.row(y - 1);
        for (int x = 1; x < source.width; x += kSpacing) {
            if (row[x] == invalid || row[x - 1] == invalid || above[x] == invalid || above[x - 1] == invalid) continue;
            saved += bits(row[x] - row[x - 1] - above[x] + above[x - 1]) -
                     bits(rank_of[row[x]] - rank_of[row[x - 1]] - rank_of[above[x]] + rank_of[above[x - 1]]);
        }
    }
    const auto span = static_cast<std::int64_t>(values.back()) - values.front() + 1;
    const auto count = static_cast<std::int64_t>(values.size());
    const std::int64_t table_bits = 3 * std::min(count, span - count) - span / 256;
    return source.height < 2 || source.width < 2 || saved * kSpacing * kSpacing >= table_bits;
}

ValueTable every_value(int first, int last, int invalid) {
    ValueTable values;
    for (int value = first; value <= last; ++value) {
        if (value != invalid) values.push_back(static_cast<Sample>(value));
    }
    return values;
}

}  // namespace

ValueTable used_values(DepthView source, const SampleContext& context) {
    const int limit = 1 << context.bit_depth;
    std::vector<std::uint8_t> flags(1 << 16);
    std::uint8_t* const used = flags.data();
    const int width = source.width;
    for (int y = 0; y < source.height; ++y) {
        const Sample* row = source.row(y);
#pragma GCC unroll 8
        for (int x = 0; x < width; ++x) used[row[x]] = 1;
    }
    if (count_equal<std::uint8_t>(used + limit, 65536 - limit, 0) != 65536 - limit) {
        throw Error(Fault::invalid_argument, "a sample exceeds the bit depth");
    }
    if (context.invalid >= 0) used[context.invalid] = 0;
    ValueTable values;
    for (int value = 0; (value += count_equal<std::uint8_t>(used + value, limit - value, 0)) < limit; ++value) {
        values.push_back(static_cast<Sample>(value));
    }
    return values;
}

TableChange choose_table_change(DepthView source, ValueTable values, const SampleContext& context,
                                const Tolerance& tolerance, const ValueTable& table, bool restart) {
    if (values.empty()) values.push_back(context.invalid == 0 ? 1 : 0);
    ValueTable missing = not_covered(values, table, tolerance.width / 2);
    // When most values are new, the old ones are only in the way.
    if (restart || table.empty() || 2 * missing.size() > values.size()) {
        if (tolerance.width == 1 && !ranks_pay(source, context.invalid, values)) {
            values = every_value(values.front(), values.back(), context.invalid);
        }
        return {true, cover(values, {}, tolerance, context.invalid)};
    }
    const bool gapless = table.size() > 256 && table.back() - table.front() <= static_cast<int>(table.size());
    if (gapless && tolerance.width == 1 && !missing.empty()) {
        const ValueTable all = every_value(std::min(values.front(), table.front()),
                                           std::max(values.back(), table.back()), context.invalid);
        missing = not_covered(all, table, 0);
    }
    return {false, cover(missing, table, tolerance, context.invalid)};
}

RankRanges allowed_ranks(const ValueTable& values, const ValueTable& table, int bound, int invalid) {
    RankRanges ranges;
    ranges.low.resize(std::max(values.empty() ? 0 : values.back(), invalid) + 1, kHoleRank);
    ranges.high = ranges.low;
    std::size_t first = 0;
    std::size_t end = 0;
    for (const Sample value : values) {
        while (first < table.size() && table[first] < value - bound) ++first;
        while (end < table.size() && table[end] <= value + bound) ++end;
        check_writer(first < end, "no entry of the table is within the bound");
        ranges.low[value] = static_cast<Sample>(first);
        ranges.high[value] = static_cast<Sample>(end - 1);
    }
    if (ranges.high == ranges.low) ranges.high.clear();
    return ranges;
}

}  // namespace segdepth::samples

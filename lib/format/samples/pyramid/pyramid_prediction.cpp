// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/pyramid/pyramid_prediction.h"

#include <algorithm>
#include <climits>
#include <cstdlib>

namespace segdepth::samples {
namespace {

// Of up to four values, towards zero. A division would take longer than all the rest of a prediction.
int mean_of(int sum, int count) {
    constexpr std::array<std::int64_t, 5> kInverses = {0, 1 << 30, 1 << 29, (1 << 30) / 3 + 1, 1 << 28};
    const auto magnitude = static_cast<int>(std::abs(sum) * kInverses[count] >> 30);
    return sum < 0 ? -magnitude : magnitude;
}

// Up to four values.
struct Summary {
    int count = 0;
    int sum = 0;
    int lowest = INT_MAX;
    int highest = INT_MIN;

    void add(int value) {
        ++count;
        sum += value;
        lowest = std::min(lowest, value);
        highest = std::max(highest, value);
    }
    [[nodiscard]] int mean() const { return mean_of(sum, count); }
    [[nodiscard]] int spread() const { return count > 0 ? highest - lowest : 0; }
};

// Where the surface of a nearest neighbour would be here, by the gentler of its next two slopes if they agree.
[[gnu::always_inline]] inline int extend(const PyramidNode* here, const Pass& pass, int neighbour) {
    const int first = value_of(here[pass.neighbours[neighbour]]);
    const PyramidNode second = here[pass.beyond[neighbour][0]];
    const PyramidNode third = here[pass.beyond[neighbour][1]];
    const int beyond = is_hole(second | third) ? 0 : value_of(second) - value_of(third);
    return first + std::min(std::max(first - value_of(second), std::min(beyond, 0)), std::max(beyond, 0)) / 2;
}

// Without holes among the nearest neighbours, which is usual, its loops have no branches.
template <bool Holes>
Prediction from_neighbours(const PyramidNode* here, const Pass& pass, int fallback) {
    const auto missing = [&](int i) { return Holes && is_hole(here[pass.neighbours[i]]); };
    std::array<int, Pass::kNearest> extended{};
    Summary all;
    Summary pairs;
#pragma GCC unroll 4
    for (int i = 0; i < Pass::kNearest; ++i) {
        if (missing(i)) continue;
        extended[all.count] = extend(here, pass, i);
        all.add(extended[all.count]);
        if (!missing(i ^ 1)) pairs.add(value_of(here[pass.neighbours[i]]));
    }
    if (all.count == 0) {
        const auto* const found = std::find_if(pass.neighbours.begin(), pass.neighbours.end(),
                                               [&](std::ptrdiff_t offset) { return !is_hole(here[offset]); });
        return {.smooth = found != pass.neighbours.end() ? value_of(here[*found]) : fallback, .unrest = 8 * pass.step};
    }
    Prediction prediction{.smooth = pairs.count > 0 ? pairs.mean() : all.mean(),
                          .unrest = all.spread() + (Pass::kNearest - all.count) * pass.step / 2,
                          .step = 2 * all.spread() > 7 * pass.step};
    if (prediction.step) {
        int high_count = 0;
        int high_sum = 0;
        for (int i = 0; i < all.count; ++i) {
            const int is_high = 2 * extended[i] > all.lowest + all.highest ? 1 : 0;
            high_count += is_high;
            high_sum += is_high * extended[i];
        }
        prediction.low = mean_of(all.sum - high_sum, all.count - high_count);
        prediction.high = mean_of(high_sum, high_count);
    }
    return prediction;
}

}  // namespace

Prediction predict_irregular(const PyramidNode* here, const PyramidNode* before, const Pass& pass, int fallback) {
    if (before != nullptr && !is_hole(*before)) {
        // Where the neighbours have all changed alike since the previous picture, this sample has too.
        Summary changes;
        for (int i = 0; i < Pass::kNearest; ++i) {
            const std::ptrdiff_t offset = pass.neighbours[i];
            if (!is_hole(here[offset] | before[offset])) changes.add(value_of(here[offset]) - value_of(before[offset]));
        }
        if (changes.spread() <= pass.step) {
            return {value_of(*before) + changes.mean(), changes.spread() + pass.step / 2, true};
        }
    }
    const auto& at = pass.neighbours;
    return is_hole(here[at[0]] | here[at[1]] | here[at[2]] | here[at[3]])
               ? from_neighbours<true>(here, pass, fallback)
               : from_neighbours<false>(here, pass, fallback);
}

}  // namespace segdepth::samples

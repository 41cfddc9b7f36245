// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/pyramid/pyramid_prediction.h"

#include <algorithm>
#include <climits>

namespace segdepth::samples {
namespace {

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
    [[nodiscard]] int mean() const { return count > 0 ? sum / count : 0; }
    [[nodiscard]] int spread() const { return count > 0 ? highest - lowest : 0; }
};

// Where the surface of a nearest neighbour would be here, by the gentler of its next two slopes if they agree.
int extend(const PyramidNode* here, std::ptrdiff_t offset) {
    const int first = value_of(here[offset]);
    if (is_hole(here[3 * offset] | here[5 * offset])) return first;
    const int second = value_of(here[3 * offset]);
    const int beyond = second - value_of(here[5 * offset]);
    return first + std::clamp(first - second, std::min(beyond, 0), std::max(beyond, 0)) / 2;
}

Prediction from_neighbours(const PyramidNode* here, const Pass& pass, int fallback) {
    std::array<int, Pass::kNearest> extended{};
    Summary all;
    Summary pairs;
    for (int i = 0; i < Pass::kNearest; ++i) {
        const std::ptrdiff_t offset = pass.neighbours[i];
        if (is_hole(here[offset])) continue;
        extended[all.count] = extend(here, offset);
        all.add(extended[all.count]);
        if (!is_hole(here[-offset])) pairs.add(value_of(here[offset]));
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
        std::array<Summary, 2> sides;
        for (int i = 0; i < all.count; ++i) sides[2 * extended[i] > all.lowest + all.highest ? 1 : 0].add(extended[i]);
        prediction.low = sides[0].mean();
        prediction.high = sides[1].mean();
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
    return from_neighbours(here, pass, fallback);
}

}  // namespace segdepth::samples

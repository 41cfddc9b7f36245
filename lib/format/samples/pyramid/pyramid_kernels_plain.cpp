// SPDX-License-Identifier: LGPL-2.1-or-later
// The definition of the pyramid's kernel.
#include <algorithm>
#include <climits>
#include <cstdlib>
#include <optional>

#include "format/samples/pyramid/pyramid_kernels.h"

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
int extend(const PyramidNode* here, const Pass& pass, int neighbour) {
    const int first = value_of(here[pass.neighbours[neighbour]]);
    const PyramidNode second = here[pass.beyond[neighbour][0]];
    const PyramidNode third = here[pass.beyond[neighbour][1]];
    if (is_hole(second | third)) return first;
    const int beyond = value_of(second) - value_of(third);
    return first + std::clamp(first - value_of(second), std::min(beyond, 0), std::max(beyond, 0)) / 2;
}

// Beside a hole, the slice's edge or a step. A lonely node has none.
std::optional<Prediction> predict_irregular(const PyramidNode* here, const PyramidNode* before, const Pass& pass) {
    if (before != nullptr && !is_hole(*before)) {
        // Where the neighbours have all changed alike since the previous picture, this sample has too.
        Summary changes;
        for (int i = 0; i < Pass::kNearest; ++i) {
            const std::ptrdiff_t offset = pass.neighbours[i];
            if (!is_hole(here[offset] | before[offset])) changes.add(value_of(here[offset]) - value_of(before[offset]));
        }
        if (changes.spread() <= pass.step) {
            return Prediction{value_of(*before) + changes.mean(), changes.spread() + pass.step / 2, true};
        }
    }
    std::array<int, Pass::kNearest> extended{};
    Summary all;
    Summary pairs;
    for (int i = 0; i < Pass::kNearest; ++i) {
        if (is_hole(here[pass.neighbours[i]])) continue;
        extended[all.count] = extend(here, pass, i);
        all.add(extended[all.count]);
        if (!is_hole(here[pass.neighbours[i ^ 1]])) pairs.add(value_of(here[pass.neighbours[i]]));
    }
    if (all.count == 0) return std::nullopt;
    std::array<Summary, 2> sides;
    for (int i = 0; i < all.count; ++i) sides[2 * extended[i] > all.lowest + all.highest ? 1 : 0].add(extended[i]);
    return Prediction{.smooth = pairs.count > 0 ? pairs.mean() : all.mean(),
                      .unrest = all.spread() + (Pass::kNearest - all.count) * pass.step / 2,
                      .step = 2 * all.spread() > 7 * pass.step,
                      .low = sides[0].mean(),
                      .high = sides[1].mean()};
}

void note(const std::optional<Prediction>& found, bool calm, const PyramidRow& row, int x, RowOutlook& outlook) {
    const Prediction prediction = found.value_or(Prediction{});
    const int value = std::clamp(prediction.smooth, 0, row.top);
    row.nodes[x] = make_node(value);
    outlook.summaries[x] = prediction.unrest << RowOutlook::kUnrestShift | (found ? 0 : RowOutlook::kLonely) |
                           (prediction.temporal ? RowOutlook::kTemporal : 0) |
                           (prediction.step ? RowOutlook::kStep : 0);
    outlook.lows[x] = prediction.low;
    outlook.highs[x] = prediction.high;
    outlook.busy[x] = calm && to_sample(value) != row.invalid ? 0 : 1;
}

void interpolate(const PyramidRow& row, const Pass& pass, RowOutlook& outlook) {
    const int step = pass.step;
    for (int x = 0; x < row.count; ++x) {
        std::array<int, Pass::kAll> v{};
        PyramidNode near = 0;
        PyramidNode earlier = 0;
        PyramidNode outer = 0;
        int bulge = 0;
        for (int i = 0; i < Pass::kAll; ++i) {
            const PyramidNode node = row.nodes[x + pass.neighbours[i]];
            v[i] = value_of(node);
            if (i < Pass::kNearest) {
                near |= node;
                bulge += 2 * v[i];
            } else if (i >= Pass::kEarlier) {
                outer |= node;
                bulge -= v[i];
            } else if (i < Pass::kEarlier - 1) {
                earlier |= node;
            }
        }
        const int twist = std::abs(v[0] + v[1] - v[2] - v[3]);
        const int across = v[0] - v[1];
        const int along = v[2] - v[3];
        // A slope goes on beyond the nearest neighbours, and a step does not.
        const int kink = std::abs(v[8] - v[9] - 2 * across - along) + std::abs(v[14] - v[15] + across - 2 * along);
        const bool gentle = twist + std::abs(across) + std::abs(along) <= 4 * step;
        const bool sloping = !is_hole(outer) && twist + kink <= 2 * step;
        const bool curved = !is_hole(outer) && std::abs(bulge) < 12 * step;
        int value = (8 * (v[0] + v[1] + v[2] + v[3]) + (curved ? bulge : 0) + 16) >> 5;
        int unrest = twist + (curved ? std::abs(bulge) >> 3 : step >> 1);
        const bool regular = !is_hole(near) && (gentle || sloping);
        bool temporal = false;

        if (row.before != nullptr) {
            std::array<int, Pass::kNearest> changes{};
            PyramidNode holes = near | row.before[x];
            for (int i = 0; i < Pass::kNearest; ++i) {
                holes |= row.before[x + pass.neighbours[i]];
                changes[i] = v[i] - value_of(row.before[x + pass.neighbours[i]]);
            }
            const int spread = std::ranges::max(changes) - std::ranges::min(changes);
            if (!is_hole(holes) && spread <= step + (regular ? unrest : 0)) {
                value = value_of(row.before[x]) + ((changes[0] + changes[1] + changes[2] + changes[3] + 2) >> 2);
                unrest = spread + (regular ? 0 : step);
                temporal = true;
            }
        }
        if (regular || temporal) {
            note(Prediction{value, unrest, temporal}, unrest <= row.calm && effort_of(near | earlier) == 0, row, x,
                 outlook);
        } else {
            const PyramidNode* const before = row.before != nullptr ? row.before + x : nullptr;
            note(predict_irregular(row.nodes + x, before, pass), false, row, x, outlook);
        }
    }
}

void to_samples(const PyramidNode* even, const PyramidNode* odd, int count, int invalid, Sample* samples) {
    for (int x = 0; x < count; ++x) {
        const PyramidNode node = x % 2 == 0 ? even[x / 2] : odd[x / 2];
        samples[x] = static_cast<Sample>(is_hole(node) ? invalid : to_sample(value_of(node)));
    }
}

}  // namespace

const PyramidKernels kPlainPyramidKernels = {.interpolate = interpolate, .to_samples = to_samples};

}  // namespace segdepth::samples

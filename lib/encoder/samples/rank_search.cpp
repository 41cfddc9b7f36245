// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/samples/rank_search.h"

#include <array>
#include <vector>

#include "base/portable_math.h"

namespace segdepth::samples {
namespace {

// The real coders spend fewer bits than this model does, so error weighs a little more.
constexpr double kErrorWeight = 1.3;
// Moving one rank hardly ever saves more bits than this, so a dearer move is not priced.
constexpr float kMostSaved = 24;

constexpr int kSymbols = 5;
constexpr int kContexts = 5 * 5 * 5 * 3 * 3;

template <int Limit>
int level(int difference) {
    return std::clamp(difference, -Limit, Limit) + Limit;
}

class RankCosts {
public:
    explicit RankCosts(const RankPlane& ranks) : stride_(ranks.stride()), costs_(std::size_t{kContexts} * kSymbols) {
        std::vector<int> counts(costs_.size());
        for (int y = 0; y < ranks.height(); y += 2) {
            for (int x = 0; x < ranks.width(); ++x) ++counts[event(ranks.row(y) + x)];
        }
        for (std::size_t first = 0; first < counts.size(); first += kSymbols) {
            int total = 0;
            for (int i = 0; i < kSymbols; ++i) total += counts[first + i];
            // A context that the picture lacks must not look cheap.
            for (int i = 0; i < kSymbols; ++i) {
                costs_[first + i] = static_cast<float>(portable_log2((total + 4.0) / (counts[first + i] + 0.4)));
            }
        }
    }

    [[nodiscard]] float own(const Sample* here) const { return costs_[event(here)]; }
    // With every sample that has this one in its context.
    [[nodiscard]] float around(const Sample* here) const {
        const Sample* below = here + stride_;
        return own(here) + own(here + 1) + own(here + 2) + own(below - 1) + own(below) + own(below + 1) +
               own(below + stride_);
    }

private:
    [[nodiscard, gnu::always_inline]] int event(const Sample* here) const {
        const Sample* above = here - stride_;
        const int rise = here[-1] - above[-1];
        const int near = (level<2>(rise) * 5 + level<2>(above[0] - above[-1])) * 5 + level<2>(above[1] - above[0]);
        const int context = (near * 3 + level<1>(here[-1] - here[-2])) * 3 + level<1>(above[0] - above[-stride_]);
        return context * kSymbols + level<2>(here[0] - above[0] - rise);
    }

    std::ptrdiff_t stride_;
    std::vector<float> costs_;
};

}  // namespace

void smooth_ranks(DepthView source, const ValueTable& table, const Tolerance& tolerance, int rounds,
                  RankPicture& picture) {
    RankPlane& ranks = picture.ranks;
    const std::ptrdiff_t stride = ranks.stride();
    const auto bits_per_error = static_cast<float>(tolerance.lambda > 0 ? kErrorWeight / tolerance.lambda : 0);
    for (int round = 0; round < rounds; ++round) {
        ranks.extend();
        const RankCosts costs(ranks);
        for (int y = 0; y < ranks.height(); ++y) {
            for (int x = 0; x < ranks.width(); ++x) {
                Sample* here = ranks.row(y) + x;
                const int rank = *here;
                // Only a corner of a patch is worth a try.
                if ((rank == here[-1] && rank == here[1]) || (rank == here[-stride] && rank == here[stride])) continue;
                if (!picture.holes.empty() && picture.holes.row(y)[x] != 0) continue;
                const auto price = [&](int candidate) {
                    const auto error = static_cast<float>(table[candidate] - source(x, y));
                    return bits_per_error * error * error;
                };
                const int pull = here[-1] + here[1] + here[-stride] + here[stride] - 4 * rank;
                const int other = rank + (pull > 0 ? 1 : -1);
                if (pull == 0 || std::abs(table[other] - source(x, y)) > tolerance.bound) continue;
                const float added = price(other) - price(rank);
                if (added > kMostSaved) continue;
                const float before = costs.around(here);
                *here = static_cast<Sample>(other);
                if (costs.around(here) + added >= before) *here = static_cast<Sample>(rank);
            }
        }
    }
}

}  // namespace segdepth::samples

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/samples/rank_search.h"

#include <array>
#include <span>
#include <vector>

#include "format/entropy/range_coder.h"

namespace segdepth::samples {
namespace {

// The real coders spend fewer bits than this model does, so error weighs a little more.
constexpr double kErrorWeight = 1.3;
// Moving one rank hardly ever saves more bits than this, so a dearer move is not priced.
constexpr float kMostSaved = 24;

constexpr int kSymbols = 5;
constexpr int kContexts = 5 * 5 * 5 * 3 * 3;

// In 16 bits, so that a row of them is vectorised.
template <std::int16_t Limit>
std::int16_t level(int difference) {
    return static_cast<std::int16_t>(
        std::min(std::max(static_cast<std::int16_t>(difference), std::int16_t{-Limit}), Limit) + Limit);
}

class RankCosts {
public:
    explicit RankCosts(const RankPlane& ranks) : stride_(ranks.stride()), costs_(std::size_t{kContexts} * kSymbols) {
        std::vector<int> counts(costs_.size());
        std::vector<std::int16_t> events(ranks.width());
        for (int y = 0; y < ranks.height(); y += 2) {
            const Sample* const row = ranks.row(y);
            std::int16_t* __restrict const to = events.data();
            for (int x = 0, width = ranks.width(); x < width; ++x) to[x] = event(row + x);
            for (const std::int16_t event : events) ++counts[event];
        }
        for (std::size_t first = 0; first < counts.size(); first += kSymbols) {
            int total = 0;
            for (int i = 0; i < kSymbols; ++i) total += counts[first + i];
            // A context that the picture lacks must not look cheap.
            for (int i = 0; i < kSymbols; ++i) {
                const double share = (counts[first + i] + 0.4) / (total + 4.0);
                costs_[first + i] = bit_cost(true, static_cast<Probability>(65536 * share));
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
    [[nodiscard, gnu::always_inline]] std::int16_t event(const Sample* here) const {
        const Sample* above = here - stride_;
        const int rise = here[-1] - above[-1];
        const int near = (level<2>(rise) * 5 + level<2>(above[0] - above[-1])) * 5 + level<2>(above[1] - above[0]);
        const int context = (near * 3 + level<1>(here[-1] - here[-2])) * 3 + level<1>(above[0] - above[-stride_]);
        return static_cast<std::int16_t>(context * kSymbols + level<2>(here[0] - above[0] - rise));
    }

    std::ptrdiff_t stride_;
    std::vector<float> costs_;
};

// The rank that each sample of a row is pulled towards. Only a corner of a patch is worth a try, and others keep
// theirs.
void find_pulls(const Sample* row, std::ptrdiff_t stride, int width, Sample* __restrict pulled) {
    for (int x = 0; x < width; ++x) {
        const Sample rank = row[x];
        const auto across = static_cast<Sample>((row[x - 1] ^ rank) | (row[x + 1] ^ rank));
        const auto down = static_cast<Sample>((row[x - stride] ^ rank) | (row[x + stride] ^ rank));
        const auto pull =
            static_cast<std::int16_t>(row[x - 1] + row[x + 1] + row[x - stride] + row[x + stride] - 4 * rank);
        const auto step = static_cast<std::int16_t>(level<1>(pull) - 1);
        pulled[x] = static_cast<Sample>(rank + (((across != 0) & (down != 0)) ? step : 0));
    }
}

}  // namespace

void smooth_ranks(DepthView source, const ValueTable& table, const Tolerance& tolerance, int rounds,
                  RankPicture& picture) {
    RankPlane& ranks = picture.ranks;
    const std::ptrdiff_t stride = ranks.stride();
    const auto bits_per_error = static_cast<float>(kErrorWeight / tolerance.lambda);
    const int width = ranks.width();
    std::vector<Sample> pulled(width);
    std::vector<int> movable(width);
    for (int round = 0; round < rounds; ++round) {
        ranks.extend();
        const RankCosts costs(ranks);
        for (int y = 0; y < ranks.height(); ++y) {
            Sample* const row = ranks.row(y);
            const Sample* const samples = source.row(y);
            find_pulls(row, stride, width, pulled.data());
            int count = 0;
            for (int x = 0; x < width; ++x) {
                movable[count] = x;
                const int other = std::min<int>(pulled[x], picture.top);
                count += ((other != row[x]) & (std::abs(table[other] - samples[x]) <= tolerance.bound)) ? 1 : 0;
            }
            for (const int x : std::span(movable).first(count)) {
                if (!picture.holes.empty() && picture.holes.row(y)[x] != 0) continue;
                const auto price = [&](int candidate) {
                    const auto error = static_cast<float>(table[candidate] - samples[x]);
                    return bits_per_error * error * error;
                };
                const Sample rank = row[x];
                const auto other = static_cast<Sample>(std::min<int>(pulled[x], picture.top));
                const float added = price(other) - price(rank);
                if (added > kMostSaved) continue;
                const float before = costs.around(row + x);
                row[x] = other;
                if (costs.around(row + x) + added >= before) row[x] = rank;
            }
        }
    }
}

}  // namespace segdepth::samples

// SPDX-License-Identifier: LGPL-2.1-or-later
// Merges neighbouring regions, those first that add least error for each bit saved.
#pragma once

#include <vector>

#include "base/union_find.h"
#include "encoder/regions/borders.h"
#include "encoder/regions/moments.h"

namespace segdepth {

// What a region costs beside its contour's moves and its slopes: a stroke's start, an order and a mean.
inline constexpr float kRegionBits = 18;

class RegionMerger {
public:
    // The price of a bit rises from `first` times lambda to lambda, by the factor `growth` each round.
    void merge(const SearchTarget& target, double first, double growth, std::vector<Border>& borders,
               Partition& partition);
    // Gives the moments of the merged regions. Those that involve a prediction are only estimates.
    void take_moments(std::vector<RegionMoments>& moments) const;

private:
    struct RegionCost {
        int changed;  // the round
        double cost;
    };
    // Sorts by price and then by border, as one number. A price is never negative, so its bits keep its order.
    struct PricedBorder {
        std::uint64_t key;

        PricedBorder(float price, int border)
            : key(std::uint64_t{std::bit_cast<std::uint32_t>(price)} << 32 | static_cast<std::uint32_t>(border)) {}
        [[nodiscard]] float price() const { return std::bit_cast<float>(static_cast<std::uint32_t>(key >> 32)); }
        [[nodiscard]] std::size_t border() const { return static_cast<std::uint32_t>(key); }
    };

    [[nodiscard]] float rise(const SearchTarget& target, int a, int b, const Border& border) const;
    bool run_round(const SearchTarget& target, int round, double price, std::vector<Border>& borders);
    void compact(const SearchTarget& target, std::vector<Border>& borders, int round);

    std::vector<RegionMoments> moments_;
    std::vector<RegionCost> costs_;
    std::vector<PricedBorder> candidates_;
    UnionFind sets_;
    std::vector<int> groups_;
    BorderGatherer gatherer_;
};

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/region_merger.h"

#include <algorithm>

namespace segdepth {
namespace {

constexpr double kEagerness = 1.4;  // bumps and softening will mend a part of the error that a merge adds

void remove_border(const Border& border, RegionMoments& moments) {
    for (int i = 0; i < kMaxReferences; ++i) moments.data[i + 1].energy += border.benefits[i];
}

}  // namespace

float RegionMerger::rise(const SearchTarget& target, int a, int b, const Border& border) const {
    RegionMoments both = moments_[a];
    both.add(moments_[b], target.references());
    if (target.references() > 0) remove_border(border, both);
    const double cost = estimate_fit(both, target.references(), target.lambda).cost;
    return static_cast<float>(std::max(cost - costs_[a].cost - costs_[b].cost, 0.0));
}

bool RegionMerger::run_round(const SearchTarget& target, int round, double price, std::vector<Border>& borders) {
    const auto saved = [](const Border& border) { return border.bits + kRegionBits; };
    candidates_.clear();
    for (int i = 0; i < static_cast<int>(borders.size()); ++i) {
        Border& border = borders[i];
        if (border.rise < 0) border.rise = rise(target, border.a, border.b, border);
        if (border.rise < price * saved(border)) candidates_.emplace_back(border.rise / saved(border), i);
    }
    std::ranges::sort(candidates_, {}, &PricedBorder::key);
    for (const PricedBorder& candidate : candidates_) {
        Border& border = borders[candidate.border()];
        int a = sets_.root(border.a);
        int b = sets_.root(border.b);
        if (a == b) continue;
        if (costs_[a].changed == round || costs_[b].changed == round) {
            // One of the two has grown in this round. If that has made the merge much dearer, it waits for the next.
            if (rise(target, a, b, border) >= std::min(price, 2.0 * candidate.price() + price / 8) * saved(border))
                continue;
        }
        if (a > b) std::swap(a, b);
        moments_[a].add(moments_[b], target.references());
        remove_border(border, moments_[a]);
        border.benefits = {};
        costs_[a] = {round, estimate_fit(moments_[a], target.references(), target.lambda).cost};
        sets_.attach(b, a);
    }
    return !candidates_.empty();
}

void RegionMerger::compact(const SearchTarget& target, std::vector<Border>& borders, int round) {
    for (Border& border : borders) {
        border.a = sets_.root(border.a);
        border.b = sets_.root(border.b);
        if (border.a == border.b && border.benefits != decltype(border.benefits){}) {
            remove_border(border, moments_[border.a]);
            costs_[border.a].cost = estimate_fit(moments_[border.a], target.references(), target.lambda).cost;
        }
        if (costs_[border.a].changed == round || costs_[border.b].changed == round) border.rise = -1;
    }
    gatherer_.gather(static_cast<int>(costs_.size()), borders);
}

void RegionMerger::merge(const SearchTarget& target, double first, double growth, std::vector<Border>& borders,
                         Partition& partition) {
    constexpr int kFinalRounds = 4;
    measure_moments(partition, target, moments_);
    sets_.reset(partition.regions());
    costs_.resize(partition.regions());
    for (int i = 0; i < partition.regions(); ++i) {
        costs_[i] = {-1, estimate_fit(moments_[i], target.references(), target.lambda).cost};
    }
    gatherer_.gather(partition.regions(), borders);

    int final_rounds = 0;
    double share = first;
    for (int round = 0; final_rounds < kFinalRounds; ++round, share *= growth) {
        const bool merged = run_round(target, round, std::min(share, 1.0) * target.lambda * kEagerness, borders);
        if (merged) compact(target, borders, round);
        if (share >= 1) final_rounds += merged ? 1 : kFinalRounds;
    }
    groups_.resize(partition.regions());
    for (int i = 0; i < partition.regions(); ++i) groups_[i] = sets_.root(i);
    partition.regroup(groups_);
}

// A set's root is its first region, so the roots stand in the order of the new numbers.
void RegionMerger::take_moments(std::vector<RegionMoments>& moments) const {
    moments.clear();
    for (int i = 0; i < sets_.size(); ++i) {
        if (sets_.is_root(i)) moments.push_back(moments_[i]);
    }
}

}  // namespace segdepth

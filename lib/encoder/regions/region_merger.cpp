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

int RegionMerger::root(int region) {
    while (nodes_[region].parent != region) region = nodes_[region].parent = nodes_[nodes_[region].parent].parent;
    return region;
}

float RegionMerger::rise(const SearchTarget& target, int a, int b, const Border& border) const {
    RegionMoments both = moments_[a];
    both.add(moments_[b], target.references());
    remove_border(border, both);
    const double cost = estimate_fit(both, target.references(), target.lambda).cost;
    return static_cast<float>(std::max(cost - nodes_[a].cost - nodes_[b].cost, 0.0));
}

bool RegionMerger::run_round(const SearchTarget& target, int round, double price, std::vector<Border>& borders) {
    const auto saved = [](const Border& border) { return border.bits + kRegionBits; };
    candidates_.clear();
    for (int i = 0; i < static_cast<int>(borders.size()); ++i) {
        Border& border = borders[i];
        if (border.rise < 0) border.rise = rise(target, border.a, border.b, border);
        if (border.rise < price * saved(border)) candidates_.push_back({border.rise / saved(border), i});
    }
    std::sort(candidates_.begin(), candidates_.end(), [](const Candidate& a, const Candidate& b) {
        return a.price != b.price ? a.price < b.price : a.border < b.border;
    });
    for (const Candidate& candidate : candidates_) {
        Border& border = borders[candidate.border];
        int a = root(border.a);
        int b = root(border.b);
        if (a == b) continue;
        if (nodes_[a].changed == round || nodes_[b].changed == round) {
            // One that has become much dearer waits for its turn in the next round.
            if (rise(target, a, b, border) >= std::min(price, 2.0 * candidate.price + price / 8) * saved(border))
                continue;
        }
        if (a > b) std::swap(a, b);
        moments_[a].add(moments_[b], target.references());
        remove_border(border, moments_[a]);
        border.benefits = {};
        nodes_[a] = {a, round, estimate_fit(moments_[a], target.references(), target.lambda).cost};
        nodes_[b].parent = a;
    }
    return !candidates_.empty();
}

void RegionMerger::compact(const SearchTarget& target, std::vector<Border>& borders, int round) {
    for (Border& border : borders) {
        border.a = root(border.a);
        border.b = root(border.b);
        if (border.a == border.b && border.benefits != decltype(border.benefits){}) {
            remove_border(border, moments_[border.a]);
            nodes_[border.a].cost = estimate_fit(moments_[border.a], target.references(), target.lambda).cost;
        }
        if (nodes_[border.a].changed == round || nodes_[border.b].changed == round) border.rise = -1;
    }
    gatherer_.gather(static_cast<int>(nodes_.size()), borders);
}

void RegionMerger::merge(const SearchTarget& target, double first, double growth, std::vector<Border>& borders,
                         Partition& partition) {
    constexpr int kFinalRounds = 4;
    measure_moments(partition, target, moments_);
    nodes_.resize(partition.regions());
    for (int i = 0; i < partition.regions(); ++i) {
        nodes_[i] = {i, -1, estimate_fit(moments_[i], target.references(), target.lambda).cost};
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
    for (int i = 0; i < partition.regions(); ++i) groups_[i] = root(i);
    partition.regroup(groups_);
}

}  // namespace segdepth

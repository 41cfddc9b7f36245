// SPDX-License-Identifier: LGPL-2.1-or-later
// Greedy region merging: offers pairs of neighbours, the cheapest first (format 11.3).
#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <queue>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "format/papers/shared/links.h"

namespace segdepth::methods {

// A Model describes a region, and has `a + b` and `merging_cost(a, b)`. The union of two regions takes the next number.
//
// A pair belongs to its newer region, and the queue holds only each region's cheapest pair. A merge therefore costs
// time in proportion to its neighbours, and leaves one stale entry instead of one for each of them.
template <class Model>
class RegionGraph {
public:
    // Each unit of a link's weight takes `reward` off the cost of its pair.
    RegionGraph(std::vector<Model> models, std::span<const Link> links, double reward = 0)
        : models_(std::move(models)),
          nodes_(models_.size()),
          unions_(2 * static_cast<int>(models_.size())),
          slots_(2 * models_.size(), -1),
          reward_(reward) {
        for (const Link& link : links) connect(link);
        for (int region = 0; region < static_cast<int>(nodes_.size()); ++region) open(region);
    }

    [[nodiscard]] const Model& model(int region) const { return models_[region]; }

    // The cheapest pair not offered before, with a < b.
    std::optional<Link> next_pair() {
        while (!queue_.empty()) {
            const Link pair = queue_.top().pair;
            queue_.pop();
            if (!alive(pair.b)) continue;
            offer_next(pair.b);
            if (alive(pair.a)) return pair;
        }
        return std::nullopt;
    }

    // Adds weight that the pairs of these regions' unions will carry.
    void connect(const Link& link) {
        nodes_[link.a].neighbours.push_back({link.b, link.weight});
        nodes_[link.b].neighbours.push_back({link.a, link.weight});
    }

    void merge(const Link& pair) {
        const int made = static_cast<int>(nodes_.size());
        models_.push_back(models_[pair.a] + models_[pair.b]);
        nodes_.emplace_back();
        unions_.attach(pair.a, made);
        unions_.attach(pair.b, made);
        std::vector<Neighbour>& neighbours = nodes_[made].neighbours;
        for (const int part : {pair.a, pair.b}) {
            for (const Neighbour& neighbour : nodes_[part].neighbours) {
                const int other = unions_.root(neighbour.region);
                if (other == made) continue;
                if (slots_[other] < 0) {
                    slots_[other] = static_cast<int>(neighbours.size());
                    neighbours.push_back({other, 0});
                }
                neighbours[slots_[other]].weight += neighbour.weight;
            }
            nodes_[part] = {};
        }
        for (const Neighbour& neighbour : neighbours) slots_[neighbour.region] = -1;
        open(made);
    }

    // Merges until no neighbours are left, and gives the merges in their order.
    std::vector<Link> merge_all() {
        std::vector<Link> merges;
        while (const std::optional<Link> pair = next_pair()) {
            merge(*pair);
            merges.push_back(*pair);
        }
        return merges;
    }

private:
    struct Neighbour {
        int region;  // may have merged since
        int weight;
    };
    struct Offer {
        double cost;
        Link pair;

        // A total order, so that no result depends on how a library builds its heaps.
        bool operator>(const Offer& other) const {
            return std::tie(cost, pair.b, pair.a) > std::tie(other.cost, other.pair.b, other.pair.a);
        }
    };
    struct Adjacency {
        std::vector<Neighbour> neighbours;
        std::vector<Offer> offers;  // a heap
    };

    [[nodiscard]] bool alive(int region) const { return unions_.is_root(region); }

    void open(int region) {
        Adjacency& node = nodes_[region];
        node.offers.reserve(node.neighbours.size());
        for (const auto [other, weight] : node.neighbours) {
            if (other > region) continue;
            const double cost = merging_cost(models_[other], models_[region]) - reward_ * weight;
            node.offers.push_back({cost, {other, region, weight}});
        }
        std::make_heap(node.offers.begin(), node.offers.end(), std::greater<>());
        offer_next(region);
    }

    void offer_next(int region) {
        std::vector<Offer>& offers = nodes_[region].offers;
        if (offers.empty()) return;
        queue_.push(offers.front());
        std::pop_heap(offers.begin(), offers.end(), std::greater<>());
        offers.pop_back();
    }

    std::vector<Model> models_;
    std::vector<Adjacency> nodes_;
    UnionFind unions_;
    std::vector<int> slots_;  // during a merge, each neighbour's place in the union's list
    std::priority_queue<Offer, std::vector<Offer>, std::greater<>> queue_;
    double reward_;
};

}  // namespace segdepth::methods

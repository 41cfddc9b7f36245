// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/papers/shared/links.h"

#include <numeric>
#include <utility>

namespace segdepth::methods {
namespace {

void sort_by(int Link::*key, int regions, const std::vector<Link>& from, std::vector<Link>& to) {
    std::vector<int> starts(regions + 1, 0);
    for (const Link& link : from) ++starts[link.*key + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    to.resize(from.size());
    for (const Link& link : from) to[starts[link.*key]++] = link;
}

}  // namespace

void tidy_links(std::vector<Link>& links, int regions) {
    std::erase_if(links, [](const Link& link) { return link.a == link.b; });
    for (Link& link : links) {
        if (link.a > link.b) std::swap(link.a, link.b);
    }
    std::vector<Link> spare;
    sort_by(&Link::b, regions, links, spare);
    sort_by(&Link::a, regions, spare, links);
    std::size_t kept = 0;
    for (const Link& link : links) {
        if (kept > 0 && links[kept - 1].a == link.a && links[kept - 1].b == link.b) {
            links[kept - 1].weight += link.weight;
        } else {
            links[kept++] = link;
        }
    }
    links.resize(kept);
}

Forest::Forest(int size) : parents_(size) { std::iota(parents_.begin(), parents_.end(), 0); }

std::vector<int> Forest::groups() {
    std::vector<int> groups(parents_.size());
    int count = 0;
    for (int member = 0; member < static_cast<int>(groups.size()); ++member) {
        groups[member] = parents_[member] == member ? count++ : groups[parents_[member]];
    }
    return groups;
}

std::vector<int> groups_after(int leaves, std::span<const Link> merges) {
    Forest forest(leaves + static_cast<int>(merges.size()));
    int made = leaves;
    for (const Link& merge : merges) forest.join(forest.join(forest.root(merge.a), forest.root(merge.b)), made++);
    std::vector<int> groups = forest.groups();
    groups.resize(leaves);
    return groups;
}

Partition flat_zones(DepthView depth) {
    Partition zones;
    zones.assign(depth);
    return zones;
}

void add_cracks(const CrackMap& from, CrackMap& to) {
    for (int y = 0; y < from.height(); ++y) {
        for (int x = 0; x < from.width(); ++x) {
            if (from.has({x, y}, kEast)) to.draw({x, y}, kEast);
            if (from.has({x, y}, kSouth)) to.draw({x, y}, kSouth);
        }
    }
}

std::vector<int> regions_holding(const Partition& fine, const Partition& coarse) {
    std::vector<int> holders;
    for (int y = 0; y < fine.height(); ++y) {
        for (const Run& run : fine.row(y)) {
            if (run.region == static_cast<int>(holders.size())) holders.push_back(coarse.region_at({run.begin, y}));
        }
    }
    return holders;
}

}  // namespace segdepth::methods

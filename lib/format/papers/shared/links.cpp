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

std::vector<int> groups_after(int leaves, std::span<const Link> merges) {
    UnionFind sets(leaves + static_cast<int>(merges.size()));
    int made = leaves;
    for (const Link& merge : merges) sets.join(sets.join(merge.a, merge.b), made++);
    std::vector<int> groups = sets.groups();
    groups.resize(leaves);
    return groups;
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

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/papers/shared/merge_orders.h"

#include "format/entropy/check_coded.h"
#include "format/entropy/models.h"
#include "format/papers/shared/region_graph.h"

namespace segdepth::methods {

template <class Coder>
MergeOrders code_merge_orders(Coder& coder, std::vector<RegionMean> colours, std::span<const Link> links,
                              std::span<const int> wanted) {
    const int initial = static_cast<int>(colours.size());
    const int last = Coder::kReading ? 0 : *std::max_element(wanted.begin(), wanted.end());
    const int remaining = 1 + static_cast<int>(code_uniform(coder, last, initial));

    RegionGraph graph(std::move(colours), links);
    std::vector<int> destinations(wanted.begin(), wanted.end());
    std::vector<Link> merges;
    MergeOrders orders;
    std::array<BitModel, 4> models;
    int history = 0;
    while (static_cast<int>(merges.size()) < initial - remaining) {
        const std::optional<Link> offered = graph.next_pair();
        check_coded<Coder>(offered.has_value(), "merging orders leave too many regions");
        const Link pair = offered.value_or(Link{});
        bool prevented = true;
        if (pair.weight == 0) {
            prevented = models[history].code(coder, !Coder::kReading && destinations[pair.a] != destinations[pair.b]);
            history = (history << 1 | (prevented ? 1 : 0)) & 3;
            if (prevented) graph.connect({pair.a, pair.b, 1});
        }
        orders.prevented.push_back(prevented);
        if (prevented) continue;
        graph.merge(pair);
        merges.push_back(pair);
        if constexpr (!Coder::kReading) destinations.push_back(destinations[pair.a]);
    }
    orders.groups = groups_after(initial, merges);
    return orders;
}

template MergeOrders code_merge_orders(RangeWriter&, std::vector<RegionMean>, std::span<const Link>,
                                       std::span<const int>);
template MergeOrders code_merge_orders(RangeReader&, std::vector<RegionMean>, std::span<const Link>,
                                       std::span<const int>);

}  // namespace segdepth::methods

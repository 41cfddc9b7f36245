// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/papers/hierarchy/hierarchy.h"

#include "format/entropy/check_coded.h"
#include "format/papers/hierarchy/plane_syntax.h"
#include "format/papers/shared/merge_orders.h"

namespace segdepth::methods {

template <class Coder>
Partition PartitionSyntax::code(Coder& coder, const ColourPicture& colour, const Segmentation& segmentation,
                                const WantedPartition& wanted) {
    const int colour_regions =
        1 + static_cast<int>(code_uniform(coder, wanted.colour_regions - 1, segmentation.seeds.regions()));
    CrackMap cracks;
    segmentation.with_regions(colour_regions).draw(cracks);
    const CrackMap chains = chains_.code(coder, cracks, wanted.chains);
    add_cracks(chains, cracks);
    Partition pieces;
    pieces.assign(cracks);
    check_coded<Coder>(pieces.regions() <= max_pieces(colour_regions, pieces.width(), pieces.height()),
                       "too many regions");

    // A colour contour is active where the merge across it is prevented.
    const std::vector<Link> links =
        find_links(pieces, [&](Point at, int direction) { return chains.has(at, direction) ? 1 : 0; });
    const std::vector<int> destinations =
        wanted.partition != nullptr ? regions_holding(pieces, *wanted.partition) : std::vector<int>();
    pieces.regroup(code_merge_orders(coder, measure_means(pieces, colour), links, destinations).groups);
    return pieces;
}

template Partition PartitionSyntax::code(RangeWriter&, const ColourPicture&, const Segmentation&,
                                         const WantedPartition&);

LabelPlane decode_hierarchy(const Guidance& guidance, const MethodLayer& layer, View<Sample> depth) {
    const std::vector<Segmentation> segmentations = segment_views(guidance);
    LabelPlane labels(depth.width, depth.height);
    RangeReader contours(layer.partition);
    RangeReader coefficients(layer.surfaces);
    PartitionSyntax partitions;
    PlaneSyntax planes(guidance.format, depth, labels.view());
    for (int view = 0; view < guidance.format.views; ++view) {
        const Partition partition = partitions.code(contours, guidance.colour[view], segmentations[view], {});
        planes.start_view(view, partition);
        planes.code_view(coefficients, partition, {}, {});
    }
    return labels;
}

}  // namespace segdepth::methods

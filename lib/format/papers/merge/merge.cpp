// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/papers/merge/merge.h"

#include "format/papers/shared/merge_orders.h"
#include "format/regions/surfaces/paint_kernels.h"
#include "format/regions/surfaces/quantiser.h"
#include "format/slice/region_slice.h"

namespace segdepth::methods {
namespace {

void paint(const Partition& partition, std::span<const Surface> surfaces, int max_value, View<Sample> depth) {
    const PaintKernels& kernels = paint_kernels();
    std::vector<float> row(depth.width + kPaintOverrun);
    for (int y = 0; y < depth.height; ++y) {
        for (const Run& run : partition.row(y))
            paint_run(kernels, surfaces[run.region].polynomial, run, y, &row[run.begin]);
        kernels.round_to_samples(row.data(), depth.width, max_value, depth.row(y));
    }
}

}  // namespace

template <class Coder>
Partition code_merged_partition(Coder& coder, const ColourPicture& colour, const Segmentation& segmentation,
                                int initial_regions, std::span<const int> wanted) {
    initial_regions = 1 + static_cast<int>(code_uniform(coder, initial_regions - 1, segmentation.seeds.regions()));
    Partition partition = segmentation.with_regions(initial_regions);
    partition.regroup(code_merge_orders(coder, measure_means(partition, colour), find_links(partition), wanted).groups);
    return partition;
}

template <class Coder>
void code_merged_surfaces(Coder& coder, const Partition& partition, int qp, std::vector<Surface>& surfaces) {
    qp = static_cast<int>(code_uniform(coder, qp, kMaxQp + 1));
    std::vector<RegionShape> shapes;
    measure_shapes(partition, shapes);
    SurfaceModels models = RegionModels::trained().surfaces;
    SurfaceSyntax().code(coder, partition, shapes, {}, step_of(qp), models, surfaces);
}

template Partition code_merged_partition(RangeWriter&, const ColourPicture&, const Segmentation&, int,
                                         std::span<const int>);
template void code_merged_surfaces(RangeWriter&, const Partition&, int, std::vector<Surface>&);

LabelPlane decode_merge(const Guidance& guidance, const MethodLayer& layer, View<Sample> depth) {
    const std::vector<Segmentation> segmentations = segment_views(guidance);
    RangeReader orders(layer.partition);
    RangeReader coefficients(layer.surfaces);
    LabelPlane labels(depth.width, depth.height);
    int regions = 0;
    for (int view = 0; view < guidance.format.views; ++view) {
        const Partition partition = code_merged_partition(orders, guidance.colour[view], segmentations[view], 1, {});
        std::vector<Surface> surfaces;
        code_merged_surfaces(coefficients, partition, 0, surfaces);
        paint(partition, surfaces, guidance.format.max_value(), guidance.view_of(depth, view));
        for (int y = 0; y < partition.height(); ++y) {
            Label* row = guidance.view_of(labels.view(), view).row(y);
            for (const Run& run : partition.row(y)) std::fill(row + run.begin, row + run.end, regions + run.region);
        }
        regions += partition.regions();
    }
    return labels;
}

}  // namespace segdepth::methods

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/slice/region_slice.h"

#include <bit>
#include <utility>

#include "format/predict/edge_snapping.h"
#include "format/regions/contours/contour_tracer.h"
#include "format/regions/surfaces/quantiser.h"
#include "format/slice/slice_painter.h"

namespace segdepth {

RegionModels RegionModels::from_priors(std::span<const std::uint8_t> priors) {
    std::array<BitModel, sizeof(RegionModels) / sizeof(BitModel)> flat;
    for (std::size_t i = 0; i < std::min(flat.size(), priors.size() / 2); ++i) {
        if (priors[2 * i] != 0) flat[i] = BitModel(priors[2 * i] * 256, priors[2 * i + 1]);
    }
    return std::bit_cast<RegionModels>(flat);
}

void RegionSlice::measure() {
    measure_shapes(partition, shapes);
    find_cell_owners(partition, owners);
}

void RegionSlice::make_flat() {
    measure();
    surfaces.assign(partition.regions(), {});
    bumps.clear();
    softnesses.clear();
    ContourTracer().trace(partition, contours);
}

RegionContext RegionSyntax::snap(RegionContext context, const RegionSlice& slice) {
    for (std::size_t i = 0; i < context.predictions.size(); ++i) {
        const DepthView prediction = snapped_views_[i] = context.predictions[i];
        const auto uses = [i](const Surface& surface) { return surface.reference == static_cast<int>(i) + 1; };
        if (slice.surfaces.size() == 1 || std::none_of(slice.surfaces.begin(), slice.surfaces.end(), uses)) continue;
        snapped_[i].resize(prediction.width, prediction.height);
        copy(prediction, snapped_[i].view());
        for_each_sliver(
            slice.partition, prediction, [&](int region) { return uses(slice.surfaces[region]); },
            [&](const Sliver& sliver) { fill_sliver(sliver, snapped_[i]); });
        snapped_views_[i] = snapped_[i].view();
    }
    context.predictions = std::span(snapped_views_).first(context.predictions.size());
    return context;
}

template <class Coder>
StageBits RegionSyntax::code(Coder& coder, const RegionContext& context, RegionHistory& history, RegionSlice& slice,
                             View<Sample> out) {
    const double step = step_of(context.qp);
    RegionModels& models = history.models;
    StageBits bits;
    double counted = coder.bits();
    const auto spent = [&] {
        const double before = std::exchange(counted, coder.bits());
        return counted - before;
    };

    contours_.code(coder, out.width, out.height, context.hints, models.contours, history.adaptation, slice.contours);
    if constexpr (Coder::kReading) {
        slice.partition.assign(contours_.cracks());
        slice.measure();
    }
    bits.partition = spent();

    surfaces_.code(coder, slice.partition, slice.shapes, context.predictions, step, models.surfaces, slice.surfaces);
    bits.surfaces = spent();

    bumps_.code(coder, slice.owners, models.bumps, slice.bumps);
    slice.relief.assign(slice.bumps, slice.owners, slice.shapes, step);
    paint_slice(slice, snap(context, slice), out);
    softening_.code(coder, slice.contours, step, context.max_value, models.softening, slice.softnesses, out);
    bits.residual = spent();
    return bits;
}

template StageBits RegionSyntax::code(RangeWriter&, const RegionContext&, RegionHistory&, RegionSlice&, View<Sample>);
template StageBits RegionSyntax::code(RangeReader&, const RegionContext&, RegionHistory&, RegionSlice&, View<Sample>);

}  // namespace segdepth

#include "picture/region_slice.h"

#include <bit>
#include <utility>

#include "partition/contour_tracer.h"
#include "surface/paint_kernel.h"
#include "surface/quantiser.h"

namespace segdepth {

const RegionModels& RegionModels::trained() {
    static const RegionModels models = [] {
        constexpr std::size_t kCount = sizeof(RegionModels) / sizeof(BitModel);
        // The probability in 1/256, then the observations that it is worth. Zeros leave a model untrained.
        constexpr std::array<std::uint8_t, 2 * kCount> kPriors{
#include "tables/region_priors.inc"
        };
        std::array<BitModel, kCount> flat;
        for (std::size_t i = 0; i < kCount; ++i) {
            if (kPriors[2 * i] != 0) flat[i] = BitModel(kPriors[2 * i] * 256, kPriors[2 * i + 1]);
        }
        return std::bit_cast<RegionModels>(flat);
    }();
    return models;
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

void RegionSlice::paint(const RegionContext& context, View<Sample> out) const {
    const std::size_t padded = static_cast<std::size_t>(out.width) + kPaintOverrun + kCell;
    std::vector<float> buffer(2 * padded);
    float* const row = buffer.data();
    float* const heights = row + padded;
    for (int y = 0; y < out.height; ++y) {
        for (const Run& run : partition.row(y)) {
            const int count = run.end - run.begin;
            const Surface& surface = surfaces[run.region];
            const Relief::Grid& grid = relief.grid(run.region);
            const float* run_heights = nullptr;
            if (!grid.cells.empty()) {
                const int first = (run.begin - 2) >> 2;
                const float* upper = relief.cell(grid, first, (y - 2) >> 2);
                interpolate_cells(upper, upper + grid.stride, Relief::fraction(y - 2), ((run.end - 3) >> 2) - first + 1, heights);
                run_heights = heights + ((run.begin - 2) & 3);
            }
            paint_run(surface.polynomial, run, y, run_heights, row + run.begin);
            if (surface.reference != 0) add_samples(row + run.begin, context.predictions[surface.reference - 1].row(y) + run.begin, count);
        }
        round_to_samples(row, out.width, context.max_value, out.row(y));
    }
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
    slice.paint(context, out);
    softening_.code(coder, slice.contours, step, context.max_value, models.softening, slice.softnesses, out);
    bits.residual = spent();
    return bits;
}

template StageBits RegionSyntax::code(RangeWriter&, const RegionContext&, RegionHistory&, RegionSlice&, View<Sample>);
template StageBits RegionSyntax::code(RangeReader&, const RegionContext&, RegionHistory&, RegionSlice&, View<Sample>);

}  // namespace segdepth

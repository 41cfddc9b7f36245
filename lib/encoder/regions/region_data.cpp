// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/region_data.h"

#include "format/regions/surfaces/paint_kernels.h"

namespace segdepth {

void RegionData::add_to_cells(const Run& run, int y, const float* weights, const LabelPlane& owners) {
    const auto down = static_cast<float>(y % kCell);
    for (int x = run.begin; x < run.end;) {
        const int cell = x / kCell;
        int index = heads_[cell];
        while (index >= 0 && pending_[index].region != run.region) index = pending_[index].next;
        if (index < 0) {
            index = static_cast<int>(pending_.size());
            const bool owns = owners(cell, y / kCell) == run.region;
            pending_.push_back({{static_cast<std::int16_t>(cell), static_cast<std::int16_t>(y / kCell), owns, 0, 0, {}},
                                run.region,
                                heads_[cell]});
            heads_[cell] = index;
        }
        float weight = 0;
        float data = 0;
        float across = 0;
        float squares = 0;
        if (weights == nullptr && x % kCell == 0 && x + kCell <= run.end) {
            weight = kCell;
            data = (row_[x] + row_[x + 1]) + (row_[x + 2] + row_[x + 3]);
            across = 0 + 1 + 2 + 3;
            squares = 0 + 1 + 4 + 9;
            x += kCell;
        } else {
            for (; x < std::min(run.end, (cell + 1) * kCell); ++x) {
                const float own = weights != nullptr ? weights[x] : 1;
                weight += own;
                data += own * row_[x];
                const auto place = static_cast<float>(x % kCell);
                across += own * place;
                squares += own * place * place;
            }
        }
        CellPiece& piece = pending_[index].piece;
        piece.weight += weight;
        piece.data += data;
        const std::array places{across, weight * down, squares, across * down, weight * down * down};
        for (std::size_t i = 0; i < places.size(); ++i) piece.places[i] += places[i];
    }
}

void RegionData::sort_pieces(int regions) {
    starts_.assign(regions + 2, 0);
    for (const Pending& pending : pending_) ++starts_[pending.region + 2];
    for (int region = 0; region < regions; ++region) starts_[region + 2] += starts_[region + 1];
    pieces_.resize(pending_.size());
    for (const Pending& pending : pending_) pieces_[starts_[pending.region + 1]++] = pending.piece;
}

void RegionData::measure(const SearchTarget& target, const RegionSlice& slice, DepthView painted, bool with_cells) {
    const Partition& partition = slice.partition;
    shapes_.assign(partition.regions(), {});
    moments_.assign(partition.regions(), {});
    row_.resize(partition.width() + kPaintOverrun);
    pending_.clear();
    const PaintKernels& paint = paint_kernels();
    const MomentKernels& sums = moment_kernels();
    for (int y = 0; y < partition.height(); ++y) {
        if (y % kCell == 0) heads_.assign(slice.owners.width(), -1);
        const Sample* depth = target.depth.row(y);
        const float* weights = target.weights.empty() ? nullptr : target.weights.row(y);
        for (const Run& run : partition.row(y)) {
            const Surface& surface = slice.surfaces[run.region];
            const int count = run.end - run.begin;
            float* data = &row_[run.begin];
            if (!painted.empty()) {
                paint_run(paint, surface.polynomial, run, y, data);
                paint.add_samples(data, painted.row(y) + run.begin, count, -1);
            } else {
                std::fill_n(data, count, 0.0F);
                if (surface.reference != 0)
                    paint.add_samples(data, target.predictions[surface.reference - 1].row(y) + run.begin, count, -1);
            }
            paint.add_samples(data, depth + run.begin, count, 1);

            const Point at = Point{run.begin, y} - slice.shapes[run.region].origin;
            const float* run_weights = weights != nullptr ? weights + run.begin : nullptr;
            add_shape(sums, shapes_[run.region], at, count, run_weights);
            add_data(sums, moments_[run.region], at, count, run_weights, data);
            if (with_cells) add_to_cells(run, y, weights, slice.owners);
        }
    }
    sort_pieces(partition.regions());
}

}  // namespace segdepth

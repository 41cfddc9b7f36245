// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/region_data.h"

#include "format/regions/surfaces/paint_kernels.h"

namespace segdepth {

template <class Item>
void RegionData::ByRegion<Item>::sort(int count) {
    starts.assign(count + 2, 0);
    for (const int region : regions) ++starts[region + 2];
    for (int region = 0; region < count; ++region) starts[region + 2] += starts[region + 1];
    sorted.resize(items.size());
    for (std::size_t i = 0; i < items.size(); ++i) sorted[starts[regions[i] + 1]++] = items[i];
}

void RegionData::take_moments(const SearchTarget& target, const RegionSlice& slice,
                              std::span<const RegionMoments> moments) {
    shapes_.clear();
    moments_.clear();
    for (std::size_t region = 0; region < moments.size(); ++region) {
        const RegionShape& shape = slice.shapes[region];
        const Point shift = shape.origin - centre_of(slice.partition);
        shapes_.push_back(target.weights.empty() ? shape.moments : moved(moments[region].shape, shift));
        moments_.push_back(moments[region].data[slice.surfaces[region].reference].moved(shift));
    }
}

void RegionData::measure_painted(const SearchTarget& target, const RegionSlice& slice, DepthView painted) {
    moments_.assign(slice.partition.regions(), {});
    measure(target, slice, painted);
}

void RegionData::load_data(const SearchTarget& target, const RegionSlice& slice, DepthView painted, int y) {
    const PaintKernels& paint = paint_kernels();
    if (painted.empty()) {
        load_row(target, 0, y, row_.data());
        for (const Run& run : slice.partition.row(y)) {
            const int reference = slice.surfaces[run.region].reference;
            if (reference == 0) continue;
            paint.add_samples(&row_[run.begin], &target.predictions[reference - 1](run.begin, y), run.end - run.begin,
                              -1);
        }
        return;
    }
    for (const Run& run : slice.partition.row(y))
        paint_run(paint, slice.surfaces[run.region].polynomial, run, y, &row_[run.begin]);
    paint.add_samples(row_.data(), painted.row(y), painted.width, -1);
    paint.add_samples(row_.data(), target.depth.row(y), painted.width, 1);
    const MomentKernels& kernels = moment_kernels();
    for (const Run& run : slice.partition.row(y)) {
        add_data(kernels, moments_[run.region], Point{run.begin, y} - slice.shapes[run.region].origin,
                 run.end - run.begin, target.weights.empty() ? nullptr : &target.weights(run.begin, y),
                 &row_[run.begin]);
    }
}

// For the row of cells whose first row of pixels is `top`.
void RegionData::find_mixed_cells(const SearchTarget& target, const Partition& partition, int top) {
    const int cells = sums_.width();
    const int whole = top + kCell <= partition.height() ? partition.width() / kCell : 0;
    next_mixed_.assign(cells + 1, cells);
    const auto mark = [&](int cell) { next_mixed_[cell] = cell; };
    for (int cell = whole; cell < cells; ++cell) mark(cell);
    for (int y = top; y < top + kCell && whole > 0; ++y) {
        for (const Run& run : partition.row(y)) {
            if (run.begin % kCell != 0) mark(run.begin / kCell);
        }
        if (!target.weights.empty()) {
            const float* weights = target.weights.row(y);
            constexpr std::array<float, kCell> kOnes{1, 1, 1, 1};
            for (int cell = 0; cell < whole; ++cell, weights += kCell) {
                if (!std::equal(kOnes.begin(), kOnes.end(), weights)) mark(cell);
            }
        }
        if (y == top) continue;
        partition.for_each_overlap(y, [&](const Run& upper, const Run& lower, int begin, int end) {
            for (int cell = begin / kCell; upper.region != lower.region && cell * kCell < end; ++cell) mark(cell);
        });
    }
    for (int cell = cells - 1; cell >= 0; --cell)
        next_mixed_[cell] = std::min(next_mixed_[cell], next_mixed_[cell + 1]);
}

void RegionData::add_spans(std::span<const Run> runs, int y) {
    for (const Run& run : runs) {
        const int end = run.end / kCell;
        for (int left = cells_for(run.begin); left < end; ++left) {
            const int right = std::min(next_mixed_[left], end);
            if (right > left) spans_.add(run.region) = {y, left, right, &sums_(left, y)};
            left = right;
        }
    }
}

void RegionData::add_pieces(const Run& run, int y, const float* weights, const LabelPlane& owners) {
    const auto down = static_cast<float>(y % kCell);
    for (int cell = next_mixed_[run.begin / kCell]; cell * kCell < run.end; cell = next_mixed_[cell + 1]) {
        int index = heads_[cell];
        while (index >= 0 && pieces_.regions[index] != run.region) index = earlier_[index];
        if (index < 0) {
            earlier_.push_back(heads_[cell]);
            index = heads_[cell] = static_cast<int>(pieces_.items.size());
            const bool owns = owners(cell, y / kCell) == run.region;
            pieces_.add(run.region) = {
                static_cast<std::int16_t>(cell), static_cast<std::int16_t>(y / kCell), owns, 0, 0, {}};
        }
        float weight = 0;
        float data = 0;
        float across = 0;
        float squares = 0;
        for (int x = std::max(run.begin, cell * kCell); x < std::min(run.end, (cell + 1) * kCell); ++x) {
            const float own = weights != nullptr ? weights[x] : 1;
            weight += own;
            data += own * row_[x];
            const auto place = static_cast<float>(x - cell * kCell);
            across += own * place;
            squares += own * place * place;
        }
        CellPiece& piece = pieces_.items[index];
        piece.weight += weight;
        piece.data += data;
        const std::array places{across, weight * down, squares, across * down, weight * down * down};
        for (std::size_t i = 0; i < places.size(); ++i) piece.places[i] += places[i];
    }
}

void RegionData::measure(const SearchTarget& target, const RegionSlice& slice, DepthView painted) {
    const Partition& partition = slice.partition;
    row_.resize(partition.width() + kPaintOverrun);
    sums_.assign(slice.owners.width(), slice.owners.height(), 0);
    spans_.clear();
    pieces_.clear();
    earlier_.clear();
    for (int y = 0; y < partition.height(); ++y) {
        if (y % kCell == 0) {
            heads_.assign(sums_.width(), -1);
            find_mixed_cells(target, partition, y);
            add_spans(partition.row(y), y / kCell);
        }
        load_data(target, slice, painted, y);
        float* const sums = sums_.row(y / kCell);
        const float* data = row_.data();
        for (int cell = 0; cell < partition.width() / kCell; ++cell, data += kCell)
            sums[cell] += (data[0] + data[1]) + (data[2] + data[3]);
        const float* weights = target.weights.empty() ? nullptr : target.weights.row(y);
        for (const Run& run : partition.row(y)) add_pieces(run, y, weights, slice.owners);
    }
    spans_.sort(partition.regions());
    pieces_.sort(partition.regions());
}

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
// Each region's data, summed whole for its surface and cell by cell for its bumps.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "encoder/regions/moments.h"
#include "format/slice/region_slice.h"

namespace segdepth {

// The part of one cell that lies in one region.
struct CellPiece {
    std::int16_t x;
    std::int16_t y;
    bool owns;     // the cell
    float weight;  // the rest are weighted sums
    float data;
    // Of x, y, x^2, x y and y^2, for the pixels' places in the cell.
    std::array<float, kTerms - 1> places;
};

// Cells in a row that lie wholly in one region, and whose pixels all weigh one. Most cells do, and need only their sum.
struct CellSpan {
    int y;
    int left;
    int right;
    const float* data;  // from `left` on
};

// Both lists go row by row.
struct RegionCells {
    std::span<const CellSpan> spans;
    std::span<const CellPiece> pieces;
};

class RegionData {
public:
    // The data is the depth less the prediction that each surface names. `moments` are those of measure_moments().
    void take_moments(const SearchTarget& target, const RegionSlice& slice, std::span<const RegionMoments> moments);
    void measure_cells(const SearchTarget& target, const RegionSlice& slice) { measure(target, slice, {}); }
    // Finds moments and cells again, with all that `painted` added to the polynomials taken off the data too, so that
    // a further search mends the true error.
    void measure_painted(const SearchTarget& target, const RegionSlice& slice, DepthView painted);

    // About the region's origin.
    [[nodiscard]] const ShapeMoments& weighted_shape(int region) const { return shapes_[region]; }
    [[nodiscard]] const DataMoments& moments(int region) const { return moments_[region]; }
    [[nodiscard]] RegionCells cells(int region) const { return {spans_.of(region), pieces_.of(region)}; }

private:
    // Items that arrive in raster order, and are then sorted by region.
    template <class Item>
    struct ByRegion {
        std::vector<Item> items;
        std::vector<int> regions;
        std::vector<Item> sorted;
        std::vector<int> starts;

        void clear() {
            items.clear();
            regions.clear();
        }
        Item& add(int region) {
            regions.push_back(region);
            return items.emplace_back();
        }
        void sort(int count);
        [[nodiscard]] std::span<const Item> of(int region) const {
            return {sorted.data() + starts[region], sorted.data() + starts[region + 1]};
        }
    };

    void measure(const SearchTarget& target, const RegionSlice& slice, DepthView painted);
    void load_data(const SearchTarget& target, const RegionSlice& slice, DepthView painted, int y);
    void find_mixed_cells(const SearchTarget& target, const Partition& partition, int top);
    void add_spans(std::span<const Run> runs, int y);
    void add_pieces(const Run& run, int y, const float* weights, const LabelPlane& owners);

    std::vector<ShapeMoments> shapes_;
    std::vector<DataMoments> moments_;
    std::vector<float> row_;  // of data
    Plane<float> sums_;       // of each cell's data
    ByRegion<CellSpan> spans_;
    ByRegion<CellPiece> pieces_;
    // For the cells of one row.
    std::vector<int> next_mixed_;  // the first from this one on that cannot be part of a span
    std::vector<int> heads_;       // its latest piece
    std::vector<int> earlier_;     // by piece: the one before it in the same cell
};

}  // namespace segdepth

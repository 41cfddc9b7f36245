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

class RegionData {
public:
    // The data is the depth less the prediction that each surface names. If the slice has been `painted`, all that
    // this added to the polynomials is taken off too, so that a further search mends the true error.
    void measure(const SearchTarget& target, const RegionSlice& slice, DepthView painted, bool with_cells);

    // About the region's origin.
    [[nodiscard]] const ShapeMoments& weighted_shape(int region) const { return shapes_[region]; }
    [[nodiscard]] const DataMoments& moments(int region) const { return moments_[region]; }
    // Row by row.
    [[nodiscard]] std::span<const CellPiece> pieces(int region) const {
        return {pieces_.data() + starts_[region], pieces_.data() + starts_[region + 1]};
    }

private:
    struct Pending {
        CellPiece piece;
        int region;
        int next;  // in the same cell
    };

    void add_to_cells(const Run& run, int y, const float* weights, const LabelPlane& owners);
    void sort_pieces(int regions);

    std::vector<ShapeMoments> shapes_;
    std::vector<DataMoments> moments_;
    std::vector<float> row_;
    std::vector<int> heads_;
    std::vector<Pending> pending_;
    std::vector<CellPiece> pieces_;
    std::vector<int> starts_;
};

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
// One region's error on its cells, and how each bump would change it.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "encoder/regions/region_data.h"
#include "format/regions/relief/bump.h"
#include "format/regions/relief/window_kernels.h"

namespace segdepth {

// Added to a bump's energy, so that one that covers only holes divides by no zero.
inline constexpr float kLeastEnergy = 1e-6F;

class CellGrid {
public:
    struct Peak {
        Bump bump;
        float gain;  // the squared error that it would remove at its best height
    };

    // Call load() for each part of the region, then finish(). Those outside `cells` are ignored.
    void start(const Box& cells, Point origin);
    void load(const RegionCells& region);
    void finish();

    // The error is the data less a polynomial about the origin, less the bumps subtracted so far.
    void set_polynomial(const Terms& terms);
    void subtract(const Bump& bump, float height);

    [[nodiscard]] const Box& cells() const { return cells_; }
    [[nodiscard]] bool owns(Point cell) const;
    [[nodiscard]] float correlation(const Bump& bump) const;
    [[nodiscard]] float energy(const Bump& bump) const;
    // As bump_unit(), for a step of one.
    [[nodiscard]] float unit(const Bump& bump) const;
    // The products of the cells' errors with the monomials.
    [[nodiscard]] Terms error_products() const;
    // The squared error that the subtracted bumps remove.
    [[nodiscard]] double bump_gain() const;
    [[nodiscard]] double squared_error() const;

    // Adds the local maxima of the gain that exceed lambda * bits(shape), for scales from `finest`, at most `skew`
    // apart.
    void find_peaks(int finest, int skew, float (*bits)(BumpShape), float lambda, std::vector<Peak>& peaks);

private:
    // Whole cells in a row.
    struct Span {
        int index;
        int count;
        int rest;  // where its weighted data less the polynomial stand in span_rests_
        double x;  // the centre of its first cell, from the origin
        double y;
    };
    // Any other cell.
    struct Cell {
        int index;
        float weight;
        float rest;  // the weighted data less the polynomial
        // The monomials' means over its pixels, about the origin. Their values at its centroid would not do: in a thin
        // region a quadric can vanish on every pixel and be large between them, and refitting would then diverge.
        Terms means;
    };
    struct Axis {
        int first;  // centre
        int spacing;
        int count;
    };

    [[nodiscard]] std::ptrdiff_t index(int x, int y) const { return (y - cells_.top) * stride_ + (x - cells_.left); }
    void load_spans(std::span<const CellSpan> spans);
    void load_pieces(std::span<const CellPiece> pieces);
    [[nodiscard]] double squared_error_of_spans() const;
    [[nodiscard]] Window window(const Bump& bump, const float* (*profile)(int), std::ptrdiff_t& first) const;
    static Axis axis(int scale, int begin, int end);
    void filter_rows(const std::vector<float>& plane, int scale, const float* profile, std::vector<float>& transposed);
    void filter_columns(const std::vector<float>& transposed, BumpShape shape, const float* profile,
                        std::vector<float>& sums) const;

    const WindowKernels* kernels_ = &window_kernels();
    const MomentKernels* sums_ = &moment_kernels();
    Box cells_;
    Point origin_;  // of the polynomials
    std::ptrdiff_t stride_ = 0;
    std::vector<float> weights_;
    std::vector<float> errors_;  // weighted
    std::vector<float> owned_;
    std::vector<int> slots_;  // of each cell with a weight, in used_
    std::vector<Cell> used_;
    std::vector<Span> spans_;
    std::vector<float> span_rests_;
    Terms terms_{};

    // For find_peaks(): maps hold one row for each column of centres.
    std::array<std::array<std::vector<float>, kLargestScale + 1>, kLargestScale + 1> inverse_energies_;
    std::vector<float> row_;
    std::vector<float> transposed_;
    std::vector<float> transposed_weights_;
    std::vector<float> gains_;
};

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
// Sums from which a region's best surface and its error follow. Those of a union are the sums of its parts'.
#pragma once

#include <array>
#include <bit>
#include <span>
#include <vector>

#include "encoder/regions/moment_kernels.h"
#include "encoder/regions/search_target.h"
#include "format/regions/surfaces/basis.h"
#include "format/regions/surfaces/surface_syntax.h"

namespace segdepth {

// The weighted products of some data with the monomials, and with itself.
struct DataMoments {
    Terms products{};
    double energy = 0;

    void add(const DataMoments& other) {
        for (int i = 0; i < kTerms; ++i) products[i] += other.products[i];
        energy += other.energy;
    }
    // About an origin that lies at `shift` from the present one.
    [[nodiscard]] DataMoments moved(Point shift) const;
};

struct RegionMoments {
    ShapeMoments shape;                                // weighted
    std::array<DataMoments, 1 + kMaxReferences> data;  // of the depth, then of the depth less each prediction

    void add(const RegionMoments& other, int references) {
        for (std::size_t i = 0; i < shape.sums.size(); ++i) shape.sums[i] += other.shape.sums[i];
        for (int i = 0; i <= references; ++i) data[i].add(other.data[i]);
    }
};

// As DataMoments::moved().
ShapeMoments moved(const ShapeMoments& moments, Point shift);

// Adds one run, whose first pixel lies at `at` from the origin. `weights` may be null.
void add_shape(const MomentKernels& kernels, ShapeMoments& moments, Point at, int count, const float* weights);
void add_data(const MomentKernels& kernels, DataMoments& moments, Point at, int count, const float* weights,
              const float* data);

// Row y of the depth, less the prediction that `reference` names.
void load_row(const SearchTarget& target, int reference, int y, float* row);

inline Point centre_of(const Partition& partition) { return {partition.width() / 2, partition.height() / 2}; }

// The squared error that `polynomial` removes from data with these products.
double polynomial_gain(const ShapeMoments& shape, const Terms& products, const Polynomial& polynomial);

// About the slice's centre. That is too coarse for the quadric of a tiny region in a huge slice, which needs none.
void measure_moments(const Partition& partition, const SearchTarget& target, std::vector<RegionMoments>& moments);

struct FitEstimate {
    double cost;  // squared error + lambda * bits, without the bits that every region takes
    int reference;
};

FitEstimate estimate_fit(const RegionMoments& moments, int references, double lambda);

// Within 0.09, and the same on every machine.
inline float rough_log2(float value) {
    return static_cast<float>(std::bit_cast<std::int32_t>(value) - (127 << 23)) / (1 << 23);
}

}  // namespace segdepth

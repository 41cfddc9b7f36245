// SPDX-License-Identifier: LGPL-2.1-or-later
// Chooses a region's order and levels by rate and distortion.
#pragma once

#include <array>

#include "encoder/regions/moments.h"
#include "format/regions/surfaces/basis.h"
#include "format/regions/surfaces/surface_syntax.h"

namespace segdepth {

class SurfaceFitter {
public:
    // `weighted` is about the shape's origin, like the data given later.
    SurfaceFitter(const RegionShape& shape, const ShapeMoments& weighted, double step, double lambda);

    // Sets all of `surface` but its reference. Gives lambda * bits, less the squared error that it removes.
    double fit(const Terms& products, Surface& surface) const;
    // lambda * bits.
    [[nodiscard]] double price(const Surface& surface) const;
    [[nodiscard]] double gain(const Terms& products, const Polynomial& polynomial) const {
        return polynomial_gain(weighted_, products, polynomial);
    }
    // The products with the monomials of data that is exactly this polynomial.
    [[nodiscard]] Terms products_of(const Polynomial& polynomial) const;

private:
    [[nodiscard]] double level_price(const Surface& surface, int term, int level) const;
    double fit_order(const Terms& projected, Surface& surface) const;

    RegionShape shape_;
    ShapeMoments weighted_;
    Basis basis_;
    std::array<Terms, kTerms> gram_{};   // of the orthonormal polynomials under the weights: the identity without any
    std::array<Terms, kTerms> lower_{};  // its Cholesky factor
    double step_;
    double lambda_;
};

}  // namespace segdepth

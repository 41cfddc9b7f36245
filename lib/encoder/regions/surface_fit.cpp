// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/surface_fit.h"

#include <algorithm>
#include <cmath>

#include "format/regions/surfaces/quantiser.h"

namespace segdepth {
namespace {

// A fresh mean is coded against its neighbours', at much the same cost whatever it is.
constexpr double kFreshMeanBits = 6;

// Estimates of what the syntax spends on a level.
constexpr double kZeroLevelBits = 1.5;
constexpr double kUnitLevelBits = 2.8;
constexpr double kBitsForDoubling = 1.4;

// Well inside what the syntax holds.
constexpr double kLargestMean = 1 << 23;
constexpr double kLargestCoefficient = 1 << 28;

double level_bits(int level) {
    if (level == 0) return kZeroLevelBits;
    return kUnitLevelBits + kBitsForDoubling * rough_log2(static_cast<float>(std::abs(level)));
}

}  // namespace

SurfaceFitter::SurfaceFitter(const RegionShape& shape, const ShapeMoments& weighted, double step, double lambda)
    : shape_(shape), weighted_(weighted), basis_(shape.moments), step_(step), lambda_(lambda) {
    std::array<Terms, kTerms> half{};
    for (int i = 0; i < kTerms; ++i) {
        Terms row{};
        for (int j = 0; j < kTerms; ++j) row[j] = weighted.product(i, j);
        row = basis_.project(row);
        for (int j = 0; j < kTerms; ++j) half[j][i] = row[j];
    }
    for (int i = 0; i < kTerms; ++i) gram_[i] = basis_.project(half[i]);
    for (int i = 0; i < kTerms; ++i) {
        for (int j = 0; j <= i; ++j) {
            double rest = gram_[i][j];
            for (int k = 0; k < j; ++k) rest -= lower_[i][k] * lower_[j][k];
            // The ridge keeps a slope that the weights leave open from growing without bound. Where holes cover
            // most of a region, rounding can make a pivot negative; Eigen's LLT would stop there.
            lower_[i][j] = j < i ? rest / lower_[j][j]
                                 : std::sqrt(std::max(rest, 0.0) + (i == 0 ? 1e-12 : 1e-9 + 1e-7 * gram_[0][0]));
        }
    }
}

double SurfaceFitter::level_price(const Surface& surface, int term, int level) const {
    if (term == 0 && surface.reference == 0) return lambda_ * kFreshMeanBits;
    return basis_.has(term) ? lambda_ * level_bits(level) : 0;
}

double SurfaceFitter::price(const Surface& surface) const {
    double total = 0;
    for (int term = 0; term < kTermsOfOrder[surface.order]; ++term)
        total += level_price(surface, term, surface.levels[term]);
    return total;
}

// Quantises the last term first; each earlier one then makes up for the errors so far.
double SurfaceFitter::fit_order(const Terms& projected, Surface& surface) const {
    const int count = kTermsOfOrder[surface.order];
    Terms whitened{};
    double cost = 0;
    for (int i = 0; i < count; ++i) {
        double rest = projected[i];
        for (int k = 0; k < i; ++k) rest -= lower_[i][k] * whitened[k];
        whitened[i] = rest / lower_[i][i];
        cost -= whitened[i] * whitened[i];
    }
    Terms chosen{};
    surface.levels = {};
    for (int i = count - 1; i >= 0; --i) {
        double rest = whitened[i];
        for (int k = i + 1; k < count; ++k) rest -= lower_[k][i] * chosen[k];
        const double unit = i > 0 ? step_ : mean_step(step_, shape_.area(), surface.order) * std::sqrt(shape_.area());
        const auto price = [&](int level) {
            const double error = rest - level * unit * lower_[i][i];
            return error * error + level_price(surface, i, level);
        };
        const double most = i > 0 ? kLargestCoefficient : kLargestMean;
        const int nearest =
            basis_.has(i) ? static_cast<int>(std::floor(std::clamp(rest / (unit * lower_[i][i]), -most, most) + 0.5))
                          : 0;
        int& level = surface.levels[i];
        level = price(0) < price(nearest) ? 0 : nearest;
        const int smaller = nearest - (nearest > 0 ? 1 : nearest < 0 ? -1 : 0);
        if (price(smaller) < price(level)) level = smaller;
        chosen[i] = level * unit;
        cost += price(level);
    }
    return cost;
}

Terms SurfaceFitter::products_of(const Polynomial& polynomial) const {
    Terms products{};
    for (int i = 0; i < kTerms; ++i) {
        for (int j = 0; j < kTerms; ++j) products[i] += weighted_.product(i, j) * polynomial.terms[j];
    }
    return products;
}

double SurfaceFitter::fit(const Terms& products, Surface& surface) const {
    const Terms projected = basis_.project(products);
    double least = 0;
    Surface trial = surface;
    for (trial.order = 0; trial.order < 3; ++trial.order) {
        const double cost = fit_order(projected, trial);
        if (trial.order == 0 || cost < least) {
            least = cost;
            surface = trial;
        }
    }
    dequantise(shape_, basis_, step_, surface);
    return least;
}

}  // namespace segdepth

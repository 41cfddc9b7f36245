// SPDX-License-Identifier: LGPL-2.1-or-later
// The orthonormal polynomials of a region's shape (format 5.1 and 5.2).
// On them one quantiser step serves every coefficient of every region.
#pragma once

#include <array>
#include <vector>

#include "base/box.h"
#include "format/regions/contours/partition.h"

namespace segdepth {

// The monomials are 1, x, y, x^2, x y, y^2. A constant has the first, a plane three, a quadric all.
inline constexpr int kTerms = 6;
inline constexpr std::array<int, 3> kTermsOfOrder{1, 3, 6};
inline constexpr std::array<int, kTerms> kPowerOfX{0, 1, 0, 2, 1, 0};
inline constexpr std::array<int, kTerms> kPowerOfY{0, 0, 1, 0, 1, 2};
using Terms = std::array<double, kTerms>;

inline Terms monomials(double x, double y) { return {1, x, y, x * x, x * y, y * y}; }

struct Polynomial {
    Point origin;
    Terms terms{};

    [[nodiscard]] double at(double x, double y) const {
        x -= origin.x;
        y -= origin.y;
        return (terms[0] + y * (terms[2] + y * terms[5])) + x * ((terms[1] + y * terms[4]) + x * terms[3]);
    }
    // The same function, expanded about another origin.
    [[nodiscard]] Polynomial about(Point other) const {
        const double x = other.x - origin.x;
        const double y = other.y - origin.y;
        return {other,
                {at(other.x, other.y), terms[1] + 2 * x * terms[3] + y * terms[4],
                 terms[2] + x * terms[4] + 2 * y * terms[5], terms[3], terms[4], terms[5]}};
    }
};

// The sums of x^i y^j over a set of pixels, for i + j <= 4.
struct ShapeMoments {
    std::array<double, 15> sums{};

    static constexpr int index(int i, int j) { return (i + j) * (i + j + 1) / 2 + j; }
    [[nodiscard]] double of(int i, int j) const { return sums[index(i, j)]; }
    [[nodiscard]] double product(int term, int other) const {
        return of(kPowerOfX[term] + kPowerOfX[other], kPowerOfY[term] + kPowerOfY[other]);
    }
    // Adds pixels of row y, given the sums of their x^0 .. x^4.
    void add_row(const std::array<double, 5>& x, double y) {
        const double yy = y * y;
        const std::array<double, 15> row{x[0],
                                         x[1],
                                         x[0] * y,
                                         x[2],
                                         x[1] * y,
                                         x[0] * yy,
                                         x[3],
                                         x[2] * y,
                                         x[1] * yy,
                                         x[0] * (yy * y),
                                         x[4],
                                         x[3] * y,
                                         x[2] * yy,
                                         x[1] * (yy * y),
                                         x[0] * (yy * yy)};
        for (int i = 0; i < 15; ++i) sums[i] += row[i];
    }
    void add_run(int begin, int end, int y) {
        const double n = end - begin;
        const double mid = (begin + end - 1) * 0.5;
        const double mid2 = mid * mid;
        const double spread = (n * n - 1) / 12;
        add_row({n, n * mid, n * (mid2 + spread), n * mid * (mid2 + 3 * spread),
                 n * (mid2 * (mid2 + 6 * spread) + spread * (3 * (n * n) - 7) / 20)},
                y);
    }
};

// The Cholesky factor of the monomials' products. A term that the shape cannot tell from earlier ones is left out.
class Basis {
public:
    Basis() = default;
    explicit Basis(const ShapeMoments& moments);

    [[nodiscard]] bool has(int term) const { return factor_[row(term) + term] > 0; }
    // From the products of some data with the monomials, to its products with the orthonormal polynomials.
    [[nodiscard]] Terms project(const Terms& products) const;
    // From coefficients of the orthonormal polynomials to those of the monomials.
    [[nodiscard]] Terms expand(const Terms& coefficients) const;

private:
    static constexpr int row(int term) { return term * (term + 1) / 2; }
    std::array<double, kTerms*(kTerms + 1) / 2> factor_{};
};

struct RegionShape {
    Point origin;  // its first pixel; the moments are taken about it
    Box box;
    ShapeMoments moments;

    [[nodiscard]] double area() const { return moments.sums[0]; }
};

void measure_shapes(const Partition& partition, std::vector<RegionShape>& shapes);

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/surfaces/basis.h"

#include <cmath>

#include "format/regions/surfaces/quantiser.h"
#include "support/synthetic.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

TEST_LOOP(the_basis_is_orthonormal_on_any_shape, 30) {
    Random random(iteration);
    ShapeMoments moments;
    std::vector<Point> pixels;
    for (int y = 0, rows = random.between(1, 30); y < rows; ++y) {
        const int begin = random.between(-20, 0);
        const int end = random.between(1, 20);
        moments.add_run(begin, end, y);
        for (int x = begin; x < end; ++x) pixels.push_back({x, y});
    }
    const Basis basis(moments);
    const auto polynomial = [&](int term) {
        Terms unit{};
        unit[term] = 1;
        return Polynomial{{}, basis.expand(unit)};
    };
    for (int i = 0; i < kTerms; ++i) {
        for (int j = 0; j <= i; ++j) {
            double product = 0;
            for (const Point pixel : pixels)
                product += polynomial(i).at(pixel.x, pixel.y) * polynomial(j).at(pixel.x, pixel.y);
            REQUIRE(std::abs(product - (i == j && basis.has(i) ? 1 : 0)) < 1e-6);
        }
    }
}

TEST(a_row_has_no_terms_in_y) {
    ShapeMoments moments;
    moments.add_run(0, 9, 0);
    const Basis basis(moments);
    for (int term = 0; term < kTerms; ++term) REQUIRE(basis.has(term) == (kPowerOfY[term] == 0));
}

TEST(a_polynomial_keeps_its_values_about_another_origin) {
    const Polynomial polynomial{{3, -2}, {5, 0.5, -1, 0.25, 2, -0.125}};
    const Polynomial moved = polynomial.about({-7, 11});
    for (const Point at : {Point{0, 0}, {9, 4}, {-5, 30}}) REQUIRE(moved.at(at.x, at.y) == polynomial.at(at.x, at.y));
}

TEST(lambda_doubles_every_three_steps) {
    for (int qp = 0; qp + 3 <= 111; ++qp) REQUIRE(std::abs(lambda_of(qp + 3) / lambda_of(qp) - 2) < 1e-9);
}

}  // namespace
}  // namespace segdepth::test

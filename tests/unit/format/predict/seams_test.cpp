// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/seams.h"

#include "support/test.h"

namespace segdepth::test {
namespace {

DepthPlane mended_step(int upper, int lower, int invalid, int hole_row = -1) {
    PictureFormat format;
    format.invalid = invalid;
    DepthPlane picture(16, 32, static_cast<Sample>(lower));
    std::fill_n(picture.data(), 16 * 16, static_cast<Sample>(upper));
    if (hole_row >= 0) picture(8, hole_row) = static_cast<Sample>(invalid);
    mend_seam(format, 16, 40, picture.view());
    return picture;
}

TEST(a_small_step_is_spread_and_an_edge_stays) {
    const DepthPlane small = mended_step(100, 108, -1);
    REQUIRE(small(8, 0) == 100 && small(8, 15) == 104 && small(8, 16) == 104 && small(8, 31) == 108);
    const DepthPlane edge = mended_step(100, 140, -1);
    REQUIRE(edge(8, 15) == 100 && edge(8, 16) == 140);
}

TEST(mending_neither_fills_a_hole_nor_makes_one) {
    const DepthPlane picture = mended_step(100, 108, 103, 14);
    REQUIRE(picture(8, 14) == 103 && std::count(picture.data(), picture.data() + picture.area(), 103) == 1);
}

}  // namespace
}  // namespace segdepth::test

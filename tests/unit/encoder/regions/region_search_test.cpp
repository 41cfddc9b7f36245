// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/region_search.h"

#include "encoder/regions/edge_sharpness.h"
#include "format/regions/surfaces/quantiser.h"
#include "support/synthetic.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

int zigzag(int x, int half_period) { return std::abs(x % (2 * half_period) - half_period); }

// Wavy wires two pixels thick, each with three pixels in a third row. Those alone decide its curvature downwards, and
// its waves need bumps.
DepthPlane wires(int shift) {
    DepthPlane depth(256, 64);
    for (int y = 0; y < depth.height(); ++y) std::fill_n(depth.row(y), depth.width(), 20 + y / 4);
    for (int wire = 0; wire < 5; ++wire) {
        const int top = std::max(13 * wire, 1) + shift;
        for (int x = 0; x < depth.width(); ++x) {
            const int rows = x >= 40 * wire + 30 && x < 40 * wire + 33 ? 3 : 2;
            for (int row = 0; row < rows; ++row) {
                depth(x, top + row) = 120 + zigzag(x + 9 * wire, 23 + 4 * wire) + zigzag(x, 7) / 2 + 6 * wire * row;
            }
        }
    }
    return depth;
}

DepthPlane coded(const DepthPlane& depth, int qp, Preset preset) {
    SearchTarget target{depth.view(), {}, {}, {}, lambda_of(qp), step_of(qp)};
    RegionSearch search;
    RegionSlice slice;
    RegionHistory history;
    REQUIRE(search.search(target, preset, slice));
    slice.contours.clear();
    search.finish(target, history.models, preset, slice);
    RangeWriter writer;
    DepthPlane out(depth.width(), depth.height());
    RegionSyntax().code(writer, {qp, 255, {}, {}}, history, slice, out.view());
    return out;
}

TEST_LOOP(thin_regions_stay_near_their_depth_and_improve_with_the_qp, 8) {
    const DepthPlane depth = wires(iteration % 4);
    double finer_error = 0;
    for (const int qp : {16, 22, 28}) {
        const DepthPlane out = coded(depth, qp, iteration < 4 ? Preset::medium : Preset::slow);
        REQUIRE(largest_difference(depth.view(), out.view()) <= 16);
        const double error = mean_squared_error(depth.view(), out.view());
        REQUIRE(error > finer_error);
        finer_error = error;
    }
}

TEST(moved_moments_are_those_about_the_other_origin) {
    const Point shift{7, -5};
    const std::array<float, 6> data{3, 1, 4, 1, 5, 9};
    std::array<RegionMoments, 2> moments;
    for (int y = 0; y < 4; ++y) {
        for (int i = 0; i < 2; ++i) {
            const Point at = Point{y * y, y} - (i == 0 ? Point{} : shift);
            add_shape(moment_kernels(), moments[i].shape, at, 3 + y, data.data());
            add_data(moment_kernels(), moments[i].data[0], at, 3 + y, nullptr, data.data());
        }
    }
    REQUIRE(moved(moments[0].shape, shift).sums == moments[1].shape.sums);
    REQUIRE(moments[0].data[0].moved(shift).products == moments[1].data[0].products);
}

TEST(a_steep_surface_is_not_taken_for_soft_edges) {
    DepthPlane depth(400, 20);
    for (int y = 0; y < 20; ++y) {
        for (int x = 0; x < 400; ++x) depth(x, y) = 30 * std::clamp(x - 20, 0, 300) + (y % 6 < 3 ? 0 : 900);
    }
    REQUIRE(edge_kind(depth.view(), 40) == EdgeKind::hard);
}

TEST(a_ramp_hardens_into_a_step_and_a_long_slope_stays) {
    DepthPlane depth(90, 3);
    for (int y = 0; y < 3; ++y) {
        for (int x = 0; x < 90; ++x) depth(x, y) = 20 * std::clamp(x - 10, 0, 5) + 3 * std::max(x - 40, 0);
    }
    EdgeHardener hardener;
    const DepthView hard = hardener.harden(depth.view(), 40);
    for (int x = 0; x < 80; ++x) REQUIRE(hard(x, 1) == (x < 13 ? 0 : x < 30 ? 100 : depth(x, 1)));
}

}  // namespace
}  // namespace segdepth::test

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/region_search.h"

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
    search.finish(target, 255, history.models, preset, slice);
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

}  // namespace
}  // namespace segdepth::test

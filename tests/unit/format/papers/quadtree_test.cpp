// SPDX-License-Identifier: LGPL-2.1-or-later
#include <cmath>

#include "encoder/papers/quadtree/quadtree_encoder.h"
#include "support/scenes.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

using namespace methods;

double threshold(const MethodParameters& given, int qp) {
    Parameters parameters("quadtree", given);
    return QuadtreeEncoder(parameters).threshold(qp);
}

// A step at column 13, which cuts a block of 2x2 in two.
Scene step_scene(int right) {
    DepthPlane depth(32, 16, 60);
    for (int y = 0; y < 16; ++y) std::fill(&depth(13, y), &depth(31, y) + 1, right);
    return scene_of(depth);
}

}  // namespace

TEST(the_threshold_follows_the_exponential_rate_model) {
    ck_assert_double_eq_tol(threshold({{"rate", 0.1}}, 30), 30 * std::exp(-1.2), 1e-6);
    ck_assert_double_eq_tol(threshold({{"rate", 0.5}, {"a", 8}, {"b", -2}}, 30), 8 * std::exp(-1.0), 1e-6);
    ck_assert_double_eq_tol(threshold({}, 42), 30, 1e-6);
    ck_assert_double_eq_tol(threshold({}, 36), 15, 1e-6);
    ck_assert_double_eq(threshold({{"threshold", 7}}, 30), 7);
}

TEST(a_block_splits_only_if_its_range_exceeds_the_threshold) {
    const Scene scene = step_scene(70);
    ck_assert_int_eq(report_of(Method::quadtree, encode(scene, Method::quadtree, 30, {{"threshold", 10}})).regions, 1);
    // One block of 16, two of 8, four of 4, eight of 2, and the 32 pixels beside the step.
    ck_assert_int_eq(report_of(Method::quadtree, encode(scene, Method::quadtree, 30, {{"threshold", 9}})).regions, 47);
}

TEST(the_smallest_blocks_are_not_sent_but_take_their_closest_neighbours_value) {
    Scene scene = step_scene(200);
    const MethodParameters unfiltered{{"threshold", 5}, {"radius", 0}};
    const Bytes layer = encode(scene, Method::quadtree, 30, unfiltered);
    REQUIRE(decode(scene, Method::quadtree, layer) == scene.depth);
    std::swap(scene.depth(12, 5), scene.depth(13, 5));
    REQUIRE(encode(scene, Method::quadtree, 30, unfiltered) == layer);
}

TEST_LOOP(larger_blocks_hold_their_mean_and_only_small_ones_are_filtered, 3) {
    const Scene scene = synthetic_scene(iteration, 83, 61, 8 + 4 * iteration);
    const int qp = 32 + 24 * iteration;
    RegionExport regions;
    const DepthPlane flat =
        decode(scene, Method::quadtree, encode(scene, Method::quadtree, qp, {{"radius", 0}}), &regions);
    const DepthPlane filtered =
        decode(scene, Method::quadtree, encode(scene, Method::quadtree, qp, {{"sigma_depth", 10 << 4 * iteration}}));
    REQUIRE(filtered != flat);
    std::vector<double> errors(regions.surfaces.size());
    for (std::size_t i = 0; i < flat.area(); ++i) errors[regions.labels[i]] += flat[i] - scene.depth[i];
    for (std::size_t i = 0; i < flat.area(); ++i) {
        const int area = regions.surfaces[regions.labels[i]].area;
        REQUIRE(area == 1 || std::abs(errors[regions.labels[i]]) <= 0.5 * area);
        REQUIRE(area <= 16 || filtered[i] == flat[i]);
    }
}

}  // namespace segdepth::test

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/papers/hierarchy/hierarchy.h"

#include <cmath>

#include "encoder/papers/hierarchy/chain_search.h"
#include "encoder/papers/hierarchy/tree_search.h"
#include "support/cameras.h"
#include "support/scenes.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

using namespace methods;

// The cost of every cut of the tree below `node`.
std::vector<double> all_cuts(std::span<const Link> merges, std::span<const double> costs, double contour_cost,
                             int node) {
    std::vector<double> cuts{costs[node]};
    const int leaves = static_cast<int>(costs.size() - merges.size());
    if (node < leaves) return cuts;
    const Link& merge = merges[node - leaves];
    for (const double a : all_cuts(merges, costs, contour_cost, merge.a)) {
        for (const double b : all_cuts(merges, costs, contour_cost, merge.b))
            cuts.push_back(a + b + contour_cost * merge.weight);
    }
    return cuts;
}

// A slanted wall, and a slanted square before it, as each of these cameras sees them.
Scene two_planes(const std::vector<Camera>& cameras, int bit_depth) {
    const int views = static_cast<int>(cameras.size());
    DepthPlane depth(64, 48 * views);
    for (int y = 0; y < depth.height(); ++y) {
        const Camera& camera = cameras[y / 48];
        const Intrinsics& k = camera.intrinsics;
        for (int x = 0; x < 64; ++x) {
            const double down = (y % 48 - k.cy) / k.fy;
            const Vector3 ray =
                product(transposed(camera.rotation), Vector3{(x - k.cx - k.skew * down) / k.fx, down, 1});
            const auto reach = [&](const Vector3& normal, double distance) {
                return (distance - dot(normal, camera.position)) / dot(normal, ray);
            };
            double z = reach({0.2, -0.3, 1}, 3.2);
            if (std::abs(camera.position[0] + z * ray[0]) > 0.5 || std::abs(camera.position[1] + z * ray[1]) > 0.4)
                z = reach({-0.4, 0.1, 1}, 8);
            if (camera.world_z) z = camera.position[2] + z * ray[2];
            depth(x, y) = static_cast<Sample>(DepthScale(camera, bit_depth).sample(1 / z) + 0.5);
        }
    }
    Scene scene = scene_of(depth, bit_depth, views);
    scene.format.cameras = cameras;
    return scene;
}

}  // namespace

TEST_LOOP(the_cut_is_the_best_of_all_cuts, 200) {
    Random random(iteration);
    const int leaves = random.between(1, 14);
    std::vector<int> roots;
    std::vector<double> costs;
    std::vector<Link> merges;
    for (int leaf = 0; leaf < leaves; ++leaf) {
        roots.push_back(leaf);
        costs.push_back(random.between(0, 40));
    }
    const auto take = [&] {
        std::swap(roots[random.between(0, static_cast<int>(roots.size()) - 1)], roots.back());
        const int root = roots.back();
        roots.pop_back();
        return root;
    };
    while (roots.size() > 1) {
        const Link& merge = merges.emplace_back(Link{take(), take(), random.between(0, 10)});
        roots.push_back(static_cast<int>(costs.size()));
        costs.push_back(std::max(costs[merge.a] + costs[merge.b] + random.between(-30, 50), 0.0));
    }

    const std::vector<int> holders = optimal_cut(merges, costs, 1.5);
    double cost = 0;
    for (int node = 0; node <= roots[0]; ++node) {
        REQUIRE(node >= leaves || holders[node] >= 0);
        cost += holders[node] == node ? costs[node] : holders[node] < 0 ? 1.5 * merges[node - leaves].weight : 0;
    }
    const std::vector<double> cuts = all_cuts(merges, costs, 1.5, roots[0]);
    ck_assert_double_eq(cost, *std::min_element(cuts.begin(), cuts.end()));
}

TEST(ransac_ignores_the_outliers_that_tilt_least_squares) {
    std::vector<ScenePoint> points;
    for (int y = 0; y < 30; ++y) {
        for (int x = 0; x < 30; ++x) {
            points.push_back({static_cast<float>(x), static_cast<float>(y),
                              static_cast<float>(x > 24 ? 200 : 40 + 0.5 * x - 0.25 * y), 1});
        }
    }
    REQUIRE(close(fit_plane(points, {16, 2}), {0.5, -0.25, 40}, 0.01));
    REQUIRE(fit_plane(points, {0, 2})[0] > 3);
}

TEST(ransac_without_a_majority_falls_back_on_least_squares) {
    Random random(1);
    std::vector<ScenePoint> points;
    for (int y = 0; y < 20; ++y) {
        for (int x = 0; x < 20; ++x)
            points.push_back(
                {static_cast<float>(x), static_cast<float>(y), static_cast<float>(random.between(0, 200)), 1});
    }
    REQUIRE(close(fit_plane(points, {16, 1}), fit_plane(points, {0, 1})));
}

TEST_LOOP(any_partition_comes_back_from_chains_and_active_contours, 20) {
    Random random(iteration);
    const int width = random.between(1, 40);
    const int height = random.between(1, 30);
    const Scene scene = scene_of(noise_depth(random, width, height));
    const Segmentation colour = segment(scene.colour[0]);
    const Segmentation depth = segment(noise_depth(random, width, height).view());
    const Partition wanted =
        (iteration % 4 == 0 ? colour : depth).with_regions(1 + depth.seeds.regions() / random.between(8, 40));
    const int colour_regions = 1 + colour.seeds.regions() / 6;
    CrackMap wanted_cracks;
    CrackMap colour_cracks;
    wanted.draw(wanted_cracks);
    colour.with_regions(colour_regions).draw(colour_cracks);
    const Contours chains = trace_chains(wanted_cracks, colour_cracks);
    REQUIRE(iteration % 4 != 0 || chains.strokes.empty());

    RangeWriter writer;
    PartitionSyntax().code(writer, scene.colour[0], colour, {colour_regions, chains, &wanted});
    const Bytes bytes = writer.finish();
    RangeReader reader(bytes);
    LabelPlane read;
    LabelPlane written;
    PartitionSyntax().code(reader, scene.colour[0], colour, {}).paint(read);
    wanted.paint(written);
    REQUIRE(read == written);
}

// Inverse depth, world z and distances, between cameras that are turned against each other.
TEST_LOOP(later_views_skip_the_planes_of_the_first, 6) {
    Random random(iteration);
    std::vector<Camera> cameras{random_camera(random), random_camera(random), random_camera(random)};
    const bool distances = iteration % 3 == 2;
    for (Camera& camera : cameras) {
        camera.world_z = iteration % 3 == 1;
        if (distances) camera.meaning = {DepthKind::distance, 0.001, 0, 0};
    }
    const Scene scene = two_planes(cameras, distances ? 16 : 8);
    const MethodParameters parameters{{"angle_bits", 13}, {"distance_bits", 14}};
    const Bytes layer = encode(scene, Method::hierarchy, distances ? 40 : 24, parameters);
    ck_assert_int_eq(report_of(Method::hierarchy, layer).regions, 2);
    ck_assert_double_lt(error_of(scene, Method::hierarchy, layer), distances ? 4 : 0.5);

    RegionExport regions;
    decode(scene, Method::hierarchy, layer, &regions);
    REQUIRE(regions.surfaces.size() == 2 && regions.labels(0, 0) == regions.labels(0, 2 * 48));
}

TEST(a_region_that_the_reference_view_cannot_see_gets_its_own_plane) {
    DepthPlane depth(64, 96, 160);  // moves 10 pixels to the left
    for (int y = 60; y < 80; ++y) std::fill(&depth(58, y), &depth(63, y) + 1, 240);
    Scene scene = scene_of(depth, 8, 2);
    scene.format.cameras = rectified_cameras(scene.format);
    const Bytes layer = encode(scene, Method::hierarchy, 24);
    ck_assert_int_eq(report_of(Method::hierarchy, layer).regions, 2);
    REQUIRE(decode(scene, Method::hierarchy, layer) == depth);
}

TEST(the_hierarchy_is_built_in_the_reference_view) {
    // The first camera squeezes the second one's wall into less than half its pixels, which counts as occlusion.
    DepthPlane depth(16, 32, 160);
    std::fill_n(&depth(0, 16), 16 * 16, 162);
    Scene scene = scene_of(depth, 8, 2);
    scene.format.cameras = rectified_cameras(scene.format);
    scene.format.cameras[1].intrinsics.cx += 10;
    scene.format.cameras[0].intrinsics.fy = 40;
    const auto first_sample = [&](int reference) {
        const Bytes layer = encode(scene, Method::hierarchy, 36, {{"reference_view", reference}, {"distance_bits", 8}});
        return decode(scene, Method::hierarchy, layer)(8, 8);
    };
    REQUIRE(first_sample(1) == 161 && first_sample(0) == 160);
}

TEST(two_rows_of_unlike_depth_are_not_taken_for_one_plane) {
    DepthPlane depth(2000, 2, 204);
    std::fill_n(depth.row(1), 2000, 72);
    const Scene scene = scene_of(depth);
    REQUIRE(decode(scene, Method::hierarchy, encode(scene, Method::hierarchy, 24, {{"angle_bits", 8}})) == depth);
}

TEST(colour_contours_replace_chains) {
    Scene scene = synthetic_scene(6, 120, 90);
    const double guided = report_of(Method::hierarchy, encode(scene, Method::hierarchy, 38)).partition_bits;
    scene.colour[0].planes[0].assign(120, 90, 0);
    ck_assert_double_lt(2 * guided, report_of(Method::hierarchy, encode(scene, Method::hierarchy, 38)).partition_bits);
}

}  // namespace segdepth::test

// SPDX-License-Identifier: LGPL-2.1-or-later
#include <cmath>
#include <string>

#include "encoder/papers/merge/contrast_search.h"
#include "format/entropy/range_coder.h"
#include "format/papers/shared/merge_orders.h"
#include "format/papers/shared/region_graph.h"
#include "support/scenes.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

using namespace methods;

// R1 R2 R3
// R1 R4 R5   with 24 pixels each. R1, R2 and R4 are at one depth, and R3 and R5 at another.
Scene five_regions() {
    constexpr std::array<int, 5> kLuma{106, 100, 90, 112, 123};
    constexpr std::array<int, 5> kDepth{50, 51, 200, 54, 205};
    Scene scene = scene_of(DepthPlane(15, 8));
    for (int y = 0; y < 8; ++y) {
        for (int x = 0; x < 15; ++x) {
            const int region = x < 3 ? 0 : (x < 9 ? 1 : 2) + (y < 4 ? 0 : 2);
            scene.colour[0].planes[0](x, y) = static_cast<std::uint8_t>(kLuma[region]);
            scene.colour[0].planes[1](x, y) = region == 0 ? 148 : 128;
            scene.depth(x, y) = static_cast<Sample>(kDepth[region]);
        }
    }
    return scene;
}

std::string text_of(const MergeOrders& orders) {
    std::string text;
    for (const bool prevented : orders.prevented) text += prevented ? '1' : '0';
    return text;
}

// Equations 3 and 4 as they are written.
double plain_contrast(const Partition& partition, DepthView depth, int radius) {
    LabelPlane labels;
    partition.paint(labels);
    std::vector<double> sums(partition.regions());
    std::vector<double> areas(partition.regions());
    for (int y = 0; y < depth.height; ++y) {
        for (int x = 0; x < depth.width; ++x) {
            int most = 0;
            for (int v = y - radius; v <= y + radius; ++v) {
                for (int u = x - radius; u <= x + radius; ++u) {
                    if (depth.contains(u, v) && labels(u, v) == labels(x, y))
                        most = std::max(most, std::abs(depth(u, v) - depth(x, y)));
                }
            }
            sums[labels(x, y)] += most / 255.0;
            ++areas[labels(x, y)];
        }
    }
    double total = 0;
    for (int region = 0; region < partition.regions(); ++region) total += sums[region] / areas[region];
    return 1 - total / partition.regions();
}

}  // namespace

// Figures 4 and 5 of the paper.
TEST(the_five_region_example_gives_the_papers_orders) {
    const Scene scene = five_regions();
    const Partition initial = segment(scene.colour[0]).with_regions(5);
    const std::vector<Link> links = find_links(initial);

    const std::vector<Link> on_depth = RegionGraph(measure_means(initial, scene.depth.view()), links).merge_all();
    REQUIRE(on_depth[0].a == 0 && on_depth[0].b == 1);  // R1 and R2 make R6
    REQUIRE(on_depth[1].a == 3 && on_depth[1].b == 5);  // R4 and R6 make R7
    const std::vector<int> wanted = groups_after(5, std::span(on_depth).first(3));
    REQUIRE(wanted == std::vector{0, 0, 1, 0, 1});

    RangeWriter writer;
    REQUIRE(text_of(code_merge_orders(writer, measure_means(initial, scene.colour[0]), links, wanted)) == "110110110");
    const Bytes bytes = writer.finish();
    RangeReader reader(bytes);
    const MergeOrders read = code_merge_orders(reader, measure_means(initial, scene.colour[0]), links, {});
    REQUIRE(text_of(read) == "110110110" && read.groups == wanted);
}

TEST(the_five_region_example_ends_as_two_regions) {
    const Scene scene = five_regions();
    const Bytes layer = encode(scene, Method::merge, 10, {{"initial_regions", 5}, {"final_regions", 2}, {"order", 0}});
    const DepthPlane depth = decode(scene, Method::merge, layer);
    for (int y = 0; y < 8; ++y) {
        for (int x = 0; x < 15; ++x) REQUIRE(depth(x, y) == (x < 9 ? 52 : 203));
    }
}

TEST(the_cost_is_the_papers_equation_1) {
    // Means (10, 0, 0) and (14, 3, 0) lie 5 apart, and their union's a quarter of the way.
    ck_assert_double_eq_tol(merging_cost({3, {30, 0, 0}}, {1, {14, 3, 0}}), 3 * 1.25 + 1 * 3.75, 1e-12);
}

TEST_LOOP(each_merge_is_the_cheapest_of_all_pairs, 4) {
    Random random(iteration);
    const DepthPlane depth = noise_depth(random, 11, 9, 5);
    const Partition zones(depth.view());
    std::vector<RegionMean> means = measure_means(zones, depth.view());
    std::vector<Link> links = find_links(zones);
    const std::vector<Link> merges = RegionGraph(means, links).merge_all();
    ck_assert_int_eq(merges.size(), zones.regions() - 1);
    for (const Link& merge : merges) {
        const double cost = merging_cost(means[merge.a], means[merge.b]);
        const int made = static_cast<int>(means.size());
        bool neighbours = false;
        for (Link& link : links) {
            REQUIRE(merging_cost(means[link.a], means[link.b]) >= cost);
            neighbours = neighbours || (link.a == merge.a && link.b == merge.b);
            for (int* end : {&link.a, &link.b}) *end = *end == merge.a || *end == merge.b ? made : *end;
        }
        REQUIRE(neighbours);
        means.push_back(means[merge.a] + means[merge.b]);
        tidy_links(links, made + 1);
    }
}

TEST(a_large_picture_is_swept_down_to_seeds_that_keep_its_edges) {
    Random random(4);
    DepthPlane depth(160, 120);
    for (std::size_t i = 0; i < depth.area(); ++i)
        depth[i] = static_cast<Sample>((i % 160 < 57 ? 20 : 200) + random.between(0, 30));
    const Segmentation segmentation = segment(depth.view());
    REQUIRE(Partition(depth.view()).regions() > 2 * kMaxSeeds && segmentation.seeds.regions() <= kMaxSeeds);
    const Partition halves = segmentation.with_regions(2);
    for (int y = 0; y < 120; ++y) REQUIRE(halves.row(y).size() == 2 && halves.row(y)[0].end == 57);
}

TEST_LOOP(the_contrast_is_right_after_every_merge, 2) {
    const Scene scene = synthetic_scene(iteration, 24, 18);
    const Segmentation segmentation = segment(scene.colour[0]);
    const std::vector<double> contrast =
        contrast_along(segmentation.seeds, segmentation.merges, scene.depth.view(), 255, 1 + iteration);
    for (int regions = segmentation.seeds.regions(); regions > 0; --regions) {
        const double plain = plain_contrast(segmentation.with_regions(regions), scene.depth.view(), 1 + iteration);
        REQUIRE(std::abs(contrast[segmentation.seeds.regions() - regions] - plain) < 1e-9);
    }
}

TEST(merging_stops_before_the_contrast_falls_below_its_threshold) {
    const std::vector contrast{1.0, 0.995, 0.98, 0.992, 0.9};
    REQUIRE(merges_above(contrast, 0.99) == 1 && merges_above(contrast, 0.95) == 3 && merges_above(contrast, 0.5) == 4);
    // Only the last merge, which joins the two depths, brings a real step into a region.
    const MethodParameters thresholds{{"initial_contrast", 1}, {"final_contrast", 0.975}};
    ck_assert_int_eq(report_of(Method::merge, encode(five_regions(), Method::merge, 30, thresholds)).regions, 2);
}

TEST(a_quadric_is_one_region) {
    DepthPlane depth(50, 40);
    for (int y = 0; y < 40; ++y) {
        for (int x = 0; x < 50; ++x) depth(x, y) = static_cast<Sample>(3000 + 7 * x * x - 5 * x * y + 9 * y * y);
    }
    const Scene scene = scene_of(depth, 16);
    const Bytes layer = encode(scene, Method::merge, 24);
    ck_assert_int_eq(report_of(Method::merge, layer).regions, 1);
    ck_assert_int_le(largest_difference(decode(scene, Method::merge, layer).view(), depth.view()), 1);
}

}  // namespace segdepth::test

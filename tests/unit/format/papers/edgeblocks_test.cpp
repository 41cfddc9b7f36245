// SPDX-License-Identifier: LGPL-2.1-or-later
#include <cmath>

#include "format/papers/edgeblocks/edge_detection.h"
#include "format/papers/edgeblocks/index_list.h"
#include "support/scenes.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

using namespace methods;

int count_edges(const EdgeMap& edges, int left, int right) {
    int count = 0;
    for (int y = 0; y < edges.height(); ++y)
        count += static_cast<int>(std::count(edges.row(y) + left, edges.row(y) + right, 1));
    return count;
}

// Two depths on either side of a line with waves of this height, moved right by `shift`.
DepthPlane step(int shift, int waves) {
    DepthPlane depth(64, 128);
    for (int y = 0; y < 128; ++y) {
        for (int x = 0; x < 64; ++x) depth(x, y) = x - shift > 29 + waves * std::sin(y / 6.0) ? 200 : 40;
    }
    return depth;
}

// Of the blocks with an edge.
double share(const Bytes& layer, const char* mode) {
    const PictureReport report = report_of(Method::edgeblocks, layer);
    return extra(report, std::string("share_") + mode) / (1 - extra(report, "share_smooth"));
}

}  // namespace

TEST(surround_suppression_removes_texture_and_keeps_a_lone_edge) {
    Plane<int> picture(128, 48, 100);
    for (int y = 0; y < 48; ++y) {
        for (int x = 0; x < 128; ++x) picture(x, y) += x < 48 ? (x / 3 + y / 3) % 2 * 60 : x >= 100 ? 30 : 0;
    }
    const EdgeMap plain = detect_edges(picture, {1, 0, 5});
    const EdgeMap suppressed = detect_edges(picture, {1, 1.2, 5});
    REQUIRE(count_edges(plain, 0, 40) > 400 && count_edges(suppressed, 0, 40) < 20);
    REQUIRE(count_edges(suppressed, 60, 128) == 48 && count_edges(suppressed, 99, 100) == 48);
}

TEST(hysteresis_follows_a_fading_edge_but_starts_no_weak_one) {
    Plane<int> picture(40, 40, 0);
    for (int y = 0; y < 40; ++y) {
        for (int x = 10; x < 40; ++x) picture(x, y) = 40 - y / 2 + (x >= 30 ? 20 : 0);
    }
    const EdgeMap edges = detect_edges(picture, {1, 0, 12});
    REQUIRE(count_edges(edges, 0, 20) == 40 && count_edges(edges, 20, 40) == 0);
}

TEST(linking_closes_a_short_gap_and_leaves_a_long_one) {
    EdgeMap edges(40, 9, 0);
    for (int x = 0; x < 40; ++x) edges(x, 4) = (x >= 10 && x < 13) || (x >= 22 && x < 30) ? 0 : 1;
    link_edges(edges, 5);
    REQUIRE(count_edges(edges, 0, 22) == 22 && count_edges(edges, 22, 30) == 0);
}

TEST(index_lists_come_back_and_bad_ones_are_refused) {
    Bytes indices(3000);
    for (std::size_t i = 0; i < indices.size(); ++i) indices[i] = static_cast<std::uint8_t>(i / 5 % 8);
    Bytes deflated = deflate_indices(indices);
    REQUIRE(deflated.size() < 100 && inflate_indices(deflated, 3000) == indices);
    REQUIRE_FAULT(Fault::damaged, inflate_indices(deflated, 2999));
    deflated.pop_back();
    REQUIRE_FAULT(Fault::damaged, inflate_indices(deflated, 3000));
}

TEST(each_source_of_segments_is_used_where_it_is_right) {
    const auto coded = [](const DepthPlane& depth, const DepthPlane& colour, const DepthPlane& base) {
        Scene scene = scene_of(depth);
        for (std::size_t i = 0; i < depth.area(); ++i)
            scene.colour[0].planes[0][i] = static_cast<std::uint8_t>(colour[i]);
        scene.base = base;
        Bytes layer = encode(scene, Method::edgeblocks, 24, {{"least_error", 1}});
        ck_assert_double_lt(error_of(scene, Method::edgeblocks, layer), 2);
        return layer;
    };
    const DepthPlane blank(64, 128, 40);
    REQUIRE(share(coded(step(0, 0), step(0, 0), blank), "contour") > 0.99);
    REQUIRE(share(coded(step(0, 5), step(2, 5), blank), "displaced") > 0.7);
    REQUIRE(share(coded(step(0, 5), step(1, 3), blank), "corrected") > 0.1);
    REQUIRE(share(coded(step(0, 5), blank, step(1, 5)), "temporal") > 0.7);
    REQUIRE(share(coded(step(0, 0), blank, blank), "spatial") > 0.9);

    Random random(1);
    const Scene noise = scene_of(noise_depth(random, 32, 32));
    REQUIRE(share(encode(noise, Method::edgeblocks, 20), "listed") > 0.9);
}

}  // namespace segdepth::test

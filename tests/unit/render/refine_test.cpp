// SPDX-License-Identifier: LGPL-2.1-or-later
#include <cmath>
#include <set>

#include "format/predict/falloff.h"
#include "format/predict/multilateral.h"
#include "render/depth_values.h"
#include "render/refine/selection.h"
#include "support/synthetic.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

template <class T>
Plane<T> converted(const DepthPlane& samples) {
    Plane<T> plane(samples.width(), samples.height());
    std::copy_n(samples.data(), samples.area(), plane.data());
    return plane;
}

// Dark left of the column `edge`, and bright from there on.
ColourPicture two_tone(int width, int height, int edge) {
    ColourPicture colour;
    for (auto& plane : colour.planes) plane.assign(width, height, 128);
    for (std::size_t i = 0; i < colour.luma().area(); ++i) {
        colour.planes[0][i] = static_cast<int>(i) % width < edge ? 30 : 220;
    }
    return colour;
}

Plane<float> two_levels(int width, int height, int edge) {
    Plane<float> depth(width, height);
    for (std::size_t i = 0; i < depth.area(); ++i) depth[i] = static_cast<int>(i) % width < edge ? 10 : 90;
    return depth;
}

Plane<float> selected(const Plane<float>& depth, const ColourPicture& coarse, const ColourPicture& colour,
                      int threads = 1) {
    ThreadPool pool(threads);
    Plane<std::uint8_t> marks;
    Plane<float> out(colour.luma().width(), colour.luma().height());
    mark_near_edges(depth.view(), {2, 0}, 4, marks);
    select_depth(depth.view(), marks.view(), coarse, colour, {}, out.view(), pool);
    return out;
}

TEST(weights_are_rounded_powers_of_two) {
    for (int cost = 0; cost < kLastCost; ++cost) {
        REQUIRE(weight_of(cost) == std::lround(65536 * std::exp2(-cost / 16.0)));
    }
    REQUIRE(weight_of(kLastCost) == 0 && weight_of(10000) == 0);
}

TEST_LOOP(multilateral_follows_the_papers_formula, 3) {
    Random random(iteration);
    DepthPlane depth = synthetic_depth(random, 40, 30);
    add_noise(random, depth, 6, 8);
    add_holes(random, depth, 3);
    const auto luma = converted<std::uint8_t>(noise_depth(random, 40, 30, 4));
    const auto mask = converted<std::uint8_t>(noise_depth(random, 40, 30, 2));
    ThreadPool pool(1 + iteration);
    DepthPlane out(40, 30);
    multilateral_filter(depth.view(), luma.view(), mask.view(), {.invalid = 0}, out.view(), pool);
    for (int i = 0; i < 40 * 30; ++i) {
        const int x = i % 40;
        const int y = i / 40;
        double sum = 0;
        double total = 0;
        for (int tap = 0; tap < 49; ++tap) {
            const int u = x + tap % 7 - 3;
            const int v = y + tap / 7 - 3;
            if (!depth.contains(u, v) || depth(u, v) == 0) continue;
            const double weight = std::exp(-std::hypot(u - x, v - y) / 8 - std::abs(depth(u, v) - depth[i]) / 20.0 -
                                           std::abs(luma(u, v) - luma[i]) / 6.0);
            sum += weight * depth(u, v);
            total += weight;
        }
        REQUIRE(mask[i] == 0 || depth[i] == 0 ? out[i] == depth[i] : std::abs(out[i] - sum / total) < 0.7);
    }
}

TEST(selection_moves_an_edge_onto_the_colours) {
    const ColourPicture colour = two_tone(32, 12, 17);
    REQUIRE(selected(two_levels(32, 12, 16), colour, colour) == two_levels(32, 12, 17));
    REQUIRE(selected(two_levels(8, 3, 4), two_tone(8, 3, 4), colour) == two_levels(32, 12, 17));
}

TEST_LOOP(selection_invents_no_depth_and_keeps_holes, 4) {
    Random random(iteration);
    Plane<float> depth = converted<float>(noise_depth(random, 21, 17, 16));
    for (int i = 0; i < 30; ++i) depth[random.between(0, 21 * 17 - 1)] = kNoDepth;
    const std::set<float> known(depth.data(), depth.data() + depth.area());
    const Plane<float> out = selected(depth, two_tone(21, 17, 9), two_tone(42, 34, 19));
    for (int i = 0; i < 42 * 34; ++i) {
        REQUIRE(known.contains(out[i]) && (out[i] == kNoDepth) == (depth(i % 42 / 2, i / 42 / 2) == kNoDepth));
    }
    REQUIRE(out == selected(depth, two_tone(21, 17, 9), two_tone(42, 34, 19), 3));
}

TEST(only_samples_near_an_edge_are_marked) {
    Plane<float> depth = two_levels(20, 5, 10);
    depth(2, 2) = kNoDepth;
    Plane<std::uint8_t> marks;
    mark_near_edges(depth.view(), {2, 0}, 3, marks);
    for (int i = 0; i < 100; ++i) REQUIRE((marks[i] != 0) == (i % 20 >= 7 && i % 20 <= 12));
}

TEST_LOOP(a_shadow_is_filled_from_the_background, 2) {
    const bool larger_is_farther = iteration != 0;
    Plane<float> depth = two_levels(20, 9, 10);
    for (int y = 0; y < 9; ++y) depth(9, y) = depth(10, y) = kNoDepth;
    ThreadPool pool;
    HoleRays rays;
    fill_depth(depth.view(), two_tone(20, 9, 0), larger_is_farther, rays, pool);
    REQUIRE(depth == two_levels(20, 9, larger_is_farther ? 9 : 11));
}

TEST_LOOP(rays_find_the_first_known_pixel, 6) {
    Random random(iteration);
    Plane<float> depth(23, 14, kNoDepth);
    for (int i = 0; i <= iteration * 20; ++i) depth[random.between(0, 23 * 14 - 1)] = 1;
    const Plane<float> before = depth;
    ThreadPool pool(2);
    Plane<int> found(23, 14 * HoleRays::kCount);
    HoleRays().fill(depth.view(), pool, [&](int x, int y, std::span<const Donor> donors) {
        for (const Donor& donor : donors) {
            if (before(donor.x, donor.y) == 1) {
                found(x, y * HoleRays::kCount + donor.direction) = 1 + donor.y * 23 + donor.x;
            }
        }
        depth(x, y) = 2;
    });
    for (int i = 0; i < 23 * 14; ++i) {
        REQUIRE(depth[i] == (before[i] == 1 ? 1 : 2));
        for (int direction = 0; before[i] != 1 && direction < HoleRays::kCount; ++direction) {
            const auto [dx, dy] = HoleRays::kDirections[direction];
            int x = i % 23;
            int y = i / 23;
            for (; before.contains(x, y) && before(x, y) != 1; x += dx) y += dy;
            REQUIRE(found(i % 23, i / 23 * HoleRays::kCount + direction) ==
                    (before.contains(x, y) ? 1 + y * 23 + x : 0));
        }
    }
}

}  // namespace
}  // namespace segdepth::test

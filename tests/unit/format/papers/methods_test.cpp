// SPDX-License-Identifier: LGPL-2.1-or-later
// What all five methods have in common.
#include <cmath>

#include "support/scenes.h"
#include "support/test.h"

namespace segdepth::test {

TEST_LOOP(size_and_quality_follow_the_qp, 5) {
    const Method method = kMethods[iteration];
    const Scene scene = synthetic_scene(3, 131, 93);
    std::size_t larger = SIZE_MAX;
    double smaller_error = 0;
    for (const int qp : {26, 36, 46, 56}) {
        const Bytes layer = encode(scene, method, qp);
        const double error = error_of(scene, method, layer);
        REQUIRE(layer.size() < larger && error > smaller_error);
        REQUIRE(qp > 26 || error < 10);
        larger = layer.size();
        smaller_error = error;
    }
}

TEST_LOOP(any_size_and_bit_depth_comes_back_close, 5 * 6) {
    constexpr std::array<std::array<int, 4>, 6> kShapes{
        {{1, 1, 8, 1}, {1, 37, 8, 2}, {41, 1, 16, 1}, {2, 3, 10, 3}, {67, 45, 16, 1}, {33, 35, 12, 3}}};
    const Method method = kMethods[iteration % 5];
    const auto [width, height, bit_depth, views] = kShapes[iteration / 5];
    const Scene scene = synthetic_scene(iteration, width, height, bit_depth, views);
    const double scale = 1 << (bit_depth - 8);
    const double error = std::sqrt(error_of(scene, method, encode(scene, method, 16 + 6 * (bit_depth - 8)))) / scale;
    // The quadtree never sends single pixels, and these pictures have many at their edges.
    ck_assert_double_lt(error, method == Method::quadtree ? 48 : 2.5);
}

TEST_LOOP(noise_and_flat_pictures_round_trip_at_the_extreme_qps, 5 * 2) {
    const Method method = kMethods[iteration % 5];
    const int qp = iteration < 5 ? 0 : kMaxQp;
    Random random(iteration);
    const Scene noise = scene_of(noise_depth(random, 23, 19, 16), 16);
    const double error = error_of(noise, method, encode(noise, method, qp));
    REQUIRE(qp > 0 || error < mean_squared_error(noise.depth.view(), noise.base.view()));
    for (const Sample value : {0, 255}) {
        const Scene flat = scene_of(DepthPlane(40, 24, value));
        const Bytes layer = encode(flat, method, std::min(qp, 20));
        REQUIRE(decode(flat, method, layer) == flat.depth && layer.size() < 48);
    }
}

TEST_LOOP(threads_change_nothing, 5) {
    const Method method = kMethods[iteration];
    Scene scene = synthetic_scene(5, 64, 48, 8, 3);
    scene.format.cameras = rectified_cameras(scene.format);
    const Bytes layer = encode(scene, method, 30);
    REQUIRE(encode(scene, method, 30, {}, 3) == layer);
    REQUIRE(decode(scene, method, layer, nullptr, 3) == decode(scene, method, layer));
    ck_assert_double_lt(error_of(scene, method, layer), 60);
}

TEST_LOOP(reports_and_exported_regions_agree, 5) {
    const Method method = kMethods[iteration];
    const Scene scene = synthetic_scene(7, 70, 50);
    const Bytes layer = encode(scene, method, 28);
    const PictureReport report = report_of(method, layer);
    const double bits = report.partition_bits + report.surface_bits + report.residual_bits;
    REQUIRE(report.method == method && report.qp == 28);
    REQUIRE(bits < 8.0 * layer.size() && bits > 8.0 * layer.size() - 8 * 40);

    RegionExport regions;
    const DepthPlane depth = decode(scene, method, layer, &regions);
    ck_assert_int_eq(regions.surfaces.size(), report.regions);
    double error = 0;
    for (int y = 0; y < depth.height(); ++y) {
        for (int x = 0; x < depth.width(); ++x) {
            const auto& c = regions.surfaces.at(regions.labels(x, y)).coefficients;
            error += std::abs(c[0] + c[1] * x + c[2] * y + c[3] * x * x + c[4] * x * y + c[5] * y * y - depth(x, y));
        }
    }
    ck_assert_double_lt(error / depth.area(), method == Method::merge || method == Method::hierarchy ? 0.5 : 12);
}

TEST_LOOP(damaged_layers_give_an_error_or_valid_samples, 5) {
    const Method method = kMethods[iteration];
    Scene scene = synthetic_scene(9, 37, 21, 10, 2);
    scene.format.cameras = rectified_cameras(scene.format);
    const Bytes good = encode(scene, method, 36);
    Random random(iteration);
    int refused = 0;
    for (int trial = 0; trial < 300; ++trial) {
        Bytes layer = good;
        const int at = random.between(0, static_cast<int>(layer.size()) - 1);
        layer[at] = static_cast<std::uint8_t>(random.next());
        if (trial % 8 == 0) layer.resize(at);
        try {
            const DepthPlane depth = decode(scene, method, layer);
            REQUIRE(*std::max_element(depth.data(), depth.data() + depth.area()) <= scene.format.max_value());
        } catch (const Error& error) {
            REQUIRE(error.fault() == Fault::damaged);
            ++refused;
        }
    }
    REQUIRE(refused > 0);
}

TEST(every_parameter_changes_the_picture_or_its_bytes) {
    const std::array<MethodParameters, 5> parameters{{
        {{"initial_regions", 9},
         {"final_regions", 2},
         {"initial_contrast", 0.9},
         {"final_contrast", 0.9},
         {"order", 0},
         {"coefficient_bits", 3}},
        {{"colour_regions", 3},
         {"depth_regions", 1},
         {"contour_bits", 40},
         {"plane_bits", 900},
         {"ransac_iterations", 0},
         {"ransac_tolerance", 0.2},
         {"angle_bits", 2},
         {"distance_bits", 2}},
        {{"threshold", 90},
         {"rate", 0.01},
         {"a", 200},
         {"b", -1},
         {"min_block", 4},
         {"max_block", 4},
         {"filter_block", 16},
         {"radius", 0},
         {"sigma_space", 0.5},
         {"sigma_depth", 100},
         {"sigma_luma", 100}},
        {{"segments", 2}, {"objects", 7}, {"layers", 6}, {"lambda", 0}, {"blend", 0}},
        {{"segments", 3},
         {"block", 16},
         {"sigma", 3},
         {"alpha", 16},
         {"contour_threshold", 200},
         {"link_radius", 0},
         {"displacement", 0},
         {"least_error", 1},
         {"edge_step", 250}},
    }};
    Scene scene = synthetic_scene(2, 96, 64, 8, 2);
    scene.format.cameras = rectified_cameras(scene.format);
    for (int y = 0; y < 64; ++y) {
        for (int x = 0; x < 96; ++x)
            scene.colour[1].planes[0](x, y) = static_cast<std::uint8_t>(x / 7 * 40 + y / 9 * 70);
    }
    for (std::size_t i = 0; i < kMethods.size(); ++i) {
        const Bytes usual = encode(scene, kMethods[i], 26);
        const DepthPlane picture = decode(scene, kMethods[i], usual);
        for (const auto& parameter : parameters[i]) {
            const Bytes layer = encode(scene, kMethods[i], 26, {parameter});
            const bool only_bytes = kMethods[i] == Method::edgeblocks || parameter.first == "blend";
            const bool changed = decode(scene, kMethods[i], layer) != picture || (only_bytes && layer != usual);
            ck_assert_msg(changed, "%s has no effect", parameter.first.c_str());
        }
    }
}

TEST(bad_parameters_are_refused) {
    const Scene scene = synthetic_scene(1, 8, 8);
    for (const Method method : kMethods)
        REQUIRE_FAULT(Fault::invalid_argument, encode(scene, method, 30, {{"nothing", 1}}));
    REQUIRE_FAULT(Fault::invalid_argument, encode(scene, Method::merge, 30, {{"order", 3}}));
    REQUIRE_FAULT(Fault::invalid_argument, encode(scene, Method::merge, 30, {{"order", 1.5}}));
    REQUIRE_FAULT(Fault::invalid_argument, encode(scene, Method::merge, 30, {{"final_contrast", std::nan("")}}));
    REQUIRE_FAULT(Fault::invalid_argument,
                  encode(scene, Method::merge, 30, {{"final_contrast", 0.9}, {"final_regions", 4}}));
    REQUIRE_FAULT(Fault::invalid_argument, encode(scene, Method::hierarchy, 30, {{"reference_view", 1}}));
    REQUIRE_FAULT(Fault::invalid_argument, encode(scene, Method::quadtree, 30, {{"min_block", 8}, {"max_block", 8}}));
    REQUIRE_FAULT(Fault::invalid_argument, encode(scene, Method::edgeblocks, 30, {{"block", 12}}));
}

}  // namespace segdepth::test

// SPDX-License-Identifier: LGPL-2.1-or-later
#include <cmath>

#include "encoder/papers/shared/class_search.h"
#include "encoder/papers/shared/transform_search.h"
#include "encoder/papers/silhouettes/intra_search.h"
#include "encoder/papers/silhouettes/segment_search.h"
#include "format/papers/silhouettes/intra_picture.h"
#include "format/papers/silhouettes/masks.h"
#include "support/scenes.h"
#include "support/test.h"

namespace segdepth::test {

using namespace methods;

TEST(oversegmentation_finds_about_as_many_regions_as_asked) {
    Random random(2);
    DepthPlane depth = synthetic_depth(random, 200, 150);
    add_noise(random, depth, 2, 8);
    for (const int wanted : {30, 100})
        ck_assert_int_le(std::abs(oversegment(depth.view(), wanted).regions() - wanted), wanted / 4);
}

TEST(classes_settle_on_the_clusters_and_none_is_empty) {
    Plane<int> values(8, 1);
    std::copy_n(std::array{-20, -18, 0, 2, 4, 90, 92, 94}.begin(), 8, values.data());
    REQUIRE(classify(values, 2).levels == std::vector{-6, 92});
    const Classes many = classify(values, 6);
    REQUIRE(many.levels == std::vector{-19, 2, 92} && many.map[1] == 0 && many.map[2] == 1 && many.map[7] == 2);
    REQUIRE(classify(Plane<int>(3, 3, 7), 4).levels == std::vector{7});
}

TEST_LOOP(masks_come_back_exactly, 6) {
    Random random(iteration);
    const int classes = 1 + 3 * iteration;
    Plane<std::uint8_t> map(1 + 9 * iteration, 23);
    for (std::size_t i = 0; i < map.area(); ++i)
        map[i] = i > 0 && random.chance(0.7) ? map[i - 1] : random.between(0, classes - 1);
    RangeWriter writer;
    code_masks(writer, classes, map);
    const Bytes bytes = writer.finish();
    RangeReader reader(bytes);
    Plane<std::uint8_t> read(map.width(), map.height(), 99);
    code_masks(reader, classes, read);
    REQUIRE(read == map);
}

TEST(a_plain_silhouette_costs_a_few_bytes) {
    Plane<std::uint8_t> map(512, 512, 0);
    for (int y = 100; y < 400; ++y) std::fill_n(&map(100, y), 300, 1);
    RangeWriter writer;
    code_masks(writer, 2, map);
    ck_assert_int_lt(writer.finish().size(), 20);
}

TEST_LOOP(the_transform_inverts_and_predicts_its_error, kBlockSizes) {
    Random random(iteration);
    const int size = kMinBlock << iteration;
    Tile source{};
    for (int i = 0; i < size * size; ++i) source[i] = random.between(-60000, 60000);
    for (const double step : {0.1, 5000.0}) {
        Tile tile{};
        Levels levels;
        const double error = choose_levels(source, tile, size, step, 0, levels);
        add_residual(levels, size, step, -99999, 99999, tile);
        REQUIRE(step < 1 ? tile == source : std::abs(squared_error(source, tile, size * size) / error - 1) < 0.01);
    }
}

TEST(the_slope_mode_continues_a_plane) {
    Plane<int> picture(32, 32);
    for (std::size_t i = 0; i < picture.area(); ++i)
        picture[i] = static_cast<int>(3 * (i % 32)) - static_cast<int>(7 * (i / 32));
    Tile predicted{};
    Tile actual{};
    predict_block(picture, {8, 16, 16}, kSlope, predicted);
    load_block(picture, {8, 16, 16}, actual);
    REQUIRE(predicted == actual);
}

TEST(the_residual_decodes_to_what_its_encoder_saw) {
    const Scene scene = synthetic_scene(4, 75, 41);
    Plane<int> source = padded(scene.depth.view(), 1);
    for (std::size_t i = 0; i < source.area(); ++i) source[i] -= 120;
    const CodedIntraPicture coded = write_intra_picture(source, 255, 28);
    const IntraPicture read = read_intra_picture(coded.bytes, 75, 41, 255, 28);
    double error = 0;
    for (int y = 0; y < 41; ++y) {
        for (int x = 0; x < 75; ++x) error += std::pow(source(x, y) - read.samples()(x, y), 2);
    }
    REQUIRE(error == coded.squared_error && error < 12.0 * source.area());
}

TEST_LOOP(quality_and_size_rise_with_each_layer_kept, 3) {
    const Scene scene = synthetic_scene(iteration, 90, 70);
    const Bytes whole = encode(scene, Method::silhouettes, 10, {{"objects", 2}, {"layers", 5}});
    double error = mean_squared_error(scene.depth.view(), scene.base.view());
    std::size_t size = 0;
    for (int keep = 1; keep <= 5; ++keep) {
        const Bytes kept = drop_method_layers(Method::silhouettes, whole, keep);
        REQUIRE(extra(report_of(Method::silhouettes, kept), "layers") == keep);
        REQUIRE(kept.size() > size && error_of(scene, Method::silhouettes, kept) < error);
        REQUIRE(drop_method_layers(Method::silhouettes, kept, 1) == drop_method_layers(Method::silhouettes, whole, 1));
        size = kept.size();
        error = error_of(scene, Method::silhouettes, kept);
    }
    REQUIRE(drop_method_layers(Method::silhouettes, whole, 9) == whole);
}

TEST(without_blending_the_first_layer_is_one_level_for_each_object) {
    const Scene scene = synthetic_scene(1, 90, 70);
    const Bytes whole = encode(scene, Method::silhouettes, 30, {{"objects", 2}, {"blend", 0}});
    const DepthPlane first = decode(scene, Method::silhouettes, drop_method_layers(Method::silhouettes, whole, 1));
    const auto [far, near] = std::minmax_element(first.data(), first.data() + first.area());
    for (std::size_t i = 0; i < first.area(); ++i) REQUIRE(first[i] == *far || first[i] == *near);
    REQUIRE(*far < *near);
}

TEST(the_papers_lagrangian_takes_more_layers_as_lambda_falls) {
    const Scene scene = synthetic_scene(1, 90, 70);
    const auto layers = [&](double lambda) {
        return extra(report_of(Method::silhouettes,
                               encode(scene, Method::silhouettes, 30, {{"objects", 2}, {"lambda", lambda}})),
                     "layers");
    };
    REQUIRE(layers(100) == 2 && layers(5e-3) > 2 && layers(5e-5) > layers(5e-3));
}

}  // namespace segdepth::test

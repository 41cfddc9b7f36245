// SPDX-License-Identifier: LGPL-2.1-or-later
#include "decoder/guided_layer.h"
#include "encoder/control/refinement_search.h"
#include "support/fields.h"
#include "support/kernels.h"
#include "support/scenes.h"

namespace segdepth::test {
namespace {

DepthPlane refined(const Scene& scene, const DepthPlane& decoded, const Refinement& refinement, int threads = 1) {
    ThreadPool pool(threads);
    RefinementFilter filter(pool);
    DepthPlane depth = decoded;
    refine_picture(scene.format, refinement, scene.colour, filter, depth.view());
    return depth;
}

RefinementChoice chosen(const Scene& scene, const DepthPlane& decoded, int qp, DepthPlane& out,
                        const std::optional<Refinement>& last = {}) {
    ThreadPool pool(1);
    return RefinementSearch(scene.format, pool)
        .search({scene.depth.view(), decoded.view(), scene.colour, qp, last}, out);
}

// A disc in front of a slope.
DepthPlane disc_at(int centre) {
    DepthPlane depth(100, 90);
    for (int y = 0; y < depth.height(); ++y) {
        for (int x = 0; x < depth.width(); ++x)
            depth(x, y) = (x - centre) * (x - centre) + (y - 45) * (y - 45) < 900 ? 200 : 40 + y / 8;
    }
    return depth;
}

TEST(the_kernels_match_their_plain_twins) {
    require_plain_results(refinement_kernels, kPlainRefinementKernels, [](const RefinementKernels& kernels) {
        Random random(1);
        std::vector<float> results;
        for (const double height : {0.5, 30.0, 65535.0}) {
            const Field depth = random_field(random, 40, 20, 0, height);
            const std::array colour{random_field(random, 40, 20, 0, 255), random_field(random, 40, 20, 100, 110),
                                    random_field(random, 40, 20, 0, 40)};
            TapOffsets taps{};
            for (std::ptrdiff_t& tap : taps) tap = random.between(-6, 6) * depth.stride() + random.between(-6, 6);
            const auto at = [](const Field& field) { return field.row(9) + 7; };
            RefinementInputs inputs{};
            kernels.measure({at(depth), {at(colour[0]), at(colour[1]), at(colour[2])}}, taps, 40, inputs);
            std::array<RefinementLanes, 3> out{};
            kernels.forward(trained_refinement()[0][0], inputs, {out[0].data(), out[1].data()});
            for (float& value : out[2]) value = static_cast<float>(random.uniform(0, height));
            kernels.snap(at(depth), taps, out[2].data());
            for (const RefinementLanes& lanes : inputs.values)
                results.insert(results.end(), lanes.begin(), lanes.end());
            for (const RefinementLanes& lanes : out) results.insert(results.end(), lanes.begin(), lanes.end());
            for (int count = 1; count <= kRefinementGroup; ++count)
                results.push_back(kernels.bends(at(depth), depth.stride(), count, static_cast<float>(height)) ? 1 : 0);
        }
        return results;
    });
}

TEST(a_soft_edge_moves_onto_the_colour) {
    const Scene scene = scene_of(soft_depth(3, 120, 100));
    const DepthPlane decoded = soft_depth(3, 120, 100, 3);
    DepthPlane out;
    const RefinementChoice choice = chosen(scene, decoded, 44, out);
    REQUIRE(!choice.refinement.hard_edges && choice.saving > 0);
    ck_assert_double_lt(mean_squared_error(scene.depth.view(), out.view()),
                        0.9 * mean_squared_error(scene.depth.view(), decoded.view()));
    REQUIRE(refined(scene, decoded, choice.refinement, 3) == out);

    // The same settings come for nothing the second time.
    const RefinementChoice again = chosen(scene, decoded, 44, out, choice.refinement);
    REQUIRE(again.refinement == choice.refinement);
    ck_assert_double_eq_tol(again.saving, choice.saving + 8 * kRefinementBytes, 1e-6);
}

TEST(a_hard_edge_moves_and_stays_hard) {
    const Scene scene = scene_of(disc_at(50));
    const DepthPlane decoded = disc_at(51);
    DepthPlane out;
    REQUIRE(chosen(scene, decoded, 54, out).refinement.hard_edges);
    ck_assert_double_lt(mean_squared_error(scene.depth.view(), out.view()),
                        0.8 * mean_squared_error(scene.depth.view(), decoded.view()));
    for (std::size_t i = 0; i < out.area(); ++i) REQUIRE(out[i] < 60 || out[i] > 190);
}

TEST_LOOP(any_settings_keep_the_holes_and_the_range_at_any_size, 40) {
    Random random(iteration);
    const int bits = iteration % 2 == 0 ? 8 : 16;
    Scene scene = synthetic_scene(iteration, random.between(1, 50), random.between(1, 40), bits, 1 + iteration % 3);
    scene.format.invalid = iteration % 4 < 2 ? 0 : scene.format.max_value();
    for (std::size_t i = 0; i < scene.depth.area(); ++i) {
        if (random.chance(0.1)) scene.depth[i] = static_cast<Sample>(scene.format.invalid);
    }
    Bytes settings(kRefinementBytes);
    for (std::uint8_t& byte : settings) byte = static_cast<std::uint8_t>(random.between(0, 255));
    settings[0] &= 0xef;  // keeps the QP in range
    ByteReader reader(settings);
    const Refinement refinement = read_refinement(reader);
    Bytes written;
    write_refinement(written, refinement);
    REQUIRE(written == settings);

    const DepthPlane out = refined(scene, scene.depth, refinement);
    REQUIRE(refined(scene, scene.depth, refinement, 4) == out);
    for (std::size_t i = 0; i < out.area(); ++i) {
        REQUIRE(out[i] <= scene.format.max_value());
        REQUIRE((out[i] == scene.format.invalid) == (scene.depth[i] == scene.format.invalid));
    }
}

}  // namespace
}  // namespace segdepth::test

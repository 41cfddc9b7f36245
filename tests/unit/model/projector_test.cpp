// SPDX-License-Identifier: LGPL-2.1-or-later
#include "model/projector.h"

#include "model/portable_angles.h"
#include "model/view_transfer.h"
#include "support/cameras.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

constexpr std::array<Lens, 6> kLenses{{
    {},
    {LensModel::brown_conrady, {-0.37, 0.2, 0.002, -0.001, -0.07}},
    {LensModel::brown_conrady, {0.3, 0.1}},
    {LensModel::brown_conrady, {5.5, 3.6, 0.0001, -0.0001, 0.18, 5.8, 5.4, 0.97}},
    {LensModel::fisheye, {-0.02, 0.05, -0.04, 0.007}},
    {LensModel::equirectangular, {}},
}};

// Column, row and depth by the textbook's formulas.
Vector3 seen_through_lens(const Camera& camera, const Vector3& world) {
    const auto [x, y, z] = product(camera.rotation, difference(world, camera.position));
    const auto [c0, c1, c2, c3, c4, c5, c6, c7] = camera.lens.coefficients;
    const double a = x / z;
    const double b = y / z;
    const double r = std::hypot(a, b);
    const auto series = [](double t, double k1, double k2, double k3, double k4) {
        return 1 + k1 * std::pow(t, 2) + k2 * std::pow(t, 4) + k3 * std::pow(t, 6) + k4 * std::pow(t, 8);
    };
    const double radial = series(r, c0, c1, c4, 0) / series(r, c5, c6, c7, 0);
    Vector3 seen{a * radial + 2 * c2 * a * b + c3 * (r * r + 2 * a * a),
                 b * radial + c2 * (r * r + 2 * b * b) + 2 * c3 * a * b, z};
    if (camera.lens.model == LensModel::fisheye) {
        const double angle = std::atan(r) * series(std::atan(r), c0, c1, c2, c3);
        seen = {a * angle / r, b * angle / r, z};
    } else if (camera.lens.model == LensModel::equirectangular) {
        seen = {std::atan2(x, z), std::asin(y / std::hypot(x, y, z)), std::hypot(x, y, z)};
    }
    const Intrinsics& k = camera.intrinsics;
    return {k.fx * seen[0] + k.skew * seen[1] + k.cx, k.fy * seen[1] + k.cy, seen[2]};
}

TEST(portable_angles_agree_with_libm) {
    for (int i = -700; i <= 700; ++i) {
        const double angle = i / 100.0;
        const SineCosine turn = portable_sine_cosine(angle);
        REQUIRE(std::abs(turn.sine - std::sin(angle)) < 1e-13 && std::abs(turn.cosine - std::cos(angle)) < 1e-13);
        REQUIRE(std::abs(portable_atan2(turn.sine, turn.cosine) - std::atan2(turn.sine, turn.cosine)) < 1e-13);
    }
}

TEST_LOOP(points_go_to_the_textbooks_pixels_and_back, kLenses.size()) {
    Random random(iteration);
    Camera camera;
    camera.intrinsics = {500, 510, 320, 240, 0.5};
    camera.lens = kLenses[iteration];
    const Projector projector(camera);
    const double spread = iteration == 1 ? 0.7 : 1.6;
    for (int i = 0; i < 500; ++i) {
        const double z = iteration == 5 && i % 2 == 0 ? -2 : 2;
        const Vector3 point{z * random.uniform(-spread, spread), z * random.uniform(-spread, spread), z};
        const Vector3 pixel = projector.project(point).value_or(Vector3{});
        REQUIRE(close(pixel, seen_through_lens(camera, point), 1e-8));
        const Vector3 ray = projector.ray(pixel[0], pixel[1]).value_or(Vector3{});
        REQUIRE(close({ray[0] * pixel[2], ray[1] * pixel[2], ray[2] * pixel[2]}, point));
    }
}

TEST(the_field_ends_where_the_distortion_turns_back) {
    Camera camera;
    camera.lens = {LensModel::brown_conrady, {-1.0 / 3}};
    const Projector projector(camera);
    // r - r^3 / 3 is largest at r = 1, and would put r = 1.7 near the centre.
    REQUIRE(projector.field() > 0.99 && projector.field() <= 1);
    REQUIRE(projector.project({0.98, 0, 1}) && !projector.project({1.7, 0, 1}) && !projector.project({0, 0, -1}));
    REQUIRE(projector.ray(0.66, 0) && !projector.ray(0.67, 0));
}

TEST_LOOP(samples_travel_between_any_two_lenses, kLenses.size() * kLenses.size()) {
    Random random(iteration);
    Camera from = random_camera(random);
    Camera to = random_camera(random);
    from.lens = kLenses[iteration / kLenses.size()];
    to.lens = kLenses[iteration % kLenses.size()];
    from.meaning = to.meaning = {DepthKind::distance, 0.001, 0, 0};
    const Vector3 ray = Projector(from).ray(20, 30).value_or(Vector3{});
    const Vector3 world =
        difference(from.position, product(transposed(from.rotation), Vector3{-3 * ray[0], -3 * ray[1], -3 * ray[2]}));
    const auto point = ViewTransfer(from, to, {64, 48, 16, 0})(20, 30, 3000).value_or(ViewTransfer::Landing{});
    const Vector3 expected = seen_through_lens(to, world);
    REQUIRE(close({point.x / 256.0, point.y / 256.0, point.sample / 1000.0}, expected, 0.004));
}

TEST(only_lenses_of_one_kind_mix) {
    Camera a;
    Camera b;
    b.lens = kLenses[2];
    REQUIRE(between(a, b, 0.5).lens == Lens{LensModel::brown_conrady, {0.15, 0.05}});
    b.lens = kLenses[4];
    REQUIRE(between(a, b, 0.25).lens == a.lens && between(a, b, 0.75).lens == b.lens);
}

}  // namespace
}  // namespace segdepth::test

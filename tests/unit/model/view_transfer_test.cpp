// SPDX-License-Identifier: LGPL-2.1-or-later
#include "model/view_transfer.h"

#include "support/cameras.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

// Each way of giving depth, written out without DepthScale.
Camera with_convention(Camera camera, int convention) {
    camera.world_z = convention == 1;
    if (convention == 2) camera.meaning = {DepthKind::distance, 0.0005, 0, 0};
    if (convention == 3) {
        camera.meaning = {DepthKind::disparity, 1.0 / 256, 0, 0};
        camera.focal_baseline = 400;
        camera.disparity_offset = 3;
    }
    return camera;
}

double sample_of(const Camera& camera, const Vector3& world) {
    const double z = camera.world_z ? world[2] : seen_by(camera, world)[2];
    const DepthMeaning& m = camera.meaning;
    if (m.kind == DepthKind::distance) return z / m.unit;
    if (m.kind == DepthKind::disparity) return (camera.focal_baseline / z - camera.disparity_offset) / m.unit;
    return 65535 * (1 / z - 1 / m.zfar) / (1 / m.znear - 1 / m.zfar);
}

TEST_LOOP(agrees_with_projecting_a_world_point, 16) {
    Random random(iteration);
    const Camera from = with_convention(random_camera(random), iteration % 4);
    const Camera to = with_convention(random_camera(random), iteration / 4);
    const ViewTransfer transfer(from, to, {64, 48, 16, 0});
    const Intrinsics& k = from.intrinsics;
    for (int i = 0; i < 200; ++i) {
        const int x = random.between(0, 63);
        const int y = random.between(0, 47);
        const double z = random.uniform(4, 9);
        const double down = (y - k.cy) / k.fy * z;
        const Vector3 own{((x - k.cx) * z - k.skew * down) / k.fx, down, z};
        Vector3 world = product(transposed(from.rotation), own);
        for (int axis = 0; axis < 3; ++axis) world[axis] += from.position[axis];

        const auto point = transfer(x, y, static_cast<int>(sample_of(from, world) + 0.5));
        const Vector3 expected = seen_by(to, world);
        REQUIRE(point && close({point->x / 256.0, point->y / 256.0, expected[2]}, expected, 0.01));
        REQUIRE(point && std::abs(point->sample - sample_of(to, world)) < 3);
        const Vector3 behind{world[0] * 1.2, world[1] * 1.2, world[2] * 1.2};
        REQUIRE(point && transfer.nearer(point->sample, static_cast<int>(sample_of(to, behind))));
    }
}

TEST(a_rectified_pair_shifts_by_exact_fractions) {
    Camera left;
    left.intrinsics = {1275, 1275, 300, 200, 0};
    left.meaning = {DepthKind::inverse, 0, 1, INFINITY};
    Camera right = left;
    right.position[0] = 0.1;
    const ViewTransfer whole(left, right, {600, 400});
    const ViewTransfer back(right, between(left, right, 0.5), {600, 400});
    REQUIRE(whole.rectified() && back.rectified());
    for (int sample = 0; sample < 256; ++sample) {
        REQUIRE(whole.shift(sample) == -128 * sample && back.shift(sample) == 64 * sample);
        const auto point = whole(200, 7, sample);
        REQUIRE(point && point->column() == 200 - sample / 2 && point->row() == 7 && point->sample == sample);
    }
    right.position[1] = 0.01;
    REQUIRE(!ViewTransfer(left, right, {600, 400}).rectified());
}

TEST(no_reading_is_neither_carried_nor_produced) {
    Camera from;
    from.meaning = {DepthKind::inverse, 0, 1, 100};
    Camera to = from;
    to.meaning.zfar = 2;
    const ViewTransfer transfer(from, to, {8, 8, 8, 0});
    REQUIRE(!transfer(1, 1, 0));
    REQUIRE(transfer.rescaled(5) == 1);
    REQUIRE(!ViewTransfer(from, moved(from, {}, 180, 0, 0), {8, 8})(0, 0, 100));
}

TEST(a_missing_range_is_an_error) { REQUIRE_FAULT(Fault::invalid_argument, ViewTransfer({}, {}, {8, 8})); }

TEST_LOOP(extreme_cameras_stay_within_bounds, 200) {
    Random random(iteration);
    const auto extreme = [&random] { return std::array{1e-12, 1.0, 1e12}[random.between(0, 2)]; };
    std::array<Camera, 2> cameras;
    for (Camera& camera : cameras) {
        camera = with_convention(random_camera(random), random.between(0, 3));
        camera.intrinsics = {extreme(), extreme(), -extreme(), extreme(), extreme()};
        camera.position = {extreme(), -extreme(), extreme()};
        camera.meaning.unit = extreme();
        REQUIRE(find_defect(camera) == nullptr);
    }
    const ViewTransfer transfer(cameras[0], cameras[1], {8192, 8192, 10, 1023});
    for (const int sample : {0, 1, 1022, 65535}) {
        const auto point = transfer(8191, 0, sample);
        REQUIRE(!point || (point->sample >= 0 && point->sample < 1023));
        REQUIRE(!point || std::max(std::abs(point->x), std::abs(point->y)) <= ViewTransfer::kFarthest + 8192 * 256);
    }
}

}  // namespace
}  // namespace segdepth::test

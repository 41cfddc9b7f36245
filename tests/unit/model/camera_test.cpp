// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/packet/camera_syntax.h"
#include "support/cameras.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

Bytes written(const std::vector<Camera>& cameras) {
    Bytes bytes;
    write_cameras(bytes, cameras);
    return bytes;
}

std::vector<Camera> read(ByteSpan bytes, int most = 16, int version = 2) {
    ByteReader reader(bytes);
    std::vector<Camera> cameras = read_cameras(reader, most, version);
    REQUIRE(reader.remaining() == 0);
    return cameras;
}

TEST(turns_have_the_documented_directions) {
    const Camera start;
    REQUIRE(close(seen_by(moved(start, {}, 90, 0, 0), {1, 0, 0}), {0, 0, 1}));
    REQUIRE(close(seen_by(moved(start, {}, 0, 90, 0), {0, -1, 0}), {0, 0, 1}));
    // Rolled clockwise, the camera has the ground on its right.
    REQUIRE(close(seen_by(moved(start, {}, 0, 0, 90 - 720), {0, 1, 1}), {1, 0, 1}));
    REQUIRE(close(moved(moved(start, {}, 90, 0, 0), {0, 0, 2}, 0, 0, 0).position, {2, 0, 0}));
}

TEST_LOOP(between_meets_its_ends_and_halves_the_turn, 10) {
    Random random(iteration);
    const Camera a = random_camera(random);
    const double yaw = random.uniform(-179, 179);
    const Camera b = moved(a, {2, 0, 0}, yaw, 0, 0);
    REQUIRE(between(a, b, 0).rotation == a.rotation && between(a, b, 1).position == b.position);
    const Camera middle = between(a, b, 0.5);
    const Camera expected = moved(a, {1, 0, 0}, yaw / 2, 0, 0);
    REQUIRE(close(middle.position, expected.position));
    for (int i = 0; i < 3; ++i) REQUIRE(close(middle.rotation[i], expected.rotation[i]));
}

TEST(fitting_keeps_the_pictures_corners) {
    Camera camera;
    camera.width = 100;
    camera.height = 50;
    camera.intrinsics = {200, 200, -0.5, 49.5, 0};
    REQUIRE(fitted_to(camera, 400, 100).intrinsics == Intrinsics{800, 400, -0.5, 99.5, 0});
    Camera unsized;
    unsized.row_origin = RowOrigin::middle;
    REQUIRE(fitted_to(unsized, 64, 48).intrinsics.cy == 23.5);
}

TEST(a_new_kind_drops_the_old_unit) {
    const DepthMeaning base{DepthKind::distance, 0.001, 1, 5};
    REQUIRE(overridden(base, {DepthKind::inverse, 0, 0, 9}) == DepthMeaning{DepthKind::inverse, 0, 1, 9});
    REQUIRE(overridden(base, {}) == base);
}

TEST_LOOP(bytes_round_trip_exactly, 20) {
    Random random(iteration);
    std::vector<Camera> cameras;
    for (int i = 0; i < iteration % 17; ++i) {
        Camera camera = i > 0 && random.chance(0.5) ? cameras.back() : random_camera(random);
        camera.position[0] = random.between(-9999, 9999) / 1000.0;
        camera.meaning.kind = static_cast<DepthKind>(random.between(0, 3));
        camera.row_origin = static_cast<RowOrigin>(random.between(0, 2));
        camera.zero_sample = static_cast<ZeroSample>(random.between(0, 2));
        camera.world_z = random.chance(0.5);
        camera.lens = {camera.world_z ? LensModel::pinhole : static_cast<LensModel>(random.between(0, 3)), {}};
        for (int k = 0; k < camera.lens.size(); ++k) camera.lens.coefficients[k] = random.uniform(-1, 1);
        if (random.chance(0.3)) camera.meaning.zfar = INFINITY;
        if (random.chance(0.3)) camera.width = camera.height = 0;
        cameras.push_back(camera);
    }
    REQUIRE(read(written(cameras)) == cameras);
}

TEST(bytes_are_as_the_format_says) {
    Camera a;
    a.name = "a";
    a.meaning = {DepthKind::inverse, 0, 1, 10};
    Camera b = a;
    b.name = "b";
    b.position = {-0.1, 0, 0};
    REQUIRE(written({a, b}) == Bytes{2, 1, 'a', 2, 0x60, 2, 2, 2, 20, 1, 'b', 2, 0x08, 3, 1, 0, 0});
}

TEST(lenses_need_format_2) {
    Camera camera;
    camera.lens = {LensModel::fisheye, {0.5, 0, 0, -0.1}};
    const Bytes bytes{1, 0, 0x80, 4, 0, 3, 10, 0, 0, 1};
    REQUIRE(written({camera}) == bytes);
    REQUIRE_FAULT(Fault::damaged, read(bytes, 1, 1));
}

TEST(poses_round_trip_exactly) {
    Random random(1);
    const std::vector<Pose> poses{random_camera(random).pose(), {kIdentity, {0.25, -1, 3}}};
    Bytes bytes;
    write_poses(bytes, poses);
    ByteReader reader(bytes);
    REQUIRE(read_poses(reader, 2) == poses && reader.remaining() == 0);
    REQUIRE_FAULT(Fault::invalid_argument, write_poses(bytes, std::vector{Pose{{}, {}}}));
}

TEST(damaged_bytes_are_refused) {
    Random random(1);
    const Bytes bytes = written({random_camera(random), random_camera(random)});
    for (std::size_t size = 0; size < bytes.size(); ++size) REQUIRE_FAULT(Fault::damaged, read({bytes.data(), size}));
    REQUIRE_FAULT(Fault::damaged, read(bytes, 1));
    REQUIRE_FAULT(Fault::damaged, read(Bytes{1, 0, 0, 0x01, 2, 0, 2, 0, 0}));                    // no focal length
    REQUIRE_FAULT(Fault::damaged, read(Bytes{1, 0, 0, 0x04, 2, 2, 0, 0, 0, 2, 0, 0, 0, 1}));     // a mirror
    REQUIRE_FAULT(Fault::damaged, read(Bytes{1, 0, 0, 0x02, 1, 0, 0, 0, 0, 0, 0, 0xf8, 0x7f}));  // not a number
    REQUIRE_FAULT(Fault::damaged, read(Bytes{1, 0, 0, 0x60, 2, 8, 2, 4}));                       // zfar before znear
    REQUIRE_FAULT(Fault::damaged, read(Bytes{1, 0, 0x0c, 0}));                                   // unknown row origin
}

}  // namespace
}  // namespace segdepth::test

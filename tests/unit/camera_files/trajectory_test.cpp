// SPDX-License-Identifier: LGPL-2.1-or-later
#include "camera_files/trajectory.h"

#include "support/camera_texts.h"
#include "support/cameras.h"

namespace segdepth::test {
namespace {

constexpr std::int64_t kFrame = 40000;  // microseconds

// A TUM list in which pose i stands at x = i.
std::string walk(double first_time, double interval, int count) {
    std::string text = "# timestamp tx ty tz qx qy qz qw\n";
    for (int i = 0; i < count; ++i) {
        text += std::to_string(first_time + i * interval) + " " + std::to_string(i) + " 0 0 0 0 0 1\n";
    }
    return text;
}

double x_of_frame(const std::string& text, int frame, const TrajectorySettings& settings = {.frame_rate = 25}) {
    Trajectory trajectory(CameraFile(text, "rig"), settings);
    trajectory.at(0, 0);
    return trajectory.at(frame, frame * kFrame)[0].position[0];
}

TEST(tum_and_kitti_lead_from_the_camera_to_the_world) {
    // At (1, 2, 3), and turned about y so that it looks along the world's x.
    for (const char* text : {"0 1 2 3 0 0.7071 0 0.7071", "0,1,2,3,0,0.7071,0,0.7071", "0 0 1 1 0 1 0 2 -1 0 0 3"}) {
        Camera camera;
        camera.set_pose(Trajectory(CameraFile(text, "rig"), {}).at(0, 0)[0]);
        REQUIRE(close(seen_by(camera, {3, 2, 2}), {0.5, 0, 2}));
    }
}

TEST(a_list_on_another_clock_is_taken_in_order) {
    REQUIRE(x_of_frame(walk(1.3e9, 1 / 30.0, 5), 4) == 4);
    REQUIRE(x_of_frame(walk(0, 1, 5), 4) == 4);
    require_refusal("it has 5 poses, and the depth has more", [] { x_of_frame(walk(0, 1, 5), 5); });
}

TEST(a_list_on_the_streams_clock_is_sampled) {
    std::string warnings;
    const TrajectorySettings settings{.frame_rate = 25, .warn = [&](const std::string& text) { warnings += text; }};
    REQUIRE(x_of_frame(walk(0, 0.04, 5), 3, settings) == 3 && warnings.empty());
    REQUIRE(x_of_frame(walk(0, 0.016, 9), 1, settings) == 2.5 && warnings.find("interpolated") != std::string::npos);
}

TEST(frames_outside_a_timed_list_get_no_pose) {
    std::vector<std::string> warnings;
    Trajectory trajectory(CameraFile(walk(1.3e9 + 0.08, 0.04, 2), "rig"),
                          {.frame_rate = 25, .warn = [&](const std::string& text) { warnings.push_back(text); }});
    for (int frame = 0; frame < 5; ++frame) {
        REQUIRE(trajectory.at(frame, 1'300'000'000'000'000 + frame * kFrame).empty() == (frame != 2 && frame != 3));
    }
    REQUIRE(warnings.size() == 1 && warnings[0].find("get no pose") != std::string::npos);
}

TEST(a_dense_list_on_another_clock_needs_its_start) {
    const std::string text = walk(1.3e9, 0.01, 50);
    require_refusal("give `pose_start`", [&] { x_of_frame(text, 1); });
    REQUIRE(x_of_frame(text, 2, {.frame_rate = 25, .start = 1.3e9 + 0.1}) == 18);
}

TEST(a_rig_moves_with_its_first_camera) {
    Random random(3);
    const std::vector<Camera> rig{random_camera(random), random_camera(random)};
    const std::vector<Pose> poses =
        Trajectory(CameraFile("0 1 2 3 0.5 0.5 -0.5 0.5", "rig"), {.views = 2, .cameras = rig}).at(0, 0);
    const auto in_axes = [](const Pose& pose, const Vector3& p) {
        return product(pose.rotation, difference(p, pose.position));
    };
    const Vector3 before{0.3, -0.2, 4};
    const Vector3 ahead = product(transposed(poses[0].rotation), in_axes(rig[0].pose(), before));
    const Vector3 after{ahead[0] + 1, ahead[1] + 2, ahead[2] + 3};
    REQUIRE(close(in_axes(poses[1], after), in_axes(rig[1].pose(), before)));
}

TEST(htm_cameras_move_on_their_own) {
    const CameraFile file("1 0 0 100 0 0 1 9\n1 1 9 100 2 0 1 9\n5 0 9 100 7 0 1 9\n", "rig");
    Trajectory trajectory(file, {.views = 2, .cameras = file.select({.count = 2, .names = "5|1", .moving = true})});
    REQUIRE(trajectory.at(0, 0)[1].position[0] == 0 && trajectory.at(1, 0)[1].position[0] == 2);
    REQUIRE(trajectory.at(1, 0)[0].position[0] == 7);
}

TEST(faults_in_a_list_are_named) {
    require_refusal("no pose for each frame", [] { x_of_frame("9 0 4 0 9 3 0 0 1", 0); });
    require_refusal("line 4: the time goes back", [] { x_of_frame(walk(1, 1, 2) + "0 0 0 0 0 0 0 1", 0); });
    require_refusal("line 4: the quaternion", [] { x_of_frame(walk(1, 1, 2) + "9 0 0 0 0 0 0 0", 0); });
    require_refusal("give `camera_file`", [] { x_of_frame(walk(1, 1, 2), 0, {.views = 2}); });
}

}  // namespace
}  // namespace segdepth::test

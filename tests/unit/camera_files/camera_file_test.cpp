// SPDX-License-Identifier: LGPL-2.1-or-later
#include "camera_files/camera_file.h"

#include "format/packet/camera_syntax.h"
#include "model/view_transfer.h"
#include "support/camera_texts.h"
#include "support/cameras.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

constexpr const char* kMiv = R"({"sourceCameraNames": ["b", "a"], "cameras": [
{"Name": "slab", "Projection": "Orthographic", "Position": [0, 0, 0], "Rotation": [0, 0, 0]},
{"Name": "ball", "Projection": "Equirectangular", "Position": [0, 0, 0], "Rotation": [0, 0, 0], "BitDepthDepth": 10,
 "Resolution": [90, 60], "Hor_range": [-60, 120], "Ver_range": [-30, 90], "Depth_range": [1, Infinity]},
{"Name": "a", "Projection": "Perspective", "Position": [1, 2, 3], "Rotation": [90, 30, 0],
 "Resolution": [64, 48], "Focal": [80, 82], "Principle_point": [32, 24], "Depth_range": [1, "inf"]},
{"Name": "b", "Projection": "Perspective", "Position": [0, 0, 0], "Rotation": [0, 0, 90], "HasInvalidDepth": true,
 "Resolution": [64, 48], "Focal": [80, 80], "Principle_point": [32, 24], "Depth_range": [0.5, 8]}]}
)";
constexpr const char* kMsr = R"(4
90.5 0.25 31.0
0 91.5 22.0
0 0 1
0 0
0.96 0 0.28 -3
0 1 0 0.5
-0.28 0 0.96 0.25
5
92 0 33
0 93 25
0 0 1
0 0
1 0 0 0
0 1 0 0
0 0 1 0
)";
constexpr const char* kHtm = "2 0 9 100 4 31.5 -20 -400\n7 0 9 100 6 33.5 -20 -400\n";
constexpr const char* kMiddlebury =
    "cam0=[120 0 30; 0 120 23.5; 0 0 1]\ncam1=[120 0 34; 0 120 23.5; 0 0 1]\ndoffs=4\nbaseline=150\n";
constexpr const char* kOpen3d = R"({"parameters": [
{"intrinsic": {"width": 64, "height": 48, "intrinsic_matrix": [50, 0, 0, 0, 52, 0, 31, 23, 1]}},
{"intrinsic": {"width": 64, "height": 48, "intrinsic_matrix": [50, 0, 0, 0, 52, 0, 31, 23, 1]},
 "extrinsic": [0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 1, 2, 3, 1]}]}
)";
constexpr std::array kFiles{kMiv, kMsr, kHtm, kMiddlebury, kOpen3d};

std::vector<Camera> cameras_of(std::string_view text, const CameraSelection& selection = {2, "", {}, {}}) {
    return CameraFile(text, "rig").select(selection);
}

void require_error(const std::string& text, const char* cause, const CameraSelection& selection = {2, "", {}, {}}) {
    require_refusal(cause, [&] { cameras_of(text, selection); });
}

TEST(miv_axes_and_source_order) {
    const std::vector<Camera> cameras = cameras_of(kMiv);
    REQUIRE(cameras[0].name == "b" && cameras[0].zero_sample == ZeroSample::no_reading);
    // Our (x, y, z) is MIV's (-y, -z, x). Camera a looks left and 30 degrees down; b is rolled to the right.
    REQUIRE(close(seen_by(cameras[1], {-2 - std::sqrt(3.0), -3 + 1, 1}), {31.5, 23.5, 2}, 1e-5));
    REQUIRE(close(seen_by(cameras[0], {0, 0.1, 1}), {39.5, 23.5, 1}));
    REQUIRE(cameras[1].meaning == DepthMeaning{DepthKind::inverse, 0, 1, INFINITY});
}

TEST(miv_negative_focal_lengths_are_half_a_turn) {
    const Camera upright = cameras_of(kMiv)[1];
    const Camera turned = cameras_of(replaced(kMiv, "[80, 82]", "[-80, -82]"))[1];
    const Vector3 point{-4, -1.5, 1.25};
    const Vector3 seen = seen_by(upright, point);
    REQUIRE(close(seen_by(turned, point), {63 - seen[0], 47 - seen[1], seen[2]}));
    require_error(replaced(kMiv, "[80, 82]", "[-80, 82]"), "the focal length must be positive");
}

TEST(miv_zero_is_a_depth_unless_the_file_says_otherwise) {
    REQUIRE(cameras_of(kMiv)[1].zero_sample == ZeroSample::depth);
}

TEST(miv_bit_depth_sets_the_full_scale) {
    for (const auto& [bits, full_scale] : {std::pair{16, 1023}, {10, 1023}, {8, 255}}) {
        const Camera camera = cameras_of(kMiv, {.names = "ball", .bit_depth = bits})[0];
        REQUIRE(std::abs(DepthScale(camera, bits).inverse_depth(full_scale) - 1) < 1e-12);
    }
}

TEST(miv_panoramas_count_angles_to_the_left_and_upwards) {
    const Projector ball(cameras_of(kMiv, {.names = "ball"})[0]);
    // Two degrees a pixel, from 120 degrees to the left and 90 upwards.
    REQUIRE(close(ball.project({0, 0, 2}).value_or(Vector3{}), {59.5, 44.5, 2}));
    REQUIRE(close(ball.project({-1, -1, 0}).value_or(Vector3{}), {14.5, 22, std::sqrt(2.0)}));
}

TEST(cameras_are_chosen_by_name) {
    const std::vector<Camera> cameras =
        cameras_of(replaced(kMiv, "\"b\"", "\"rear left\""), {2, "a | rear left", {}, {}});
    REQUIRE(cameras[0].name == "a" && cameras[1].name == "rear left");
}

TEST(msr_counts_rows_from_the_bottom) {
    const Camera camera = fitted_to(cameras_of(kMsr)[0], 64, 48);
    // The file's world point (1, 2, 10) lies at (0.76, 2.5, 9.57) in its camera.
    const Vector3 expected{(90.5 * 0.76 + 0.25 * 2.5) / 9.57 + 31, 47 - (91.5 * 2.5 / 9.57 + 22), 9.57};
    REQUIRE(close(seen_by(camera, {1, -2, 10}), expected, 1e-4));
    REQUIRE(camera.world_z && camera.name == "4" && !DepthScale::known_for(camera));
    REQUIRE(DepthScale::known_for(cameras_of(kMsr, {1, "5", {DepthKind::unknown, 0, 4, 12}, {}})[0]));
}

TEST(htm_rig_that_looks_along_minus_z) {
    const std::vector<Camera> cameras = cameras_of(kHtm);
    // x' = x - focal length * baseline / z + the change in shift
    REQUIRE(ViewTransfer(cameras[0], cameras[1], {64, 48}).shift(255) == (-100 * 2 / -20 + 2) * 256);
}

TEST(htm_view_without_a_depth_range) {
    const std::vector<Camera> full = cameras_of(kHtm);
    const Camera target = cameras_of(replaced(kHtm, "33.5 -20 -400", "33.5"))[1];
    REQUIRE(target.intrinsics == full[1].intrinsics && target.position == full[1].position);
    REQUIRE(target.meaning == DepthMeaning{DepthKind::inverse, 0, 0, 0});
}

TEST(htm_cameras_may_move) {
    const std::string text = "1 5 6 100 2 0 1 9\n1 2 4 100 1 0 1 9\n1 9 9 100 3 0 1 9\n";
    for (const auto& [frame, position] : {std::pair{0, 1}, {4, 1}, {5, 2}, {8, 2}, {9, 3}, {50, 3}}) {
        REQUIRE(cameras_of(text, {1, "", {}, frame})[0].position[0] == position);
    }
    std::string warning;
    REQUIRE(cameras_of(text, {.warn = [&](const std::string& said) { warning = said; }})[0].position[0] == 1);
    REQUIRE(warning.find("camera '1' moves") != std::string::npos);
    require_error(text + "1 10 19 120 3 0 1 9\n", "a stream stores one calibration", {.moving = true});
    require_error(text + "1 5 5 100 7 0 1 9\n", "given twice", {1, "", {}, 5});
}

TEST(middlebury_samples_are_disparities) {
    const std::vector<Camera> cameras = cameras_of(kMiddlebury);
    REQUIRE(ViewTransfer(cameras[0], cameras[1], {64, 48}).shift(14) == -14 * 256);
    REQUIRE(std::abs(DepthScale(cameras[0], 8).inverse_depth(14) - 1) < 1e-9);
}

TEST(open3d_lists_columns) {
    const std::vector<Camera> cameras = cameras_of(kOpen3d);
    REQUIRE(cameras[0].intrinsics == Intrinsics{50, 52, 31, 23, 0} && cameras[0].meaning.kind == DepthKind::distance);
    REQUIRE(close(seen_by(cameras[1], {0, 0, 1}), {31 + 50 / 4.0, 23 + 52 * 2 / 4.0, 4}));
    REQUIRE(close(seen_by(cameras[1], {1, 0, 1}), {31 + 50 / 4.0, 23 + 52 * 3 / 4.0, 4}));
}

TEST(open3d_depth_scale_is_steps_in_a_metre) {
    REQUIRE(cameras_of(replaced(kOpen3d, "\"width\"", "\"depth_scale\": 4000, \"width\""))[0].meaning.unit == 0.00025);
}

TEST_LOOP(the_way_of_saving_changes_nothing, kFiles.size()) {
    const std::string text = kFiles[iteration];
    std::string little = "\xFF\xFE";
    std::string big = "\xFE\xFF";
    for (const char c : text) {
        little += {c, '\0'};
        big += {'\0', c};
    }
    for (const std::string& saved :
         {replaced(text, "\n", "\r\n"), replaced(text, "\n", "\r"), "\xEF\xBB\xBF" + text, little, big,
          replaced(text, " ", " \t"), replaced(text, " ", "\xC2\xA0"), replaced(text, "\n", " \n\n"),
          "# rig\n" + replaced(text, "\n", " // \xC3\xA9\n"), text.substr(0, text.size() - 1)}) {
        REQUIRE(cameras_of(saved) == cameras_of(text));
    }
}

TEST_LOOP(two_cameras_take_few_bytes, kFiles.size()) {
    Bytes bytes;
    write_cameras(bytes, cameras_of(kFiles[iteration]));
    REQUIRE(bytes.size() < 140);
}

TEST(errors_name_the_place_and_the_cause) {
    require_error(" \n# nothing\n", "empty");
    require_error("\nhello", "this is none of the known formats");
    require_error(std::string(kMaxCameraFileBytes + 1, ' '), "16 MB");
    require_error("{\"cameras\":" + std::string(300000, '['), "more than 200000 lists");
    require_error("{\"cameras\": [\n}", "line 2");
    require_error(kMiv, "camera 'slab': its projection is Orthographic", {1, "slab", {}, {}});
    require_error(kMiv, "no camera 'c', only 'slab', 'ball', 'a', 'b'", {1, "c", {}, {}});
    require_error(kMiv, "3 views need as many source cameras", {3, "", {}, {}});
    require_error(kMiv, "names 1 cameras, but 2 are needed", {2, "a", {}, {}});
    require_error(kMiv, "camera 'b': zfar must be greater", {1, "", {DepthKind::unknown, 0, 9, 0}, {}});
    require_error(replaced(kMiv, "[80, 82]", "[80]"), "camera 'a': \"Focal\" must be a list of 2 numbers");
    require_error(replaced(kMsr, "90.5", "90,5"), "line 2: '90,5' is not a number: write decimals with a point");
    require_error(replaced(kMsr, "0 0 1 0\n", ""), "line 15: the file ends before");
    require_error(replaced(kMsr, "\n0 0\n", "\n0.1 0\n"), "camera '4': the format does not say which lens");
    require_error(replaced(kMsr, "0.96 0 ", "0.5 0 "), "camera '4': the rotation matrix is not a rotation");
    require_error(replaced(kHtm, " 6 ", " "), "line 2: expected 8 numbers");
    require_error(replaced(kHtm, "100", "nan"), "line 1: 'nan' is not a number");
    require_error(replaced(kMiddlebury, "baseline", "base"), "needs a line 'baseline=...'");
    require_error(replaced(kOpen3d, "0, 0, 0, 52, 0, 31, 23", "0, 31, 0, 52, 23, 0, 0"), "column by column");
}

}  // namespace
}  // namespace segdepth::test

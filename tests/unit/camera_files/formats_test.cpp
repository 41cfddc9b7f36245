// SPDX-License-Identifier: LGPL-2.1-or-later
// The formats of computer vision. camera_file_test.cpp has those of multiview video, and what all have in common.
#include <filesystem>
#include <fstream>

#include "camera_files/camera_file.h"
#include "support/camera_texts.h"
#include "support/cameras.h"

namespace segdepth::test {
namespace {

constexpr Intrinsics kIntrinsics{70, 72, 31.5, 22.25, 0};
constexpr Lens kLens{LensModel::brown_conrady, {-0.25, 0.125, 0.002, -0.001}};

constexpr const char* kRos = R"(image_width: 64
image_height: 48
camera_name: right
camera_matrix:
  rows: 3
  cols: 3
  data: [70, 0, 31.5, 0, 72, 22.25, 0, 0, 1]
distortion_model: plumb_bob
distortion_coefficients:
  rows: 1
  cols: 5
  data: [-0.25, 0.125, 0.002, -0.001, 0]
rectification_matrix:
  data: [0.96, 0, 0.28, 0, 1, 0, -0.28, 0, 0.96]
projection_matrix:
  data: [60, 0, 30, -6, 0, 60, 20, 0, 0, 0, 1, 0]
)";
constexpr const char* kRosMessage = R"(header:
  frame_id: "optical"
height: 48
width: 64
distortion_model: "plumb_bob"
D: [-0.25, 0.125, 0.002, -0.001, 0.0]
K: [70.0, 0.0, 31.5, 0.0, 72.0, 22.25, 0.0, 0.0, 1.0]
roi:
  x_offset: 0
  y_offset: 0
  height: 0
  width: 0
---
)";
constexpr const char* kOpenCv = R"(%YAML:1.0
---
M1: !!opencv-matrix
   rows: 3
   cols: 3
   dt: d
   data: [ 70., 0., 3.15e+01, 0.,
       72., 22.25, 0., 0., 1. ]
D1: !!opencv-matrix
   data: [ -0.25, 0.125, 2.e-03, -1.e-03, 0., 0., 0., 0., 0., 0., 0., 0., 0., 0. ]
M2: !!opencv-matrix
   data: [ 80., 0., 30., 0., 80., 20., 0., 0., 1. ]
R: !!opencv-matrix
   data: [ 0., -1., 0., 1., 0., 0., 0., 0., 1. ]
T: !!opencv-matrix
   data: [ -0.5, 0., 0. ]
)";
constexpr const char* kOpenCvJson = R"({"cameraMatrix": [[70, 0, 31.5], [0, 72, 22.25], [0, 0, 1]], "error": NaN,
"dist_coeffs": {"type_id": "opencv-matrix", "data": [-0.25, 0.125, 0.002, -0.001, 0]}})";
constexpr const char* kColmap = "# cameras\n3 OPENCV 64 48 70 72 32 22.75 -0.25 0.125 0.002 -0.001\n";
constexpr const char* kNerf = R"({"w": 64.0, "h": 48.0, "fl_x": 70, "fl_y": 72, "cx": 32, "cy": 22.75,
"k1": -0.25, "k2": 0.125, "p1": 0.002, "p2": -0.001, "far": Infinity, "frames": [
{"file_path": "r_10 #\"NaN", "transform_matrix": [[1, 0, 0, 5], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]},
{"file_path": "r_9", "transform_matrix": [[0, 0, 1, 1], [1, 0, 0, 2], [0, 1, 0, 3], [0, 0, 0, 1]]}]})";
constexpr const char* kKitti = R"(calib_time: 01-Feb-2020 10:11:12
R_rect_00: 0.96 0 0.28 0 1 0 -0.28 0 0.96
S_02: 6.4e+01 4.8e+01
K_02: 70 0 31.5 0 72 22.25 0 0 1
D_02: -0.25 0.125 0.002 -0.001 0
R_02: 1 0 0 0 1 0 0 0 1
T_02: 0.1 0 0
S_rect_02: 60 40
P_rect_02: 50 0 30 8 0 50 20 2 0 0 1 0.1
P_rect_03: 50 0 30 -17 0 50 20 2 0 0 1 0.1
)";

Camera camera_of(const std::string& text, const CameraSelection& selection = {}) {
    return CameraFile(text, "rig").select(selection).back();
}

void require_bad_camera(const std::string& text, const char* cause) {
    require_refusal(cause, [&] { camera_of(text); });
}

bool warns(const std::string& text, const char* part, CameraSelection selection = {}) {
    std::string warnings;
    selection.warn = [&](const std::string& warning) { warnings += warning; };
    camera_of(text, selection);
    return !warnings.empty() && warnings.find(part) != std::string::npos;
}

constexpr std::array kSameCamera{kRos, kRosMessage, kOpenCv, kOpenCvJson, kColmap, kNerf, kKitti};

TEST_LOOP(every_format_gives_the_same_camera_however_it_was_saved, kSameCamera.size()) {
    const std::string text = kSameCamera[iteration];
    const CameraSelection selection{.names = text == kKitti ? "02_raw" : "", .moving = true};
    const Camera camera = camera_of(text, selection);
    REQUIRE(camera.intrinsics == kIntrinsics && camera.lens == kLens && !warns(text, "", selection));
    for (const std::string& saved : {replaced(text, "\n", "\r\n"), "\xEF\xBB\xBF" + text, "# note\n" + text,
                                     replaced(text, "\n", " \n\n"), replaced(text, "  ", "\t")}) {
        REQUIRE(camera_of(saved, selection) == camera);
    }
}

TEST(a_plain_matrix_in_any_dress) {
    for (const char* text : {"70 0 31.5\n0 72 22.25\n0 0 1\n", "70,0,31.5\n0,72,22.25\n0,0,1",
                             "70 0 31.5 0 72 22.25 0 0 1", "[[70. 0. 31.5]\n [0. 72. 22.25]\n [0. 0. 1.]]",
                             "[70, 0, 31.5; 0, 72, 22.25; 0, 0, 1]", "70 0 31.5 0\n0 72 22.25 0\n0 0 1 0\n0 0 0 1\n"}) {
        REQUIRE(camera_of(text).intrinsics == kIntrinsics);
    }
    require_bad_camera("70 0 0\n0 72 0\n31.5 22.25 1\n", "must have the form");
}

TEST(ros_cameras_stand_in_the_rectified_axes) {
    const Camera raw = camera_of(kRos);
    const Camera rectified = camera_of(kRos, {.names = "rectified"});
    REQUIRE(raw.name == "right" && raw.width == 64 && rectified.lens.pinhole());
    // P takes (1, 1, 2) to (60 + 60 - 6, 60 + 40, 2), and R takes the raw camera's axis to (0.28, 0, 0.96).
    REQUIRE(close(seen_by(rectified, {1, 1, 2}), {57, 50, 2}));
    REQUIRE(close(seen_by(raw, {0.1 + 0.28, 0, 0.96}), {31.5, 22.25, 1}));
}

TEST(ros_window_moves_the_principal_point) {
    const std::string window = replaced(replaced(kRosMessage, "x_offset: 0", "x_offset: 8"), "  height: 0\n  width: 0",
                                        "  height: 40\n  width: 50");
    REQUIRE(camera_of(window).intrinsics.cx == 23.5 && camera_of(window).width == 50);
}

TEST(opencv_stereo_leads_from_the_first_camera_to_the_second) {
    REQUIRE(close(seen_by(camera_of(kOpenCv, {.count = 2}), {1, 0, 2}), {30 - 20, 20 + 40, 2}));
    REQUIRE(warns(replaced(kOpenCv, "T:", "E:"), "no R and T", {.count = 2}));
}

TEST(fisheyes_are_told_by_name) {
    constexpr Lens kFisheye{LensModel::fisheye, kLens.coefficients};
    REQUIRE(camera_of(replaced(kRos, "plumb_bob", "equidistant")).lens == kFisheye);
    REQUIRE(camera_of(std::string(kOpenCv).append("fisheye_model: 1\n")).lens == kFisheye);
    REQUIRE(camera_of(replaced(kColmap, "OPENCV", "OPENCV_FISHEYE")).lens == kFisheye);
    const std::string nerf = replaced(replaced(kNerf, "p1", "k3"), "\"p2\"", R"("is_fisheye": true, "k4")");
    REQUIRE(camera_of(nerf).lens == kFisheye);
    REQUIRE(warns(replaced(kOpenCvJson, "-0.001, 0]", "-0.001]"), "if they are a fisheye's"));
}

TEST(no_geometry_is_dropped_in_silence) {
    require_bad_camera(replaced(kOpenCv, "0., 0., 0. ]\nM2", "0., 0.01, 0. ]\nM2"), "thin prism and tilt");
    require_bad_camera(replaced(kRos, "plumb_bob", "double_sphere"), "its distortion model is none of");
    require_bad_camera("1 FOV 64 48 70 72 32 24 0.9\n", "COLMAP's model FOV is not supported");
    require_bad_camera(replaced(kNerf, "\"far\"", R"("k4": 0.5, "far")"), "its kind of lens is not supported");
    REQUIRE(warns(replaced(kOpenCvJson, "dist_coeffs", "lens_distortion"), "\"lens_distortion\" is not read"));
    REQUIRE(warns(kNerf, "it has 2 poses"));
    REQUIRE(warns(kRos, "calibrated at 64x48, and is stretched to 64x36", {.width = 64, .height = 36}));
    REQUIRE(!warns(kRos, "", {.width = 32, .height = 24}));
}

TEST(colmap_models_with_one_focal_length) {
    const Camera camera = camera_of("1 SIMPLE_RADIAL 64 48 70 32 24 0.5\n");
    REQUIRE(camera.intrinsics == Intrinsics{70, 70, 31.5, 23.5, 0} &&
            camera.lens == Lens{LensModel::brown_conrady, {0.5}});
}

TEST(colmap_pictures_take_their_calibration_from_the_file_beside) {
    // The first picture is turned by 90 degrees about z. The second has no feature points.
    const std::string images =
        "7 0.70710678 0 0 0.70710678 1 0 0 3 b 10.png\n1.5 2.5 -1 3 4 5\n8 1 0 0 0 0 0 0 3 b 9.png\n\n";
    require_bad_camera(images, "camera 'b 9.png': its calibration is camera 3 of a cameras.txt");
    std::string folder = std::filesystem::temp_directory_path() / "segdepth-XXXXXX";
    REQUIRE(mkdtemp(folder.data()) != nullptr);
    std::ofstream(folder + "/images.txt") << images;
    std::ofstream(folder + "/cameras.txt") << kColmap;
    const Camera camera = CameraFile::load(folder + "/images.txt").select({.count = 2}).back();
    std::filesystem::remove_all(folder);
    REQUIRE(camera.name == "b 10.png" && camera.lens == kLens);
    REQUIRE(close(seen_by(camera, {1, 0, 2}), {31.5 + 35, 22.25 + 36, 2}));
}

TEST(nerf_cameras_look_along_minus_z_with_y_up) {
    const Camera camera = camera_of(kNerf);
    // Its right is the world's y, its top the world's z, and it looks along the world's -x.
    REQUIRE(camera.name == "r_9" && close(seen_by(camera, {-1, 3, 4}), {31.5 + 35, 22.25 - 36, 2}));
}

TEST(nerf_angle_of_view_takes_the_size_of_the_pictures) {
    const Camera camera = camera_of(R"({"camera_angle_x": 1.5707963267949})", {.width = 64, .height = 48});
    REQUIRE(camera.intrinsics == Intrinsics{32, 32, 31.5, 23.5, 0});
}

TEST(kitti_projections_hold_the_positions) {
    const Camera left = camera_of(kKitti);
    REQUIRE(left.name == "02" && left.width == 60 && left.lens.pinhole() && left.focal_baseline == 25);
    REQUIRE(close(seen_by(left, {1, 2, 3.9}), {(50 + 117 + 8) / 4.0, (100 + 78 + 2) / 4.0, 4}));
    REQUIRE(close(seen_by(camera_of(kKitti, {.names = "02_raw"}), {0.28, 0, 0.96}), {31.5 + 7, 22.25, 1}));
    REQUIRE(camera_of("P0: 1 0 0 0 0 1 0 0 0 0 1 0\nP2: 50 0 30 8 0 50 20 2 0 0 1 0.1\n").position == left.position);
}

TEST(a_file_of_no_known_format_gets_the_list) {
    for (const char* text : {"hello", "1 2 3\n", "12\n", "a=b\n", "name: [\n", "name: value\n", "{}", "[1, 2]",
                             R"({"cameras": [{"id": 1}]})", "<?xml version=\"1.0\"?>", "\x89PNG\r\n", "1 2 3 4 5 6 7\n",
                             "1 2 3 4 5 6 7 8 9 10 11 12\n", "1 0.5 0.5 4 5 6\n"}) {
        require_bad_camera(text, "none of the known formats: ROS camera_info");
    }
    require_bad_camera(replaced(kRos, "22.25, 0, 0, 1]", "22.25, 0, 0, 1"), "not valid YAML");
    require_bad_camera(replaced(kRos, "22.25, 0, 0, 1]", "22.25]"), "\"camera_matrix\" must hold 9 numbers");
    require_bad_camera("a: &a [*a]\n", "nested or repeated beyond the limit");
    require_bad_camera("0.5 1 2 3 0 0 0 1\n", "give it as `pose_file`");
}

}  // namespace
}  // namespace segdepth::test

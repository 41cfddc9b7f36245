// SPDX-License-Identifier: LGPL-2.1-or-later
// The camera files that are JSON.
#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "camera_files/formats.h"
#include "camera_files/tree.h"
#include "model/portable_angles.h"

namespace segdepth {
namespace {

void read_miv_projection(const Json& json, Camera& camera) {
    const std::string& projection = text_of(member(json, "Projection"), "\"Projection\"");
    const std::string kind = lower_case(trimmed(projection));
    if (kind != "perspective" && kind != "equirectangular") {
        reject("its projection is " + projection + ", but only Perspective and Equirectangular cameras are supported");
    }
    const std::vector<double> size = numbers(json, "Resolution", 2);
    camera.width = side_of(size[0]);
    camera.height = side_of(size[1]);
    if (kind == "equirectangular") {
        const std::vector<double> left = numbers(json, "Hor_range", 2);
        const std::vector<double> up = numbers(json, "Ver_range", 2);
        return make_equirectangular(camera, {-left[1], -left[0]}, {-up[1], -up[0]});
    }
    std::vector<double> focal = numbers(json, "Focal", 2);
    // Two negative focal lengths draw the picture upside down: the camera is half a turn about its axis.
    if (focal[0] < 0 && focal[1] < 0) {
        focal = {-focal[0], -focal[1]};
        camera.rotation = product(Matrix3{{{-1, 0, 0}, {0, -1, 0}, {0, 0, 1}}}, camera.rotation);
    }
    const std::vector<double> centre = numbers(json, "Principle_point", 2);
    camera.intrinsics = {focal[0], focal[1], round_decimal(centre[0] - 0.5, 1e6), round_decimal(centre[1] - 0.5, 1e6)};
}

void read_miv_depth(const Json& json, CameraList::Entry& entry) {
    Camera& camera = entry.camera;
    camera.meaning.kind = DepthKind::inverse;
    if (json.contains("Depth_range")) {
        const std::vector<double> range = numbers(json, "Depth_range", 2);
        camera.meaning.znear = range[0];
        camera.meaning.zfar = range[1];
    }
    const Json absent = false;
    const Json& has_invalid = json.contains("HasInvalidDepth") ? json.at("HasInvalidDepth") : absent;
    if (!has_invalid.is_boolean()) reject("\"HasInvalidDepth\" must be true or false");
    camera.zero_sample = has_invalid.get<bool>() ? ZeroSample::no_reading : ZeroSample::depth;
    if (json.contains("BitDepthDepth")) {
        const double bits = number(json, "BitDepthDepth");
        if (bits < 1 || bits > 32 || bits != std::floor(bits)) reject("\"BitDepthDepth\" must be 1 to 32");
        entry.depth_bits = static_cast<int>(bits);
    }
}

// MIV's axes are x forward, y left and z up; it turns left, down and clockwise; pixel centres lie at halves.
void read_miv_camera(const Json& json, CameraList::Entry& entry) {
    Camera& camera = entry.camera;
    const std::vector<double> place = numbers(json, "Position", 3);
    const std::vector<double> angles = numbers(json, "Rotation", 3);
    camera = moved(camera, {-place[1], -place[2], place[0]}, -angles[0], -angles[1], angles[2]);
    read_miv_projection(json, camera);
    camera.rotation = rounded(camera.rotation, 1e8);
    read_miv_depth(json, entry);
}

CameraList read_miv(const Json& json) {
    CameraList list;
    for (const Json& item : list_in(json, "cameras")) {
        CameraList::Entry& entry = list.entries.emplace_back();
        const std::string place = "camera " + std::to_string(list.entries.size()) + " of the list";
        if (!item.contains("Name")) reject(place + " has no \"Name\"");
        entry.camera.name = text_of(item.at("Name"), "the name of " + place);
        try {
            read_miv_camera(item, entry);
        } catch (const Error& error) {
            entry.unsupported = error.what();
        }
    }
    if (json.contains("sourceCameraNames")) {
        for (const Json& name : list_in(json, "sourceCameraNames")) {
            list.sources.push_back(text_of(name, "each of \"sourceCameraNames\""));
        }
    }
    return list;
}

// Intrinsics alone, or with a pose. Open3D stores matrices column by column.
void add_open3d_camera(const Json& json, CameraList& list) {
    Camera& camera = list.entries.emplace_back().camera;
    camera.name = std::to_string(list.entries.size() - 1);
    const Json& lens = json.contains("intrinsic") ? json.at("intrinsic") : json;
    const auto intrinsics = intrinsics_of(transposed(matrix_from_rows(numbers(lens, "intrinsic_matrix", 9))));
    if (!intrinsics) reject(std::string(kIntrinsicsForm) + ", listed column by column");
    camera.intrinsics = *intrinsics;
    camera.width = side_of(number_of(member(lens, "width")));
    camera.height = side_of(number_of(member(lens, "height")));
    camera.meaning.kind = DepthKind::distance;
    camera.zero_sample = ZeroSample::no_reading;
    if (lens.contains("depth_scale") || json.contains("depth_scale")) {
        const double steps_in_a_metre = number(lens.contains("depth_scale") ? lens : json, "depth_scale");
        if (!(steps_in_a_metre > 0) || std::isinf(steps_in_a_metre)) reject("\"depth_scale\" must be above 0");
        camera.meaning.unit = 1 / steps_in_a_metre;
    }
    if (json.contains("extrinsic")) {
        const std::vector<double> n = numbers(json, "extrinsic", 16);
        camera.rotation = {{{n[0], n[4], n[8]}, {n[1], n[5], n[9]}, {n[2], n[6], n[10]}}};
        camera.position = position_of(camera.rotation, {n[12], n[13], n[14]}, kPosePrecision);
    }
}

// A value of NeRF's transforms.json stands in a frame, or at the top for all frames.
class NerfValues {
public:
    NerfValues(const Json& top, const Json& frame) : top_(top), frame_(frame) {}

    [[nodiscard]] bool has(const char* key) const { return frame_.contains(key) || top_.contains(key); }
    [[nodiscard]] const Json& at(const char* key) const { return member(owner(key), key); }
    [[nodiscard]] bool is_set(const char* key) const { return has(key) && at(key) != false && at(key) != 0; }
    [[nodiscard]] double number_or(const char* key, double absent) const {
        return has(key) ? number(owner(key), key) : absent;
    }

private:
    [[nodiscard]] const Json& owner(const char* key) const { return frame_.contains(key) ? frame_ : top_; }

    const Json& top_;
    const Json& frame_;
};

// 0 if the file gives neither the focal length nor the angle of view.
double nerf_focal_length(const NerfValues& values, const char* length_key, const char* angle_key, int side) {
    if (values.has(length_key) || !values.has(angle_key)) return values.number_or(length_key, 0);
    const SineCosine half = portable_sine_cosine(values.number_or(angle_key, 0) / 2);
    return round_decimal(0.5 * side * half.cosine / half.sine, 1e9);
}

// instant-ngp marks lenses with flags, and nerfstudio with COLMAP's names.
void read_nerf_lens(const NerfValues& values, Camera& camera) {
    const std::string model = values.has("camera_model") ? text_of(values.at("camera_model"), "\"camera_model\"") : "";
    const auto k = [&values](const char* key) { return values.number_or(key, 0); };
    constexpr std::array kPerspective{"", "SIMPLE_PINHOLE", "PINHOLE", "SIMPLE_RADIAL", "RADIAL", "OPENCV"};
    if (model == "EQUIRECTANGULAR" || values.is_set("latlong")) {
        if (camera.width == 0) reject(R"(a panorama needs "w" and "h")");
        make_equirectangular(camera, {-180, 180}, {-90, 90});
    } else if (model == "OPENCV_FISHEYE" || values.is_set("is_fisheye")) {
        camera.lens = fisheye_lens(std::array{k("k1"), k("k2"), k("k3"), k("k4"), k("p1"), k("p2")});
    } else if (std::ranges::count(kPerspective, model) == 0 || values.has("ftheta_p0") ||
               values.is_set("equirectangular") || values.is_set("orthographic") || k("k4") != 0) {
        reject("its kind of lens is not supported: undistort the pictures, and describe them as PINHOLE");
    } else {
        camera.lens = brown_conrady_lens(std::array{k("k1"), k("k2"), k("p1"), k("p2"), k("k3")});
    }
}

void read_nerf_calibration(const NerfValues& values, CameraList::Entry& entry) {
    Camera& camera = entry.camera;
    if (values.has("w") || values.has("h")) {
        camera.width = side_of(number_of(values.at("w")));
        camera.height = side_of(number_of(values.at("h")));
    }
    entry.relative = camera.width == 0 && !(values.has("fl_x") && values.has("cx") && values.has("cy"));
    if (entry.relative && values.has("fl_x")) reject(R"(it needs "w" and "h", or "cx" and "cy")");
    const double fx = nerf_focal_length(values, "fl_x", "camera_angle_x", entry.relative ? 1 : camera.width);
    const double fy = entry.relative ? 0 : nerf_focal_length(values, "fl_y", "camera_angle_y", camera.height);
    camera.intrinsics = {fx != 0 ? fx : fy, fy != 0 ? fy : fx,
                         from_half_centres(values.number_or("cx", camera.width / 2.0)),
                         from_half_centres(values.number_or("cy", camera.height / 2.0)), 0};
    read_nerf_lens(values, camera);
    if (values.has("integer_depth_scale")) {
        camera.meaning = {.kind = DepthKind::distance, .unit = values.number_or("integer_depth_scale", 0)};
    }
    if (values.has("rolling_shutter")) entry.doubt = "its rolling shutter is not kept";
}

// The matrix leads from the camera to the world, and the camera has OpenGL's axes: y up and z backwards.
Pose nerf_pose(const Json& frame) {
    const std::vector<double> n = matrix_numbers(member(frame, "transform_matrix"));
    if (n.size() != 12 && n.size() != 16) reject("\"transform_matrix\" must have 3 or 4 rows of 4 numbers");
    const Matrix3 turned_over{{{1, 0, 0}, {0, -1, 0}, {0, 0, -1}}};
    return {rounded(product(turned_over, transposed(matrix_from_long_rows(n))), kPosePrecision), {n[3], n[7], n[11]}};
}

CameraList read_nerf(const Json& json) {
    CameraList list;
    const auto add_camera = [&](const Json& frame) {
        CameraList::Entry& entry = list.entries.emplace_back();
        entry.camera.name = frame.contains("file_path") ? text_of(frame.at("file_path"), "\"file_path\"")
                                                        : std::to_string(list.entries.size() - 1);
        try {
            read_nerf_calibration({json, frame}, entry);
        } catch (const Error& error) {
            entry.unsupported = error.what();
        }
    };
    if (!json.contains("frames") || list_in(json, "frames").empty()) {
        add_camera(json);
        return list;
    }
    for (const Json& frame : json.at("frames")) {
        add_camera(frame);
        list.entries.back().camera.set_pose(nerf_pose(frame));
    }
    make_path(list, true);
    return list;
}

bool is_list_with(const Json& json, const char* list, std::initializer_list<const char*> keys) {
    if (!json.contains(list) || !json.at(list).is_array() || json.at(list).empty()) return false;
    return std::ranges::any_of(keys, [&](const char* key) { return json.at(list).front().contains(key); });
}

}  // namespace

CameraList read_json_cameras(const std::string& text) {
    const Json json = parse_json(text);
    if (is_list_with(json, "cameras", {"Name", "Projection", "Position"})) return read_miv(json);
    if (is_list_with(json, "frames", {"transform_matrix"}) || json.contains("fl_x") ||
        json.contains("camera_angle_x")) {
        return read_nerf(json);
    }
    CameraList list;
    if (is_list_with(json, "parameters", {"intrinsic"})) {
        for (const Json& item : json.at("parameters")) add_open3d_camera(item, list);
        make_path(list, false);
    } else if (json.contains("intrinsic")
                   ? json.at("intrinsic").contains("intrinsic_matrix")
                   : json.contains("intrinsic_matrix") && json.at("intrinsic_matrix").is_array()) {
        add_open3d_camera(json, list);
    } else {
        list = read_opencv_tree(json);
        if (list.entries.empty()) reject_format();
    }
    return list;
}

}  // namespace segdepth

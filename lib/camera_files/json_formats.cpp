// SPDX-License-Identifier: LGPL-2.1-or-later
// The camera files that are JSON.
#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "base/error.h"
#include "camera_files/formats.h"

namespace segdepth {
namespace {

using Json = nlohmann::json;

// Each list or object costs a hundred times its two bytes of text.
constexpr std::ptrdiff_t kMostContainers = 200000;

const Json& member(const Json& object, const std::string& key) {
    if (!object.contains(key)) reject("\"" + key + "\" is missing");
    return object.at(key);
}

// MIV writes infinity as the string "inf".
std::optional<double> number_of(const Json& value) {
    if (value.is_string()) return parse_number(value.get_ref<const std::string&>());
    return value.is_number() ? std::optional(value.get<double>()) : std::nullopt;
}

std::vector<double> numbers(const Json& object, const std::string& key, std::size_t count) {
    const Json& list = member(object, key);
    std::vector<double> values;
    if (list.is_array() && list.size() == count) {
        for (const Json& item : list) {
            if (const std::optional<double> value = number_of(item)) values.push_back(*value);
        }
    }
    if (values.size() != count) reject("\"" + key + "\" must be a list of " + std::to_string(count) + " numbers");
    return values;
}

const std::string& text_of(const Json& value, const std::string& what) {
    if (!value.is_string()) reject(what + " must be a string");
    return value.get_ref<const std::string&>();
}

const Json& list_in(const Json& object, const std::string& key) {
    const Json& list = member(object, key);
    if (!list.is_array()) reject("\"" + key + "\" must be a list");
    return list;
}

int side_of(std::optional<double> value) {
    if (!value || *value < 1 || *value > kMaxCameraSide || *value != std::floor(*value)) {
        reject("the picture's width and height must be whole numbers in 1..65535");
    }
    return static_cast<int>(*value);
}

void read_miv_camera(const Json& json, Camera& camera) {
    const std::string& projection = text_of(member(json, "Projection"), "\"Projection\"");
    if (lower_case(trimmed(projection)) != "perspective") {
        reject("its projection is " + projection + ", but only Perspective cameras are supported");
    }
    // MIV's axes are x forward, y left and z up; it turns left, down and clockwise; pixel centres lie at halves.
    const std::vector<double> place = numbers(json, "Position", 3);
    const std::vector<double> angles = numbers(json, "Rotation", 3);
    camera = moved(camera, {-place[1], -place[2], place[0]}, -angles[0], -angles[1], angles[2]);
    for (Vector3& row : camera.rotation) {
        for (double& value : row) value = round_decimal(value, 1e8);
    }
    const std::vector<double> size = numbers(json, "Resolution", 2);
    camera.width = side_of(size[0]);
    camera.height = side_of(size[1]);
    const std::vector<double> focal = numbers(json, "Focal", 2);
    const std::vector<double> centre = numbers(json, "Principle_point", 2);
    camera.intrinsics = {focal[0], focal[1], round_decimal(centre[0] - 0.5, 1e6), round_decimal(centre[1] - 0.5, 1e6)};
    camera.meaning.kind = DepthKind::inverse;
    if (json.contains("Depth_range")) {
        const std::vector<double> range = numbers(json, "Depth_range", 2);
        camera.meaning.znear = range[0];
        camera.meaning.zfar = range[1];
    }
    if (json.contains("HasInvalidDepth")) {
        const Json& flag = json.at("HasInvalidDepth");
        if (!flag.is_boolean()) reject("\"HasInvalidDepth\" must be true or false");
        camera.zero_sample = flag.get<bool>() ? ZeroSample::no_reading : ZeroSample::depth;
    }
}

CameraList read_miv(const Json& json) {
    CameraList list;
    for (const Json& item : list_in(json, "cameras")) {
        CameraList::Entry& entry = list.entries.emplace_back();
        const std::string place = "camera " + std::to_string(list.entries.size()) + " of the list";
        if (!item.contains("Name")) reject(place + " has no \"Name\"");
        entry.camera.name = text_of(item.at("Name"), "the name of " + place);
        try {
            read_miv_camera(item, entry.camera);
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
    if (json.contains("extrinsic")) {
        const std::vector<double> n = numbers(json, "extrinsic", 16);
        camera.rotation = {{{n[0], n[4], n[8]}, {n[1], n[5], n[9]}, {n[2], n[6], n[10]}}};
        camera.position = position_of(camera.rotation, {n[12], n[13], n[14]}, 1e9);
    }
}

// The parser knows the other kinds of comment. No line of JSON begins inside a string.
std::string without_hash_comments(std::string text) {
    bool line_start = true;
    bool comment = false;
    for (char& c : text) {
        comment = c != '\n' && (comment || (line_start && c == '#'));
        line_start = c == '\n' || (line_start && kBlanks.find(c) != std::string_view::npos);
        if (comment) c = ' ';
    }
    return text;
}

Json parse(const std::string& text) {
    if (std::ranges::count(text, '[') + std::ranges::count(text, '{') > kMostContainers) {
        reject("it has more than 200000 lists and objects");
    }
    try {
        return Json::parse(text, nullptr, true, /*ignore_comments=*/true);
    } catch (const Json::exception& error) {
        const std::string_view message = error.what();  // "[json.exception.parse_error.101] parse error at line ..."
        reject("not valid JSON: " + std::string(message.substr(message.find(' ') + 1, 200)));
    }
}

}  // namespace

CameraList read_json_cameras(const std::string& text) {
    const Json json = parse(without_hash_comments(text));
    if (json.contains("cameras")) return read_miv(json);
    CameraList list;
    if (json.contains("parameters")) {
        for (const Json& item : list_in(json, "parameters")) add_open3d_camera(item, list);
    } else if (json.contains("intrinsic") || json.contains("intrinsic_matrix")) {
        add_open3d_camera(json, list);
    } else {
        reject(R"(it is JSON, but has neither MIV's "cameras" nor Open3D's "intrinsic_matrix")");
    }
    return list;
}

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
// The camera files that are plain text.
#include <map>

#include "camera_files/formats.h"

namespace segdepth {
namespace {

constexpr std::size_t kMsrLines = 8;  // the camera's number, K, the distortion, and [R | t]

CameraList::Entry read_msr_camera(std::span<const TextLine> lines) {
    const auto row = [lines](std::size_t index, std::size_t count, const char* what) {
        if (index >= lines.size()) reject(lines.back(), std::string("the file ends before ") + what);
        return numbers_in(lines[index], lines[index].text, count, what);
    };
    CameraList::Entry entry;
    Camera& camera = entry.camera;
    camera.name = std::to_string(whole_number(lines[0], row(0, 1, "a camera's number")[0], "a camera's number"));
    Matrix3 k{};
    for (int i = 0; i < 3; ++i) {
        const std::vector<double> n = row(1 + i, 3, "a row of the intrinsic matrix");
        k[i] = {n[0], n[1], n[2]};
    }
    const std::optional<Intrinsics> intrinsics = intrinsics_of(k);
    if (!intrinsics) reject(lines[1], kIntrinsicsForm);
    if (row(4, 2, "the lens distortion") != std::vector<double>{0, 0}) {
        entry.unsupported = "lens distortion is not supported: undistort the pictures, and set it to 0";
    }
    Vector3 translation{};
    for (int i = 0; i < 3; ++i) {
        const std::vector<double> n = row(5 + i, 4, "a row of the rotation and translation");
        camera.rotation[i] = {n[0], n[1], n[2]};
        translation[i] = n[3];
    }
    // The rig counts rows from the bottom. Turning y over, in the picture and in the world, keeps rotations proper.
    camera.intrinsics = *intrinsics;
    camera.row_origin = RowOrigin::bottom;
    Matrix3& r = camera.rotation;
    for (double* value :
         {&camera.intrinsics.cy, &camera.intrinsics.skew, &r[0][1], &r[1][0], &r[1][2], &r[2][1], &translation[1]}) {
        *value = -*value;
    }
    camera.position = position_of(r, translation, 1e6);
    camera.meaning.kind = DepthKind::inverse;
    camera.world_z = true;
    return entry;
}

// A line gives one view for a range of frames, or for all frames if it has two numbers fewer.
CameraList::Entry read_htm_camera(const TextLine& line) {
    const std::vector<std::string_view> fields = split(line.text, kBlanks);
    const bool ranged = fields.size() != 6;
    const std::vector<double> n = numbers_in(line, line.text, ranged ? 8 : 6,
                                             "view, first and last frame, focal length, position, shift, znear, zfar");
    CameraList::Entry entry;
    Camera& camera = entry.camera;
    const bool whole = n[0] == round_decimal(n[0], 1);
    camera.name = whole ? std::to_string(whole_number(line, n[0], "the view")) : std::string(fields[0]);
    if (ranged) {
        entry.first_frame = whole_number(line, n[1], "the first frame");
        entry.last_frame = whole_number(line, n[2], "the last frame");
        if (entry.last_frame < entry.first_frame) reject(line, "the last frame comes before the first");
    }
    const std::span<const double> values = std::span(n).last(5);
    // Some rigs look along -z. Negating depth and position together leaves every disparity as it is.
    const double sign = values[3] < 0 && values[4] < 0 ? -1 : 1;
    camera.intrinsics = {.fx = values[0], .fy = values[0], .cx = values[2]};
    camera.row_origin = RowOrigin::middle;
    camera.position = {sign * values[1], 0, 0};
    camera.meaning = {.kind = DepthKind::inverse, .znear = sign * values[3], .zfar = sign * values[4]};
    return entry;
}

// Lines of the form key=value.
class Settings {
public:
    explicit Settings(std::span<const TextLine> lines) {
        for (const TextLine& line : lines) {
            const std::size_t equals = line.text.find('=');
            if (equals == std::string_view::npos) reject(line, "expected name=value");
            const std::string name = lower_case(trimmed(line.text.substr(0, equals)));
            const auto [stored, fresh] = values_.emplace(name, TextLine{line.number, line.text.substr(equals + 1)});
            if (!fresh && stored->second.text != line.text.substr(equals + 1)) reject(line, name + " is given twice");
        }
    }
    [[nodiscard]] bool has(const char* key) const { return values_.contains(key); }
    [[nodiscard]] const TextLine& line(const char* key) const {
        if (!has(key)) reject(std::string("a Middlebury calibration needs a line '") + key + "=...'");
        return values_.at(key);
    }
    [[nodiscard]] std::vector<double> numbers(const char* key, std::size_t count) const {
        return numbers_in(line(key), line(key).text, count, key);
    }
    [[nodiscard]] double number(const char* key) const { return numbers(key, 1)[0]; }

private:
    std::map<std::string, TextLine> values_;
};

}  // namespace

CameraList read_msr_cameras(std::span<const TextLine> lines) {
    CameraList list;
    for (std::size_t first = 0; first < lines.size(); first += kMsrLines) {
        list.entries.push_back(read_msr_camera(lines.subspan(first)));
    }
    return list;
}

CameraList read_htm_cameras(std::span<const TextLine> lines) {
    CameraList list;
    for (const TextLine& line : lines) list.entries.push_back(read_htm_camera(line));
    return list;
}

CameraList read_middlebury_cameras(std::span<const TextLine> lines) {
    const Settings settings(lines);
    CameraList list;
    for (const char* name : {"cam0", "cam1"}) {
        Camera& camera = list.entries.emplace_back().camera;
        const std::optional<Intrinsics> intrinsics = intrinsics_of(matrix_from_rows(settings.numbers(name, 9)));
        if (!intrinsics) reject(settings.line(name), kIntrinsicsForm);
        camera.name = name;
        camera.intrinsics = *intrinsics;
        if (settings.has("width") || settings.has("height")) {
            camera.width = whole_number(settings.line("width"), settings.number("width"), "the width");
            camera.height = whole_number(settings.line("height"), settings.number("height"), "the height");
        }
    }
    Camera& left = list.entries[0].camera;
    Camera& right = list.entries[1].camera;
    const double metres = round_decimal(settings.number("baseline") / 1000, 1e9);
    if (metres <= 0) reject(settings.line("baseline"), "the baseline must be positive");
    right.position = {metres, 0, 0};
    const double offset = settings.has("doffs") ? settings.number("doffs") : right.intrinsics.cx - left.intrinsics.cx;
    for (Camera* camera : {&left, &right}) {
        camera->meaning.kind = DepthKind::disparity;
        camera->focal_baseline = round_decimal(left.intrinsics.fx * metres, 1e9);
        camera->disparity_offset = offset;
    }
    return list;
}

}  // namespace segdepth

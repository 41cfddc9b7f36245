// SPDX-License-Identifier: LGPL-2.1-or-later
// The camera files that are plain text.
#include <algorithm>
#include <cmath>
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
        entry.unsupported =
            "the format does not say which lens distortion it means: undistort the pictures, and set it to 0";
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

// A line gives one view for a range of frames. Views that are only rendered have no depth range.
CameraList::Entry read_htm_camera(const TextLine& line) {
    const std::vector<std::string_view> fields = split(line.text, kBlanks);
    std::vector<double> n = numbers_in(line, line.text, fields.size() == 6 ? 6 : 8,
                                       "view, first and last frame, focal length, position, shift, znear, zfar");
    n.resize(8);
    CameraList::Entry entry;
    Camera& camera = entry.camera;
    const bool whole = n[0] == round_decimal(n[0], 1);
    camera.name = whole ? std::to_string(whole_number(line, n[0], "the view")) : std::string(fields[0]);
    entry.first_frame = whole_number(line, n[1], "the first frame");
    entry.last_frame = whole_number(line, n[2], "the last frame");
    if (entry.last_frame < entry.first_frame) reject(line, "the last frame comes before the first");
    camera.intrinsics = {.fx = n[3], .fy = n[3], .cx = n[5]};
    camera.row_origin = RowOrigin::middle;
    camera.position = {n[4], 0, 0};
    camera.meaning = {.kind = DepthKind::inverse, .znear = n[6], .zfar = n[7]};
    return entry;
}

// Lines of the form key=value, or with another separator.
class KeyedLines {
public:
    KeyedLines(std::span<const TextLine> lines, char separator) : separator_(separator) {
        for (const TextLine& line : lines) {
            const std::size_t equals = line.text.find(separator);
            if (equals == std::string_view::npos) reject(line, std::string("expected name") + separator + "value");
            const std::string name = lower_case(trimmed(line.text.substr(0, equals)));
            const auto [stored, fresh] = values_.emplace(name, TextLine{line.number, line.text.substr(equals + 1)});
            if (!fresh && stored->second.text != line.text.substr(equals + 1)) reject(line, name + " is given twice");
        }
    }
    [[nodiscard]] bool has(const std::string& key) const { return values_.contains(key); }
    [[nodiscard]] const TextLine& line(const std::string& key) const {
        if (!has(key)) reject("the calibration needs a line '" + key + separator_ + "...'");
        return values_.at(key);
    }
    [[nodiscard]] std::vector<double> numbers(const std::string& key, std::size_t count) const {
        return numbers_in(line(key), line(key).text, count, key.c_str());
    }
    [[nodiscard]] double number(const char* key) const { return numbers(key, 1)[0]; }

private:
    char separator_;
    std::map<std::string, TextLine> values_;
};

void read_kitti_size(const KeyedLines& settings, const std::string& key, Camera& camera) {
    if (!settings.has(key)) return;
    const std::vector<double> size = settings.numbers(key, 2);
    camera.width = whole_number(settings.line(key), size[0], "the width");
    camera.height = whole_number(settings.line(key), size[1], "the height");
}

// The world is camera 00 after rectification, but R and T lead from camera 00 before it.
Camera read_raw_kitti_camera(const KeyedLines& settings, const std::string& number) {
    Camera camera;
    camera.name = number + "_raw";
    read_kitti_size(settings, "s_" + number, camera);
    camera.intrinsics = required_intrinsics(matrix_from_rows(settings.numbers("k_" + number, 9)));
    camera.lens = brown_conrady_lens(settings.numbers("d_" + number, 5));
    const Matrix3 rectification = matrix_from_rows(settings.numbers("r_rect_00", 9));
    const Matrix3 rotation = matrix_from_rows(settings.numbers("r_" + number, 9));
    camera.rotation = rounded(product(rotation, transposed(rectification)), kPosePrecision);
    const std::vector<double> t = settings.numbers("t_" + number, 3);
    camera.position = position_of(camera.rotation, {t[0], t[1], t[2]}, kPosePrecision);
    return camera;
}

// Lets the samples of two rectified cameras be disparities, if the user says that they are.
void pair_up(Camera& left, Camera& right) {
    const double baseline = std::abs(right.position[0] - left.position[0]);
    left.focal_baseline = right.focal_baseline = round_decimal(left.intrinsics.fx * baseline, 1e6);
}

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
    // Some rigs look along -z. Negating depth and position together leaves every disparity as it is.
    const bool backwards = std::ranges::any_of(list.entries, [](const CameraList::Entry& entry) {
        return entry.camera.meaning.znear < 0 && entry.camera.meaning.zfar < 0;
    });
    for (CameraList::Entry& entry : list.entries) {
        Camera& camera = entry.camera;
        for (double* value : {camera.position.data(), &camera.meaning.znear, &camera.meaning.zfar}) {
            if (backwards && *value != 0) *value = -*value;
        }
    }
    return list;
}

CameraList read_middlebury_cameras(std::span<const TextLine> lines) {
    const KeyedLines settings(lines, '=');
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

// Depth is published for the colour cameras, 02 and 03, so those come first.
CameraList read_kitti_cameras(std::span<const TextLine> lines) {
    const KeyedLines settings(lines, ':');
    CameraList list;
    for (const std::string digit : {"2", "3", "0", "1"}) {
        const std::string key = settings.has("p" + digit) ? "p" + digit : "p_rect_0" + digit;
        if (!settings.has(key)) continue;
        Camera& camera = list.entries.emplace_back().camera;
        camera.name = "0" + digit;
        read_kitti_size(settings, "s_rect_" + camera.name, camera);
        set_projection(camera, settings.numbers(key, 12));
        list.sources.push_back(camera.name);
        const std::size_t count = list.entries.size();
        const char* const left = digit == "3" ? "02" : digit == "1" ? "00" : "";
        if (count > 1 && list.sources[count - 2] == left) pair_up(list.entries[count - 2].camera, camera);
    }
    for (const std::string& number : list.sources) {
        if (settings.has("k_" + number)) list.entries.emplace_back().camera = read_raw_kitti_camera(settings, number);
    }
    return list;
}

std::optional<CameraList> read_plain_matrix(std::span<const TextLine> lines) {
    constexpr std::size_t kMostNumbers = 16;
    std::vector<double> n;
    for (const TextLine& line : lines) {
        for (const std::string_view field : split(line.text, " \t\f\v,;[]")) {
            const std::optional<double> number = parse_number(field);
            if (!number || n.size() == kMostNumbers) return std::nullopt;
            n.push_back(*number);
        }
    }
    const bool padded = n.size() == 16 && n[3] == 0 && n[7] == 0 && n[11] == 0 &&
                        std::ranges::equal(std::span(n).last(4), std::array{0, 0, 0, 1});
    if (n.size() != 9 && !padded) return std::nullopt;
    CameraList list;
    Camera& camera = list.entries.emplace_back().camera;
    camera.name = std::to_string(0);
    camera.intrinsics = required_intrinsics(padded ? matrix_from_long_rows(n) : matrix_from_rows(n));
    return list;
}

}  // namespace segdepth

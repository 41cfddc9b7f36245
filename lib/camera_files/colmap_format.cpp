// SPDX-License-Identifier: LGPL-2.1-or-later
// COLMAP's text model: cameras.txt has the calibrations, and images.txt a pose for each picture.
#include <algorithm>

#include "camera_files/formats.h"

namespace segdepth {
namespace {

// The parameters are the focal lengths, the principal point, and then coefficients in OpenCV's order.
struct ColmapModel {
    std::string_view name;
    std::size_t focal_lengths;
    std::size_t coefficients;
    Lens (*lens)(std::span<const double>);
};

constexpr std::array<ColmapModel, 9> kModels{{
    {"SIMPLE_PINHOLE", 1, 0, brown_conrady_lens},
    {"PINHOLE", 2, 0, brown_conrady_lens},
    {"SIMPLE_RADIAL", 1, 1, brown_conrady_lens},
    {"RADIAL", 1, 2, brown_conrady_lens},
    {"OPENCV", 2, 4, brown_conrady_lens},
    {"FULL_OPENCV", 2, 8, brown_conrady_lens},
    {"SIMPLE_RADIAL_FISHEYE", 1, 1, fisheye_lens},
    {"RADIAL_FISHEYE", 1, 2, fisheye_lens},
    {"OPENCV_FISHEYE", 2, 4, fisheye_lens},
}};

// The line from one of its fields on.
std::string_view from_field(const TextLine& line, std::string_view field) {
    return line.text.substr(static_cast<std::size_t>(field.data() - line.text.data()));
}

CameraList::Entry read_camera(const TextLine& line) {
    const std::vector<std::string_view> fields = split(line.text, kBlanks);
    if (fields.size() < 4) reject(line, "expected a camera's number, model, width, height and parameters");
    CameraList::Entry entry;
    Camera& camera = entry.camera;
    camera.name = fields[0];
    const auto model = std::ranges::find(kModels, fields[1], &ColmapModel::name);
    if (model == kModels.end()) {
        entry.unsupported = "COLMAP's model " + std::string(fields[1].substr(0, 40)) +
                            " is not supported: run its image_undistorter, which gives PINHOLE cameras";
        return entry;
    }
    const std::vector<double> n = numbers_in(line, from_field(line, fields[2]),
                                             4 + model->focal_lengths + model->coefficients, "size and parameters");
    camera.width = whole_number(line, n[0], "the width");
    camera.height = whole_number(line, n[1], "the height");
    const std::span<const double> rest = std::span(n).subspan(2 + model->focal_lengths);
    camera.intrinsics = {n[2], n[1 + model->focal_lengths], from_half_centres(rest[0]), from_half_centres(rest[1]), 0};
    camera.lens = model->lens(rest.subspan(2));
    return entry;
}

}  // namespace

CameraList read_colmap_cameras(std::span<const TextLine> lines) {
    CameraList list;
    for (const TextLine& line : lines) list.entries.push_back(read_camera(line));
    return list;
}

// Each picture's line is followed by one of its feature points, in threes, which may be empty.
CameraList read_colmap_images(std::span<const TextLine> lines) {
    CameraList list;
    for (const TextLine& line : lines) {
        const std::vector<std::string_view> fields = split(line.text, kBlanks);
        if (fields.size() % 3 == 0 && parse_number(fields.back())) continue;
        if (fields.size() < 10) reject(line, "expected a picture's number, quaternion, translation, camera and name");
        const std::string_view name = from_field(line, fields[9]);
        const std::vector<double> n = numbers_in(line, line.text.substr(0, line.text.size() - name.size()), 9,
                                                 "number, quaternion, translation and camera");
        CameraList::Entry& entry = list.entries.emplace_back();
        entry.calibration = fields[8];
        entry.unsupported = "its calibration is camera " + entry.calibration + " of a cameras.txt beside this file";
        entry.camera.name = name;
        entry.camera.rotation = rotation_in(line, n[1], n[2], n[3], n[4]);
        entry.camera.position = position_of(entry.camera.rotation, {n[5], n[6], n[7]}, kPosePrecision);
    }
    make_path(list, true);
    return list;
}

}  // namespace segdepth

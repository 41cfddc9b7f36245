// SPDX-License-Identifier: LGPL-2.1-or-later
// Tells the formats apart, and holds the conversions that several of them share.
#include "camera_files/formats.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace segdepth {
namespace {

constexpr std::string_view kDigits = "0123456789";

constexpr double kQuaternionTolerance = 0.02;  // of the squared length; some lists keep only two decimals

bool all_numbers(std::span<const std::string_view> fields) {
    return std::ranges::all_of(fields, [](std::string_view field) { return parse_number(field).has_value(); });
}

// Whether a line starts with one of the names, and `separator` follows that.
bool has_key(std::span<const TextLine> lines, char separator, std::initializer_list<std::string_view> names) {
    return std::ranges::any_of(lines, [&](const TextLine& line) {
        const std::size_t end = line.text.find(separator);
        return end != std::string_view::npos &&
               std::ranges::count(names, lower_case(trimmed(line.text.substr(0, end)))) > 0;
    });
}

// OpenCV's YAML has such keys too, but its values are never bare numbers.
bool is_kitti_line(const TextLine& line) {
    const std::vector<std::string_view> fields = split(line.text, kBlanks);
    const std::string_view key = fields.front();
    const bool projection = key.starts_with("P_rect_") || (key.size() == 3 && key[0] == 'P');
    return projection && key.ends_with(':') && fields.size() > 1 && parse_number(fields[1]);
}

bool is_quaternion(std::span<const std::string_view> fields) {
    double length = 0;
    for (const std::string_view field : fields) {
        const double part = parse_number(field).value_or(2);
        length += part * part;
    }
    return std::abs(length - 1) < kQuaternionTolerance;
}

bool is_colmap_model(std::string_view field) {
    return std::ranges::any_of(std::array{"PINHOLE", "RADIAL", "OPENCV", "FISHEYE", "FOV", "DIVISION", "EQUIRECT"},
                               [&](const char* part) { return field.find(part) != std::string_view::npos; });
}

// The formats whose lines start with a number are told apart by their first two lines.
CameraList read_numbers(std::span<const TextLine> lines) {
    const std::vector<std::string_view> words = split(lines.front().text, kBlanks);
    const std::vector<std::string_view> fields = split(lines.front().text, kBlanksAndCommas);
    const std::span<const std::string_view> row(fields);
    if (row.size() == 8 && all_numbers(row) && is_quaternion(row.last(4))) return read_tum_poses(lines);
    if (row.size() == 12 && all_numbers(row)) return read_kitti_poses(lines);
    if (!parse_number(words.front())) reject_format();
    if (words.size() == 1 && lines.size() > 1 && split(lines[1].text, kBlanks).size() == 3) {
        return read_msr_cameras(lines);
    }
    if (words.size() > 4 && is_colmap_model(words[1])) return read_colmap_cameras(lines);
    if (row.size() >= 10 && all_numbers(row.first(9)) && is_quaternion(row.subspan(1, 4))) {
        return read_colmap_images(lines);
    }
    const auto whole = [](std::string_view field) {
        const double value = parse_number(field).value_or(-1);
        return value >= 0 && value == std::floor(value);
    };
    if ((words.size() == 6 || words.size() == 8) && whole(words[1]) && whole(words[2])) return read_htm_cameras(lines);
    reject_format();
}

// The name with each number padded to one length, so that names sort as people count.
std::string sorting_key(std::string_view name) {
    constexpr std::size_t kLongestNumber = 20;
    std::string key;
    while (!name.empty()) {
        const std::size_t digits = std::min(name.find_first_not_of(kDigits), name.size());
        if (digits > 0) key.append(kLongestNumber - std::min(digits, kLongestNumber), '0');
        const std::size_t taken = std::max<std::size_t>(digits, 1);
        key += name.substr(0, taken);
        name.remove_prefix(taken);
    }
    return key;
}

bool all_zero(std::span<const double> values) {
    return std::ranges::all_of(values, [](double value) { return value == 0; });
}

}  // namespace

void reject_format() {
    reject(
        "this is none of the known formats: ROS camera_info, OpenCV YAML or JSON, a 3x3 matrix, COLMAP cameras.txt or "
        "images.txt, NeRF transforms.json, KITTI calibration or poses, Open3D JSON, MIV JSON, HTM cam_*.cfg, MSR "
        "calibParams, Middlebury calib.txt, and TUM poses");
}

CameraList read_any_format(const std::string& text) {
    const std::vector<TextLine> lines = significant_lines(text);
    if (lines.empty()) reject("it is empty");
    const std::string_view first = lines.front().text;
    if (first.starts_with('{') || first.starts_with("/*")) return read_json_cameras(text);
    if (std::optional<CameraList> list = read_plain_matrix(lines)) return std::move(*list);
    if (has_key(lines, '=', {"cam0", "cam1"})) return read_middlebury_cameras(lines);
    if (std::ranges::any_of(lines, is_kitti_line)) return read_kitti_cameras(lines);
    if (first.starts_with("---") || split(first, kBlanks).front().ends_with(':')) return read_yaml_cameras(text);
    return read_numbers(lines);
}

Matrix3 rounded(Matrix3 matrix, double power_of_ten) {
    for (Vector3& row : matrix) {
        for (double& value : row) value = round_decimal(value, power_of_ten);
    }
    return matrix;
}

Matrix3 rotation_in(const TextLine& line, double w, double x, double y, double z) {
    if (!(std::abs(w * w + x * x + y * y + z * z - 1) < kQuaternionTolerance)) {
        reject(line, "the quaternion does not have the length 1");
    }
    return rounded(rotation_of_quaternion(w, x, y, z), kPosePrecision);
}

void make_path(CameraList& list, bool by_name) {
    if (by_name) {
        std::vector<std::pair<std::string, std::size_t>> order;
        order.reserve(list.entries.size());
        for (const CameraList::Entry& entry : list.entries) {
            order.emplace_back(sorting_key(entry.camera.name), order.size());
        }
        std::ranges::sort(order);
        std::vector<CameraList::Entry> sorted;
        sorted.reserve(order.size());
        for (const auto& place : order) sorted.push_back(std::move(list.entries[place.second]));
        list.entries = std::move(sorted);
    }
    for (const CameraList::Entry& entry : list.entries) {
        list.path.push_back({static_cast<double>(list.path.size()), entry.camera.pose()});
    }
}

Lens brown_conrady_lens(std::span<const double> coefficients) {
    Lens lens;
    if (all_zero(coefficients)) return lens;
    const std::size_t kept = std::min(coefficients.size(), lens.coefficients.size());
    if (!all_zero(coefficients.subspan(kept))) {
        reject("thin prism and tilt distortion are not supported: calibrate without them, or undistort the pictures");
    }
    lens.model = LensModel::brown_conrady;
    std::ranges::copy(coefficients.first(kept), lens.coefficients.begin());
    return lens;
}

Lens fisheye_lens(std::span<const double> coefficients) {
    Lens lens{LensModel::fisheye, {}};
    const std::size_t kept = std::min<std::size_t>(coefficients.size(), lens.size());
    if (!all_zero(coefficients.subspan(kept))) reject("a fisheye lens has four coefficients, not more");
    std::ranges::copy(coefficients.first(kept), lens.coefficients.begin());
    return lens;
}

void make_equirectangular(Camera& camera, std::array<double, 2> across, std::array<double, 2> down) {
    if (!(across[0] < across[1] && across[1] - across[0] <= 360 && down[0] < down[1] && down[1] - down[0] <= 180)) {
        reject("a panorama's angles must rise, and span at most 360 by 180 degrees");
    }
    constexpr double kDegrees = 180 / std::numbers::pi;
    const double columns = camera.width / (across[1] - across[0]);  // for each degree
    const double rows = camera.height / (down[1] - down[0]);
    camera.lens = {LensModel::equirectangular, {}};
    camera.intrinsics = {columns * kDegrees, rows * kDegrees, from_half_centres(-across[0] * columns),
                         from_half_centres(-down[0] * rows), 0};
}

void set_projection(Camera& camera, std::span<const double> projection) {
    const Matrix3 k = matrix_from_long_rows(projection);
    camera.intrinsics = required_intrinsics(k);
    camera.position = position_of(k, {projection[3], projection[7], projection[11]}, kPosePrecision);
}

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
// Calibrations in OpenCV's model: ROS's camera_info, as a file or as a message, and whatever cv::FileStorage wrote.
// OpenCV leaves the keys to each program, so the usual spellings are all accepted.
#include <algorithm>
#include <map>
#include <set>

#include "base/error.h"
#include "camera_files/formats.h"
#include "camera_files/tree.h"

namespace segdepth {
namespace {

using Spellings = std::initializer_list<const char*>;

// The tree's top level, under keys in lower case without '_', '-' and blanks.
class Calibration {
public:
    explicit Calibration(const Json& tree) {
        if (!tree.is_object()) return;
        for (const auto& item : tree.items()) {
            std::string key = lower_case(item.key());
            std::erase_if(key, [](char c) { return c == '_' || c == '-' || c == ' '; });
            values_.emplace(key, Value{item.key(), &item.value()});
        }
    }

    // Null if no spelling occurs with this suffix.
    const Json* find(Spellings spellings, const std::string& suffix = "") {
        for (const char* spelling : spellings) {
            const auto found = values_.find(spelling + suffix);
            if (found == values_.end()) continue;
            read_.insert(found->first);
            return found->second.json;
        }
        return nullptr;
    }

    // Empty if there is none. Short keys also name single numbers, as "k1" does, and those do not count.
    std::vector<double> matrix(Spellings spellings, const std::string& suffix, std::size_t count = 0) {
        for (const char* spelling : spellings) {
            const auto found = values_.find(spelling + suffix);
            if (found == values_.end() || !found->second.json->is_structured()) continue;
            read_.insert(found->first);
            std::vector<double> numbers = matrix_numbers(*found->second.json);
            if (numbers.empty() && count == 0 && is_empty(*found->second.json)) return numbers;
            if (numbers.empty() || (count != 0 && numbers.size() != count)) {
                reject("\"" + found->second.key + "\" must hold " + (count != 0 ? std::to_string(count) + " " : "") +
                       "numbers");
            }
            return numbers;
        }
        return {};
    }

    // A key that was not read and looks as if it described the lens, or nothing.
    [[nodiscard]] std::string unread_distortion() const {
        for (const auto& [key, value] : values_) {
            const bool suspect = key.find("dist") != std::string::npos || key == "k1" || key == "xi";
            if (suspect && !read_.contains(key) && key.find("tangentdist") == std::string::npos) return value.key;
        }
        return {};
    }

private:
    struct Value {
        std::string key;  // as the file spells it
        const Json* json;
    };

    static bool is_empty(const Json& matrix) { return (matrix.contains("data") ? matrix.at("data") : matrix).empty(); }

    std::map<std::string, Value> values_;
    std::set<std::string> read_;
};

void read_lens(Calibration& calibration, const std::string& suffix, CameraList::Entry& entry) {
    const std::vector<double> coefficients =
        calibration.matrix({"distortioncoefficients", "distortioncoeffs", "distcoeffs", "distcoeff", "distcoefs",
                            "distortion", "dist", "d"},
                           suffix);
    const Json* const named = calibration.find({"distortionmodel"});
    const Json* const flag = calibration.find({"fisheyemodel"});
    const std::string model = named != nullptr && named->is_string() ? lower_case(named->get<std::string>()) : "";
    if (model == "equidistant" || model == "fisheye" || (flag != nullptr && number_of(*flag).value_or(0) != 0)) {
        entry.camera.lens = fisheye_lens(coefficients);
        return;
    }
    entry.camera.lens = brown_conrady_lens(coefficients);
    if (entry.camera.lens.pinhole()) return;
    if (!model.empty() && model != "plumb_bob" && model != "rational_polynomial" && model != "radtan") {
        reject(
            "its distortion model is none of plumb_bob, rational_polynomial and equidistant: undistort the pictures");
    }
    if (model.empty() && flag == nullptr && coefficients.size() == 4) {
        entry.doubt =
            "its four coefficients are taken as k1 k2 p1 p2; if they are a fisheye's, add the line "
            "'distortion_model: equidistant'";
    }
}

// ROS gives the calibration of the whole sensor, and the window that is read from it.
void read_size(Calibration& calibration, Camera& camera) {
    const Json* const width = calibration.find({"imagewidth", "width"});
    const Json* const height = calibration.find({"imageheight", "height"});
    if (width != nullptr && height != nullptr) {
        camera.width = side_of(number_of(*width));
        camera.height = side_of(number_of(*height));
    } else if (const std::vector<double> size = calibration.matrix({"imagesize"}, "", 2); !size.empty()) {
        camera.width = side_of(size[0]);
        camera.height = side_of(size[1]);
    }
    const Json* const window = calibration.find({"roi"});
    if (window == nullptr || !window->contains("width") || number(*window, "width") == 0) return;
    camera.width = side_of(number(*window, "width"));
    camera.height = side_of(number(*window, "height"));
    camera.intrinsics.cx -= number(*window, "x_offset");
    camera.intrinsics.cy -= number(*window, "y_offset");
}

// R and T of cv::stereoCalibrate lead from the first camera to the second.
void place_second(Calibration& calibration, CameraList::Entry& entry) {
    const std::vector<double> r = calibration.matrix({"r", "rotation", "rotationmatrix"}, "", 9);
    const std::vector<double> t = calibration.matrix({"t", "translation", "translationvector"}, "", 3);
    if (r.empty() || t.empty()) {
        entry.doubt = "the file has no R and T, so it stands where the first camera does; add them from the extrinsics";
        return;
    }
    entry.camera.rotation = matrix_from_rows(r);
    entry.camera.position = position_of(entry.camera.rotation, {t[0], t[1], t[2]}, kPosePrecision);
}

// The camera of the rectified pictures, if the file describes one. ROS keeps each camera of a pair in a file of its
// own, and the two share only the rectified axes, so a lone camera is placed in those.
std::optional<Camera> rectified_camera(Calibration& calibration, const std::string& suffix, Camera& raw) {
    const std::vector<double> projection = calibration.matrix({"projectionmatrix", "p"}, suffix, 12);
    if (projection.empty() || projection[0] == 0) return std::nullopt;
    const std::vector<double> turn = calibration.matrix({"rectificationmatrix", "r"}, suffix, 9);
    const bool turns = !turn.empty() && determinant(matrix_from_rows(turn)) != 0;
    const Matrix3 rectification = turns ? matrix_from_rows(turn) : kIdentity;
    Camera camera;
    camera.name = suffix.empty() ? "rectified" : raw.name + "_rectified";
    set_projection(camera, projection);
    read_size(calibration, camera);
    if (suffix.empty()) {
        raw.set_pose({transposed(rectification), camera.position});
    } else {
        camera.set_pose({rounded(product(rectification, raw.rotation), kPosePrecision), raw.position});
    }
    return camera;
}

std::string name_of(Calibration& calibration, const std::string& suffix) {
    if (!suffix.empty()) return suffix;
    const Json* const name = calibration.find({"cameraname"});
    return name != nullptr && name->is_string() ? name->get<std::string>() : "0";
}

}  // namespace

CameraList read_opencv_tree(const Json& tree) {
    Calibration calibration(tree);
    CameraList list;
    for (const std::string suffix : {"", "0", "1", "2", "left", "right", "l", "r"}) {
        const std::vector<double> k =
            calibration.matrix({"cameramatrix", "intrinsicmatrix", "intrinsic", "mtx", "k", "m"}, suffix, 9);
        if (k.empty()) continue;
        CameraList::Entry entry;
        entry.camera.name = name_of(calibration, suffix);
        entry.camera.intrinsics = required_intrinsics(matrix_from_rows(k));
        read_size(calibration, entry.camera);
        try {
            read_lens(calibration, suffix, entry);
        } catch (const Error& error) {
            entry.unsupported = error.what();
        }
        if (!list.sources.empty()) place_second(calibration, entry);
        const std::optional<Camera> rectified = rectified_camera(calibration, suffix, entry.camera);
        list.sources.push_back(entry.camera.name);
        list.entries.push_back(std::move(entry));
        if (rectified) list.entries.emplace_back().camera = *rectified;
    }
    if (const std::string key = calibration.unread_distortion(); !key.empty()) {
        for (CameraList::Entry& entry : list.entries) {
            entry.doubt = "\"" + key + "\" is not read; if it is the lens distortion, list k1 k2 p1 p2 k3 under " +
                          "\"distortion_coefficients\"";
        }
    }
    return list;
}

CameraList read_yaml_cameras(const std::string& text) {
    std::string failure;
    const std::optional<Json> tree = parse_yaml(text, failure);
    // Many texts have a colon. The parser's complaint helps only if this one was meant as a calibration.
    if (!tree && text.find("matrix") != std::string::npos) reject(failure);
    CameraList list = tree ? read_opencv_tree(*tree) : CameraList();
    if (list.entries.empty()) reject_format();
    return list;
}

}  // namespace segdepth

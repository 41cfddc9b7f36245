// SPDX-License-Identifier: LGPL-2.1-or-later
// Camera files of other projects, recognised by their content. Errors name the file, the line or camera, and the cause.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/camera.h"

namespace segdepth {

inline constexpr std::size_t kMaxCameraFileBytes = std::size_t{16} << 20;

struct CameraSelection {
    int count = 1;
    std::string names{};     // separated by '|' or ','; empty for the file's first source cameras
    DepthMeaning meaning{};  // what it knows overrides the file
    // For files whose cameras change from frame to frame. Without it such cameras are an error.
    std::optional<std::int64_t> frame{};
    // The caller follows the cameras' poses from frame to frame, so a change of pose alone is no error.
    bool moving = false;

    // What is known of the pictures, or 0. Some files give their values relative to these.
    int width = 0;
    int height = 0;
    int bit_depth = 0;  // of integer depth

    // Told where the file is ambiguous, or has geometry that the selected cameras do not carry. May be empty.
    std::function<void(const std::string&)> warn{};
};

struct TimedPose {
    double time = 0;  // in seconds; a frame's number where the file has no times
    Pose pose;
};

// What the reader of each format delivers.
struct CameraList {
    struct Entry {
        Camera camera;
        std::string unsupported;  // why it cannot be used; no error until it is selected
        std::string doubt;        // a warning for whoever selects it
        std::int64_t first_frame = 0;
        std::int64_t last_frame = std::numeric_limits<std::int64_t>::max();
        int depth_bits = 0;  // the bits of a sample that span the depth range; 0 for all
        // The file gives no size: the focal lengths are in picture widths, and the principal point is the middle.
        bool relative = false;
        std::string calibration;  // in COLMAP's images.txt: the camera of cameras.txt that took this picture
    };
    std::vector<Entry> entries;
    std::vector<std::string> sources;  // the cameras that have pictures, in order; empty if all do
    std::vector<TimedPose> path;       // of one moving camera, if the file can be read as that
};

class CameraFile {
public:
    static CameraFile load(const std::string& path);
    // `label` stands for the file in messages.
    CameraFile(std::string_view content, std::string label);

    // Exactly `count` cameras without a defect. Their depth scale may be incomplete: see DepthScale::known_for().
    [[nodiscard]] std::vector<Camera> select(const CameraSelection& selection) const;

    [[nodiscard]] const CameraList& list() const { return list_; }

    // Throws, naming the file.
    [[noreturn]] void fail(const std::string& cause) const;

private:
    void take_calibrations(const CameraFile& cameras);
    [[nodiscard]] std::vector<std::string> selected_names(const CameraSelection& selection) const;
    [[nodiscard]] const CameraList::Entry& find(const std::string& name, const CameraSelection& selection) const;
    void warn_of_doubts(const CameraList::Entry& entry, const CameraSelection& selection) const;

    std::string label_;
    CameraList list_;
};

// Whether two cameras differ in nothing but their names and poses.
bool same_calibration(Camera a, const Camera& b);

}  // namespace segdepth

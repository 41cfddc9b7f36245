// SPDX-License-Identifier: LGPL-2.1-or-later
// Camera files of other projects, recognised by their content. Errors name the file, the line or camera, and the cause.
#pragma once

#include <cstdint>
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
    std::string names;     // separated by '|' or ','; empty for the file's first source cameras
    DepthMeaning meaning;  // what it knows overrides the file
    // For files whose cameras change from frame to frame. Without it such cameras are an error.
    std::optional<std::int64_t> frame;
};

// What the reader of each format delivers.
struct CameraList {
    struct Entry {
        Camera camera;
        std::string unsupported;  // why it cannot be used; no error until it is selected
        std::int64_t first_frame = 0;
        std::int64_t last_frame = std::numeric_limits<std::int64_t>::max();
    };
    std::vector<Entry> entries;
    std::vector<std::string> sources;  // the cameras that have pictures, in order; empty if all do
};

class CameraFile {
public:
    static CameraFile load(const std::string& path);
    // `label` stands for the file in messages.
    CameraFile(std::string_view content, std::string label);

    // Exactly `count` cameras without a defect. Their depth scale may be incomplete: see DepthScale::known_for().
    [[nodiscard]] std::vector<Camera> select(const CameraSelection& selection) const;

private:
    [[nodiscard]] const CameraList::Entry& find(const std::string& name, std::optional<std::int64_t> frame) const;
    [[noreturn]] void fail(const std::string& cause) const;

    std::string label_;
    CameraList list_;
};

}  // namespace segdepth

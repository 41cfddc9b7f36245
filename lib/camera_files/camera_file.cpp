// SPDX-License-Identifier: LGPL-2.1-or-later
#include "camera_files/camera_file.h"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdio>
#include <filesystem>
#include <map>
#include <memory>
#include <set>
#include <system_error>

#include "base/error.h"
#include "camera_files/formats.h"

namespace segdepth {
namespace {

constexpr std::size_t kNamesShown = 20;

// Pictures are often padded or cut to whole blocks; beyond this their shape is another.
constexpr double kShapeTolerance = 0.02;

std::vector<std::string> distinct_names(const CameraList& list) {
    std::vector<std::string> names;
    std::set<std::string_view> seen;
    for (const CameraList::Entry& entry : list.entries) {
        if (seen.insert(entry.camera.name).second) names.push_back(entry.camera.name);
    }
    return names;
}

std::string listed(const std::vector<std::string>& names) {
    std::string text;
    for (std::size_t i = 0; i < std::min(names.size(), kNamesShown); ++i) {
        text += (i > 0 ? ", '" : "'") + names[i] + "'";
    }
    return names.size() > kNamesShown ? text + ", ..." : text;
}

std::string size_text(int width, int height) { return std::to_string(width) + "x" + std::to_string(height); }

// The entry's camera, with what depends on the pictures filled in.
Camera camera_for(const CameraList::Entry& entry, const CameraSelection& selection) {
    Camera camera = entry.camera;
    if (entry.relative) {
        camera.width = std::max(selection.width, 1);
        camera.height = std::max(selection.height, 1);
        const Intrinsics& k = entry.camera.intrinsics;
        camera.intrinsics = {k.fx * camera.width, k.fy * camera.width, (camera.width - 1) * 0.5,
                             (camera.height - 1) * 0.5, 0};
    }
    // A picture of fewer bits than the file states has been scaled down, and spans the range with its own.
    if (entry.depth_bits > 0 && entry.depth_bits < selection.bit_depth) {
        camera.meaning.unit = 1.0 / ((1 << entry.depth_bits) - 1);
    }
    camera.meaning = overridden(camera.meaning, selection.meaning);
    return camera;
}

std::string read_file(const std::string& path) {
    const auto failure = [&path] {
        return Error(Fault::invalid_argument,
                     "cannot read camera file " + path + ": " + std::generic_category().message(errno));
    };
    const auto close = [](std::FILE* file) { static_cast<void>(std::fclose(file)); };
    const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"), close);
    if (!file) throw failure();
    std::string content;
    std::array<char, 16384> piece{};
    while (content.size() <= kMaxCameraFileBytes && std::feof(file.get()) == 0) {
        content.append(piece.data(), std::fread(piece.data(), 1, piece.size(), file.get()));
        if (std::ferror(file.get()) != 0) throw failure();
    }
    return content;
}

}  // namespace

bool same_calibration(Camera a, const Camera& b) {
    a.name = b.name;
    a.set_pose(b.pose());
    return a == b;
}

CameraFile CameraFile::load(const std::string& path) {
    CameraFile file(read_file(path), path);
    if (file.list_.entries.empty() || file.list_.entries.front().calibration.empty()) return file;
    const std::string beside = path.substr(0, path.find_last_of("/\\") + 1) + "cameras.txt";
    std::error_code unreadable;
    if (std::filesystem::exists(beside, unreadable)) file.take_calibrations({read_file(beside), beside});
    return file;
}

void CameraFile::take_calibrations(const CameraFile& cameras) {
    std::map<std::string_view, const CameraList::Entry*> by_name;
    for (const CameraList::Entry& entry : cameras.list_.entries) by_name.emplace(entry.camera.name, &entry);
    for (CameraList::Entry& entry : list_.entries) {
        const auto found = by_name.find(entry.calibration);
        if (found == by_name.end()) continue;
        const Camera posed = entry.camera;
        entry = *found->second;
        entry.camera.name = posed.name;
        entry.camera.set_pose(posed.pose());
    }
}

CameraFile::CameraFile(std::string_view content, std::string label) : label_(std::move(label)) {
    if (content.size() > kMaxCameraFileBytes) fail("it is larger than the limit of 16 MB");
    try {
        list_ = read_any_format(plain_text(content));
    } catch (const Error& error) {
        fail(error.what());
    }
    if (list_.entries.empty() && list_.path.empty()) fail("it holds no camera");
    if (list_.sources.empty()) list_.sources = distinct_names(list_);
}

void CameraFile::fail(const std::string& cause) const {
    throw Error(Fault::invalid_argument, "camera file " + label_ + ": " + cause);
}

// A frame that no entry covers takes the last one that began before it.
const CameraList::Entry& CameraFile::find(const std::string& name, const CameraSelection& selection) const {
    const std::int64_t frame = selection.frame.value_or(0);
    bool moves = false;
    const CameraList::Entry* found = nullptr;
    for (const CameraList::Entry& entry : list_.entries) {
        if (entry.camera.name != name) continue;
        if (found == nullptr) {
            found = &entry;
        } else if (entry.camera != found->camera) {
            if (entry.first_frame <= found->last_frame && found->first_frame <= entry.last_frame) {
                fail("camera '" + name + "' is given twice, with different values");
            }
            if (!selection.frame && !same_calibration(entry.camera, found->camera)) {
                fail("camera '" + name + "' changes at frame " + std::to_string(entry.first_frame) +
                     ", but a stream stores one calibration: code the views without cameras, and give the file to "
                     "the renderer");
            }
            moves = true;
        }
        const bool later = entry.first_frame > found->first_frame;
        if (later ? entry.first_frame <= frame : found->first_frame > frame) found = &entry;
    }
    if (found == nullptr) fail("it has no camera '" + name + "', only " + listed(distinct_names(list_)));
    if (moves && !selection.frame && !selection.moving && selection.warn) {
        selection.warn("camera file " + label_ + ": camera '" + name + "' moves, and its first pose stands for every " +
                       "frame unless the encoder has the file as `pose_file` too");
    }
    return *found;
}

void CameraFile::warn_of_doubts(const CameraList::Entry& entry, const CameraSelection& selection) const {
    const Camera& camera = entry.camera;
    const auto warn = [&](const std::string& text) {
        selection.warn("camera file " + label_ + ": camera '" + camera.name + "': " + text);
    };
    if (!entry.doubt.empty()) warn(entry.doubt);
    if (camera.width == 0 || selection.width == 0) return;
    const double stretch = 1.0 * selection.width * camera.height / (1.0 * selection.height * camera.width);
    if (std::abs(stretch - 1) > kShapeTolerance) {
        warn("it was calibrated at " + size_text(camera.width, camera.height) + ", and is stretched to " +
             size_text(selection.width, selection.height) + "; that is wrong if the pictures were cropped or turned");
    }
}

std::vector<std::string> CameraFile::selected_names(const CameraSelection& selection) const {
    const auto count = static_cast<std::size_t>(selection.count);
    std::vector<std::string> names;
    for (const std::string_view name : split(selection.names, "|,")) names.emplace_back(trimmed(name));
    if (names.empty()) {
        if (list_.sources.size() < count) {
            fail(std::to_string(count) + " views need as many source cameras, but it has only " +
                 listed(list_.sources));
        }
        names.assign(list_.sources.begin(), list_.sources.begin() + selection.count);
    } else if (names.size() != count) {
        fail("'" + selection.names + "' names " + std::to_string(names.size()) + " cameras, but " +
             std::to_string(count) + " are needed");
    }
    return names;
}

std::vector<Camera> CameraFile::select(const CameraSelection& selection) const {
    if (list_.entries.empty()) fail("it holds poses, but no calibration: give it as `pose_file`");
    std::vector<Camera> cameras;
    for (const std::string& name : selected_names(selection)) {
        const CameraList::Entry& entry = find(name, selection);
        if (!entry.unsupported.empty()) fail("camera '" + name + "': " + entry.unsupported);
        cameras.push_back(camera_for(entry, selection));
        if (const char* defect = find_defect(cameras.back())) fail("camera '" + name + "': " + defect);
        if (selection.warn) warn_of_doubts(entry, selection);
    }
    const bool leaves_path =
        !selection.moving && !selection.frame && selection.names.empty() && std::ssize(list_.path) > selection.count;
    if (leaves_path && selection.warn) {
        selection.warn("camera file " + label_ + ": it has " + std::to_string(list_.path.size()) +
                       " poses, and the first stands for every frame; give it as `pose_file` too if the camera moves");
    }
    return cameras;
}

}  // namespace segdepth

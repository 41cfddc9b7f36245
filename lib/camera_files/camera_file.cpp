// SPDX-License-Identifier: LGPL-2.1-or-later
#include "camera_files/camera_file.h"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <set>
#include <system_error>

#include "base/error.h"
#include "camera_files/formats.h"

namespace segdepth {
namespace {

constexpr std::size_t kNamesShown = 20;

CameraList read_any_format(const std::string& text) {
    const std::vector<TextLine> lines = significant_lines(text);
    if (lines.empty()) reject("it is empty");
    const std::string_view first = lines.front().text;
    if (first.starts_with('{') || first.starts_with("/*")) return read_json_cameras(text);
    if (first.find('=') != std::string_view::npos) return read_middlebury_cameras(lines);
    const std::vector<std::string_view> fields = split(first, kBlanks);
    if (parse_number(fields.front())) return fields.size() == 1 ? read_msr_cameras(lines) : read_htm_cameras(lines);
    reject(lines.front(),
           "this is none of the known formats (MIV or Open3D JSON, MSR calibParams, HTM cam_*.cfg, Middlebury "
           "calib.txt)");
}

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

}  // namespace

CameraFile CameraFile::load(const std::string& path) {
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
    return {content, path};
}

CameraFile::CameraFile(std::string_view content, std::string label) : label_(std::move(label)) {
    if (content.size() > kMaxCameraFileBytes) fail("it is larger than the limit of 16 MB");
    try {
        list_ = read_any_format(plain_text(content));
    } catch (const Error& error) {
        fail(error.what());
    }
    if (list_.entries.empty()) fail("it holds no camera");
    if (list_.sources.empty()) list_.sources = distinct_names(list_);
}

void CameraFile::fail(const std::string& cause) const {
    throw Error(Fault::invalid_argument, "camera file " + label_ + ": " + cause);
}

// A frame that no entry covers takes the last one that began before it.
const CameraList::Entry& CameraFile::find(const std::string& name, std::optional<std::int64_t> frame) const {
    const CameraList::Entry* found = nullptr;
    for (const CameraList::Entry& entry : list_.entries) {
        if (entry.camera.name != name) continue;
        if (found == nullptr) {
            found = &entry;
        } else if (entry.camera != found->camera) {
            if (entry.first_frame <= found->last_frame && found->first_frame <= entry.last_frame) {
                fail("camera '" + name + "' is given twice, with different values");
            }
            if (!frame) {
                fail("camera '" + name + "' changes at frame " + std::to_string(entry.first_frame) +
                     ", but a stream stores one calibration: code the views without cameras, and give the file to "
                     "viewsynth");
            }
        }
        const bool later = entry.first_frame > found->first_frame;
        if (frame && (later ? entry.first_frame <= *frame : found->first_frame > *frame)) found = &entry;
    }
    if (found == nullptr) fail("it has no camera '" + name + "', only " + listed(distinct_names(list_)));
    return *found;
}

std::vector<Camera> CameraFile::select(const CameraSelection& selection) const {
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
    std::vector<Camera> cameras;
    for (const std::string& name : names) {
        const CameraList::Entry& entry = find(name, selection.frame);
        if (!entry.unsupported.empty()) fail("camera '" + name + "': " + entry.unsupported);
        Camera& camera = cameras.emplace_back(entry.camera);
        camera.meaning = overridden(camera.meaning, selection.meaning);
        if (const char* defect = find_defect(camera)) fail("camera '" + name + "': " + defect);
    }
    return cameras;
}

}  // namespace segdepth

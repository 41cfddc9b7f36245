// SPDX-License-Identifier: LGPL-2.1-or-later
// Any text is a camera file or an Error, and any camera that a file yields can be stored and read back.
#include <cstdlib>

#include "camera_files/camera_file.h"
#include "format/packet/camera_syntax.h"

using namespace segdepth;

namespace {

std::vector<Camera> select_or_nothing(const CameraFile& file, const CameraSelection& selection) {
    try {
        return file.select(selection);
    } catch (const Error&) {
        return {};
    }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    std::optional<CameraFile> file;
    try {
        file.emplace(std::string(data, data + size), "input");
    } catch (const Error&) {
        return 0;
    }
    for (const CameraSelection& selection :
         {CameraSelection{}, CameraSelection{2, "", {}, 3}, CameraSelection{1, "crane", {}, 0}}) {
        const std::vector<Camera> cameras = select_or_nothing(*file, selection);
        Bytes bytes;
        write_cameras(bytes, cameras);
        ByteReader reader(bytes);
        if (read_cameras(reader, 2, 2) != cameras || reader.remaining() != 0) std::abort();
    }
    return 0;
}

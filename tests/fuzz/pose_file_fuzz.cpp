// SPDX-License-Identifier: LGPL-2.1-or-later
// Any text is a pose file or an Error, and any pose that it gives a frame can be stored and read back.
// The first byte chooses the views, the frame rate and the clock.
#include <cstdlib>

#include "camera_files/trajectory.h"
#include "format/packet/camera_syntax.h"
#include "support/refusal.h"

using namespace segdepth;

namespace {

TrajectorySettings settings_of(int choice) {
    TrajectorySettings settings{.views = 1 + (choice & 1),
                                .frame_rate = (choice & 2) != 0 ? 30.0 : 0.0,
                                .start = (choice & 4) != 0 ? 0.01 : 0.0};
    for (int view = 0; settings.views > 1 && view < settings.views; ++view) {
        Camera& camera = settings.cameras.emplace_back();
        camera.name = std::to_string(view);
        camera.intrinsics = {40, 40, 18, 10, 0};
        camera.position = {0.1 * view, 0, 0};
    }
    return settings;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    if (size == 0) return 0;
    const TrajectorySettings settings = settings_of(data[0]);
    std::vector<std::vector<Pose>> frames;
    test::refused([&] {
        Trajectory trajectory(CameraFile(std::string(data + 1, data + size), "input"), settings);
        for (int frame = 0; frame < 4; ++frame) frames.push_back(trajectory.at(frame, frame * 33333L));
    });
    for (const std::vector<Pose>& poses : frames) {
        if (poses.empty()) continue;
        Bytes bytes;
        write_poses(bytes, poses);
        ByteReader in(bytes);
        if (read_poses(in, settings.views) != poses || in.remaining() != 0) std::abort();
    }
    return 0;
}

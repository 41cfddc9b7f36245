// SPDX-License-Identifier: LGPL-2.1-or-later
// Works out the cameras of one frame from the settings, the camera file and what the streams say.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "camera_files/camera_file.h"
#include "render/input_view.h"
#include "segdepth/types.h"

namespace segdepth {

struct RigSettings {
    int views = 1;
    std::string camera_file;
    std::string sources;  // as CameraSelection::names
    std::string target;
    bool stereo = false;  // no cameras: the viewpoint is a shift
    DepthMeaning meaning;
    int invalid = SEGDEPTH_INVALID_AUTO;
};

struct ViewRequest {
    std::int64_t frame = 0;
    double position = 0;  // among the source cameras; without a target camera only
    Vector3 offset{};
    double yaw = 0;
    double pitch = 0;
    double roll = 0;
    double shift = 0;
    std::optional<double> convergence;  // the depth value that a shift leaves in place
};

struct SourceCamera {
    Camera camera;   // fitted to the colour picture; its depth scale is known
    int scale_bits;  // for DepthScale; floats have the full scale of one bit
    int invalid;
};

struct Shot {
    std::vector<SourceCamera> sources;
    Camera target;  // fitted to the output
};

class Rig {
public:
    // Reads the camera file, and throws for every fault that shows without a picture.
    explicit Rig(RigSettings settings);

    [[nodiscard]] int views() const { return settings_.views; }

    // The target camera's size, at the scale at which the first view's colour has this size.
    [[nodiscard]] std::array<int, 2> output_size(int width, int height) const;

    [[nodiscard]] Shot shot(std::span<const InputView> views, const ViewRequest& viewpoint) const;

private:
    [[nodiscard]] std::vector<Camera> source_cameras(std::span<const InputView> views, std::int64_t frame) const;
    [[nodiscard]] Camera base_camera(const Shot& shot, const ViewRequest& viewpoint, int width, int height) const;
    [[nodiscard]] SourceCamera described(Camera camera, const InputView& view) const;
    [[nodiscard]] Shot stereo_shot(const InputView& view, const ViewRequest& viewpoint) const;

    RigSettings settings_;
    std::optional<CameraFile> file_;
    std::array<double, 2> output_scale_{1, 1};
};

}  // namespace segdepth

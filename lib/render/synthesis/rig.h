// SPDX-License-Identifier: LGPL-2.1-or-later
// Works out the cameras of one frame from the settings, the camera file and what the streams say.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "camera_files/camera_file.h"
#include "render/input_view.h"
#include "render/synthesis/framing.h"
#include "render/synthesis/layout.h"

namespace segdepth {

enum class PictureProjection { unstated, perspective, equirectangular };

struct RigSettings {
    int views = 1;
    std::string camera_file;
    std::string sources;  // as CameraSelection::names
    std::string target;
    bool stereo = false;  // no cameras: the viewpoint is a shift
    DepthReading reading;
    Layout layout;
    PictureProjection projection{};  // of a source without a calibration
    PictureProjection out_projection{};
    Fit fit{};
};

enum class ConvergenceKind {
    value,  // a depth value
    share,  // of the way from the far plane to the near one
    automatic,
    far_plane,
};

struct ViewRequest {
    std::int64_t frame = 0;
    double position = 0;  // among the source cameras; without a target camera only
    Vector3 offset{};
    double yaw = 0;
    double pitch = 0;
    double roll = 0;
    double shift = 0;
    bool shift_is_share = false;  // of the width, not pixels
    double baseline = 0;          // in place of the shift, with cameras
    NewEyes eyes{};
    ConvergenceKind convergence_kind = ConvergenceKind::far_plane;
    double convergence = 0;
    double fov = 0;  // of a source without a calibration, in degrees across; 0 if there is one
    double out_fov = 0;
    int crop_left = 0;  // as in Framing
    int crop_top = 0;
};

using PictureSize = std::array<int, 2>;

class Rig {
public:
    // Reads the camera file, and throws for every fault that shows without a picture.
    explicit Rig(RigSettings settings);

    [[nodiscard]] int views() const { return settings_.views; }

    // Of all tiles together, when the first view's colour has this size.
    [[nodiscard]] PictureSize output_size(int width, int height) const;

    // The shot fills an output of `size`.
    [[nodiscard]] Shot shot(std::span<const InputView> views, const ViewRequest& request, PictureSize size,
                            Warnings& warnings) const;

private:
    [[nodiscard]] PictureSize tile_size(int width, int height) const;
    [[nodiscard]] std::vector<SourceCamera> calibrated_sources(std::span<const InputView> views,
                                                               const ViewRequest& request, Warnings& warnings) const;
    [[nodiscard]] SourceCamera nominal_source(const InputView& view, const ViewRequest& request) const;
    [[nodiscard]] SourceCamera described(const Camera& camera, const InputView& view) const;
    [[nodiscard]] Camera base_camera(std::span<const SourceCamera> sources, const ViewRequest& request) const;
    [[nodiscard]] Camera target_camera(std::span<const SourceCamera> sources, const ViewRequest& request,
                                       PictureSize size) const;

    RigSettings settings_;
    std::optional<CameraFile> file_;
    std::array<double, 2> output_scale_{1, 1};  // the named target's size over the first source's
    PictureSize target_size_{};
    bool from_panorama_ = false;  // the size of the output follows an equirectangular camera
};

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/rig.h"

#include <cmath>

#include "model/depth_scale.h"

namespace segdepth {
namespace {

[[noreturn]] void refuse(const std::string& cause) { throw Error(Fault::invalid_argument, cause); }

void check_camera(const Camera& camera, const std::string& role) {
    if (const char* defect = find_defect(camera)) refuse(role + ": " + defect);
}

}  // namespace

Rig::Rig(RigSettings settings) : settings_(std::move(settings)) {
    const RigSettings& s = settings_;
    if (s.views < 1 || s.views > SEGDEPTH_MAX_VIEWS) refuse("views must be 1 to 16");
    if (s.invalid < SEGDEPTH_INVALID_AUTO) refuse("invalid must be a sample value, none or auto");
    check_meaning(s.meaning);
    if (s.stereo && (s.views > 1 || !s.camera_file.empty() || !s.target.empty())) {
        refuse("shift takes one view and no cameras. With cameras, use target, position or x");
    }
    if (s.camera_file.empty()) {
        if (!s.sources.empty()) refuse("sources names cameras of a file: give cameras=FILE as well");
        return;
    }
    file_ = CameraFile::load(s.camera_file);
    const Camera first = file_->select({s.views, s.sources, s.meaning, 0}).front();
    if (s.target.empty()) return;
    const Camera target = file_->select({1, s.target, {}, 0}).front();
    if (first.width > 0 && target.width > 0) {
        output_scale_ = {static_cast<double>(target.width) / first.width,
                         static_cast<double>(target.height) / first.height};
    }
}

std::array<int, 2> Rig::output_size(int width, int height) const {
    check_view_size(width, height);
    const auto scaled = [](int size, double scale) { return std::max(1, static_cast<int>(size * scale + 0.5)); };
    const std::array<int, 2> size{scaled(width, output_scale_[0]), scaled(height, output_scale_[1])};
    check_view_size(size[0], size[1]);
    return size;
}

std::vector<Camera> Rig::source_cameras(std::span<const InputView> views, std::int64_t frame) const {
    if (file_) return file_->select({settings_.views, settings_.sources, {}, frame});
    std::vector<Camera> cameras;
    for (const InputView& view : views) {
        if (!view.camera()) {
            refuse("depth input " + std::to_string(cameras.size()) +
                   " brings no camera: give cameras=FILE, or use shift, which needs none");
        }
        cameras.push_back(*view.camera());
    }
    return cameras;
}

SourceCamera Rig::described(Camera camera, const InputView& view) const {
    camera.meaning = view.meaning(&camera, settings_.meaning);
    check_camera(camera, "the depth's meaning");
    return {fitted_to(camera, view.colour->width, view.colour->height),
            view.depth->is_float ? 1 : view.depth->bit_depth,
            view.invalid(&camera, camera.meaning.kind, settings_.invalid)};
}

Camera Rig::base_camera(const Shot& shot, const ViewRequest& viewpoint, int width, int height) const {
    const std::vector<SourceCamera>& sources = shot.sources;
    const std::string& name = settings_.target;
    if (name.empty()) {
        const int last = settings_.views - 1;
        if (last == 0) {
            if (viewpoint.position != 0) refuse("position needs two views or more. To move one camera, use x, y and z");
            return sources[0].camera;
        }
        const auto before = static_cast<int>(std::clamp(viewpoint.position, 0.0, last - 1.0));
        const Camera first = fitted_to(sources[before].camera, width, height);
        return between(first, sources[before + 1].camera, viewpoint.position - before);
    }
    if (file_) return fitted_to(file_->select({1, name, {}, viewpoint.frame}).front(), width, height);
    for (const SourceCamera& source : sources) {
        if (source.camera.name == name) return fitted_to(source.camera, width, height);
    }
    refuse("the streams bring no camera '" + name + "': give cameras=FILE, or use position");
}

// Two cameras of focal length 1, so far apart that the near plane moves by the shift.
Shot Rig::stereo_shot(const InputView& view, const ViewRequest& viewpoint) const {
    Camera camera;
    if (const Camera* stored = view.camera()) {
        camera.meaning = stored->meaning;
        camera.zero_sample = stored->zero_sample;
    }
    SourceCamera source = described(camera, view);
    DepthMeaning& meaning = source.camera.meaning;
    if (meaning.kind != DepthKind::distance) {
        meaning = {DepthKind::inverse, meaning.kind == DepthKind::inverse ? meaning.unit : 0, 1,
                   std::numeric_limits<double>::infinity()};
    } else if (meaning.znear == 0 || meaning.zfar == 0) {
        refuse(
            "shift needs the range of the distances: give znear and zfar, in metres. If larger values are nearer, "
            "give depth_kind=inverse instead");
    }
    const DepthScale scale(source.camera, source.scale_bits);
    if (scale.reciprocal() && !view.depth->is_float && scale.sample(1 / meaning.znear) >= 1 << source.scale_bits) {
        refuse(
            "znear is farther than any sample can be: give znear and zfar in metres, and one sample step as "
            "depth_unit");
    }
    const double baseline = viewpoint.shift / (1 / meaning.znear - 1 / meaning.zfar);
    Camera target = source.camera;
    target.position[0] = baseline;
    target.intrinsics.cx +=
        baseline * (viewpoint.convergence ? scale.inverse_depth(*viewpoint.convergence) : 1 / meaning.zfar);
    if (find_defect(target)) refuse("the shift is too large for this depth range");
    return {{source}, target};
}

Shot Rig::shot(std::span<const InputView> views, const ViewRequest& viewpoint) const {
    const auto& [x, y, z] = viewpoint.offset;
    for (const double value : {viewpoint.position, x, y, z, viewpoint.yaw, viewpoint.pitch, viewpoint.roll,
                               viewpoint.shift, viewpoint.convergence.value_or(0)}) {
        if (!(std::abs(value) <= 1e9)) {
            refuse("the viewpoint of frame " + std::to_string(viewpoint.frame) + " is not finite, or beyond 1e9");
        }
    }
    if (settings_.stereo) return stereo_shot(views.front(), viewpoint);

    Shot shot;
    const std::vector<Camera> cameras = source_cameras(views, viewpoint.frame);
    for (std::size_t i = 0; i < views.size(); ++i) shot.sources.push_back(described(cameras[i], views[i]));
    const auto [width, height] = output_size(views[0].colour->width, views[0].colour->height);
    shot.target = moved(base_camera(shot, viewpoint, width, height), viewpoint.offset, viewpoint.yaw, viewpoint.pitch,
                        viewpoint.roll);
    check_camera(shot.target, "the viewpoint of frame " + std::to_string(viewpoint.frame));
    return shot;
}

}  // namespace segdepth

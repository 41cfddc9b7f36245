// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/rig.h"

#include <cmath>
#include <limits>

#include "model/depth_scale.h"
#include "render/depth_values.h"
#include "render/synthesis/nominal_camera.h"
#include "render/synthesis/warp_source.h"

namespace segdepth {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
// What a perspective view shows of a panorama unless told: a quarter of the way round, in the shape of a screen.
constexpr double kPanoramaWindow = 90;
constexpr std::array<double, 2> kPanoramaWindowScale{0.5, 0.5625};

[[noreturn]] void refuse(const std::string& cause) { throw Error(Fault::invalid_argument, cause); }

void check_camera(const Camera& camera, const std::string& role) {
    if (const char* defect = find_defect(camera)) refuse(role + ": " + defect);
}

void check_request(const ViewRequest& r) {
    for (const double value : {r.position, r.offset[0], r.offset[1], r.offset[2], r.yaw, r.pitch, r.roll, r.shift,
                               r.baseline, r.convergence, r.fov, r.out_fov}) {
        if (!(std::abs(value) <= 1e9)) {
            refuse("the viewpoint of frame " + std::to_string(r.frame) + " is not finite, or beyond 1e9");
        }
    }
}

// The nearness of the far plane and of the near one.
std::array<double, 2> depth_range(const SourceCamera& source, const std::string& needed_by) {
    const DepthMeaning& meaning = source.camera.meaning;
    if (meaning.znear == 0 || meaning.zfar == 0) {
        refuse(needed_by +
               " needs the range of the distances: give `znear` and `zfar`, in metres. For relative depth, give "
               "`kind`=inverse if near is bright, or `near_zero`=1 if near is dark");
    }
    const DepthScale scale(source.camera, source.scale_bits);
    if (scale.reciprocal() && source.scale_bits > 1 && scale.sample(1 / meaning.znear) >= 1 << source.scale_bits) {
        refuse(
            "`znear` is farther than any sample can be: give `znear` and `zfar` in metres, and one sample step as "
            "`unit`. For relative depth in which near is dark, give `near_zero`=1");
    }
    return {1 / meaning.zfar, 1 / meaning.znear};
}

double convergence_of(const SourceCamera& source, const ViewRequest& request, bool stereo) {
    if (request.convergence_kind == ConvergenceKind::value) {
        const double value = source.mirror != 0 ? source.mirror - request.convergence : request.convergence;
        return DepthScale(source.camera, source.scale_bits).inverse_depth(value);
    }
    if (request.convergence_kind == ConvergenceKind::share) {
        const auto [farthest, nearest] = depth_range(source, "`convergence` as a share");
        return farthest + request.convergence * (nearest - farthest);
    }
    return stereo ? 1 / source.camera.meaning.zfar : 0;
}

}  // namespace

Rig::Rig(RigSettings settings) : settings_(std::move(settings)) {
    RigSettings& s = settings_;
    s.reading = s.reading.completed();
    if (s.views < 1 || s.views > SEGDEPTH_MAX_VIEWS) refuse("`views` must be 1 to 16");
    const bool calibrated = s.views > 1 || !s.camera_file.empty() || !s.target.empty() || s.fit != Fit::unstated;
    if (s.stereo && (calibrated || s.out_projection != PictureProjection::unstated)) {
        refuse("`shift` takes one view and no cameras. With cameras, use `target`, `position`, `offset` or `baseline`");
    }
    if (s.projection != PictureProjection::unstated && calibrated) {
        refuse("`projection` describes one view that has no cameras. A camera file says it for itself");
    }
    from_panorama_ = s.projection == PictureProjection::equirectangular;
    if (s.camera_file.empty()) {
        if (!s.sources.empty()) refuse("`sources` names cameras of a file: give `cameras`=FILE as well");
        return;
    }
    file_ = CameraFile::load(s.camera_file);
    const Camera first = file_->select({s.views, s.sources, s.reading.meaning, 0}).front();
    const Camera target = s.target.empty() ? first : file_->select({1, s.target, {}, 0}).front();
    from_panorama_ = target.lens.model == LensModel::equirectangular;
    if (first.width > 0 && target.width > 0 && (first.width != target.width || first.height != target.height)) {
        target_size_ = {target.width, target.height};
        output_scale_ = {static_cast<double>(target.width) / first.width,
                         static_cast<double>(target.height) / first.height};
    }
}

PictureSize Rig::tile_size(int width, int height) const {
    const auto scaled = [](int size, double scale) { return std::max(1, static_cast<int>(size * scale + 0.5)); };
    PictureSize size{scaled(width, output_scale_[0]), scaled(height, output_scale_[1])};
    if (settings_.fit == Fit::crop && target_size_[0] > 0) size = target_size_;
    if (from_panorama_ && settings_.out_projection == PictureProjection::perspective) {
        // Even, as most encoders need.
        return {2 * scaled(size[0], kPanoramaWindowScale[0] / 2), 2 * scaled(size[1], kPanoramaWindowScale[1] / 2)};
    }
    return size;
}

PictureSize Rig::output_size(int width, int height) const {
    check_view_size(width, height);
    const auto [tile_width, tile_height] = tile_size(width, height);
    check_view_size(tile_width, tile_height);
    const PictureSize size{tile_width * settings_.layout.columns(), tile_height * settings_.layout.rows()};
    if (std::max(size[0], size[1]) > SEGDEPTH_MAX_ROWS || std::int64_t{size[0]} * size[1] > SEGDEPTH_MAX_PIXELS) {
        throw Error(Fault::unsupported, "the views together would have " + size_text(size[0], size[1]) +
                                            " pixels: scale the colour down to the size of one view first");
    }
    return size;
}

SourceCamera Rig::described(const Camera& camera, const InputView& view) const {
    const DepthReading& reading = settings_.reading;
    SourceCamera source{camera, view.depth->is_float ? 1 : view.depth->bit_depth, 0};
    DepthMeaning& meaning = source.camera.meaning;
    meaning = view.meaning(&camera, reading.meaning);
    check_camera(source.camera, "the depth's meaning");
    source.invalid = view.invalid(&camera, meaning.kind, reading.invalid);
    source.other_invalid = view.other_invalid(reading.invalid);
    if (reading.near_zero) source.mirror = narrowed(meaning.unit > 0 ? 1 / meaning.unit : (1 << source.scale_bits) - 1);
    source.sky = narrowed(reading.sky);
    source.sky_value = kEndless;
    source.guessed_unit =
        view.depth->is_float && meaning.kind == DepthKind::inverse && meaning.unit == 1 && reading.meaning.unit == 0;
    return source;
}

std::vector<SourceCamera> Rig::calibrated_sources(std::span<const InputView> views, const ViewRequest& request,
                                                  Warnings& warnings) const {
    std::vector<Camera> cameras;
    if (file_) {
        const SegdepthImage& depth = *views.front().depth;
        cameras =
            file_->select({.count = settings_.views,
                           .names = settings_.sources,
                           .frame = request.frame,
                           .width = views.front().colour->width,
                           .height = views.front().colour->height,
                           .bit_depth = depth.is_float ? 0 : depth.bit_depth,
                           .warn = [&](const std::string& text) { warnings.raise(WarningTopic::camera_file, text); }});
    }
    const Framing framing{settings_.fit, request.crop_left, request.crop_top};
    std::vector<SourceCamera> sources;
    for (std::size_t i = 0; i < views.size(); ++i) {
        if (!file_ && !views[i].camera()) {
            refuse("depth input " + std::to_string(i) +
                   " brings no camera: give `cameras`=FILE or `fov`, or use `shift`, which needs none");
        }
        sources.push_back(
            described(framing.fitted(file_ ? cameras[i] : *views[i].camera(), views[i], warnings), views[i]));
    }
    return sources;
}

// For a shift, any focal length serves. It is 1, so that pixels and lengths are the same.
SourceCamera Rig::nominal_source(const InputView& view, const ViewRequest& request) const {
    const int width = view.colour->width;
    const int height = view.colour->height;
    const bool panorama = settings_.projection == PictureProjection::equirectangular;
    if (request.fov != 0 && (panorama || settings_.stereo || file_ || settings_.views > 1)) {
        refuse("`fov` describes one perspective view that has no cameras and no `shift`. The output's is `out_fov`");
    }
    if (!panorama && !settings_.stereo && request.fov == 0) refuse("a perspective `projection` needs `fov`");
    Camera camera = panorama           ? equirectangular_camera(width, height)
                    : settings_.stereo ? fitted_to({}, width, height)
                                       : perspective_camera(width, height, request.fov);
    if (const Camera* stored = view.camera()) {
        camera.meaning = stored->meaning;
        camera.zero_sample = stored->zero_sample;
    }
    SourceCamera source = described(camera, view);
    DepthMeaning& meaning = source.camera.meaning;
    if (meaning.kind == DepthKind::distance) {
        // Beyond the far plane a shift would move the sky backwards.
        if (settings_.stereo && depth_range(source, "`shift`")[0] > 0) {
            source.sky_value = narrowed(DepthScale(source.camera, source.scale_bits).sample(1 / meaning.zfar));
        }
        return source;
    }
    // Relative depth reaches from a distance of 1 to infinity, and one pixel of disparity counts as all that range.
    meaning.kind = DepthKind::inverse;
    if (settings_.stereo || meaning.znear == 0) meaning.znear = 1;
    if (settings_.stereo || meaning.zfar == 0) meaning.zfar = kInfinity;
    check_camera(source.camera, "the depth's meaning");
    return source;
}

Camera Rig::base_camera(std::span<const SourceCamera> sources, const ViewRequest& request) const {
    const std::string& name = settings_.target;
    const Camera& first = sources[0].camera;
    if (name.empty()) {
        const int last = settings_.views - 1;
        if (last == 0) {
            if (request.position != 0) refuse("`position` needs two views or more. To move one camera, use `offset`");
            return first;
        }
        const auto before = static_cast<int>(std::clamp(request.position, 0.0, last - 1.0));
        return between(fitted_to(sources[before].camera, first.width, first.height), sources[before + 1].camera,
                       request.position - before);
    }
    if (file_) {
        Camera named =
            file_->select({.names = name, .frame = request.frame, .width = first.width, .height = first.height})
                .front();
        if (target_size_[0] > 0) return named;
        if (settings_.fit != Fit::crop) return fitted_to(named, first.width, first.height);
        return Framing{Fit::crop, request.crop_left, request.crop_top}.cropped(named, first.width, first.height);
    }
    for (const SourceCamera& source : sources) {
        if (source.camera.name == name) return source.camera;
    }
    refuse("the streams bring no camera '" + name + "': give `cameras`=FILE, or use `position`");
}

Camera Rig::target_camera(std::span<const SourceCamera> sources, const ViewRequest& request, PictureSize size) const {
    const auto [width, height] = size;
    Camera camera = fitted_to(base_camera(sources, request), width, height);
    const PictureProjection projection = settings_.out_projection;
    const bool panorama = camera.lens.model == LensModel::equirectangular;
    std::optional<Camera> optics;
    if (request.out_fov != 0 && (settings_.stereo || projection == PictureProjection::equirectangular)) {
        refuse("`out_fov` is for a perspective view through a camera");
    }
    if (projection == PictureProjection::equirectangular) {
        optics = equirectangular_camera(width, height);
    } else if (request.out_fov != 0 || (projection == PictureProjection::perspective && panorama)) {
        optics = perspective_camera(width, height, request.out_fov != 0 ? request.out_fov : kPanoramaWindow);
    } else if (projection == PictureProjection::perspective) {
        camera.lens = {};
    }
    if (optics) {
        camera.intrinsics = optics->intrinsics;
        camera.lens = optics->lens;
    }
    if (!settings_.stereo) camera = moved(camera, request.offset, request.yaw, request.pitch, request.roll);
    check_camera(camera, "the viewpoint of frame " + std::to_string(request.frame));
    return camera;
}

Shot Rig::shot(std::span<const InputView> views, const ViewRequest& request, PictureSize size,
               Warnings& warnings) const {
    check_request(request);
    Shot shot;
    shot.columns = settings_.layout.columns();
    shot.rows = settings_.layout.rows();
    if (size[0] % shot.columns != 0 || size[1] % shot.rows != 0) {
        refuse("an output of " + size_text(size[0], size[1]) + " cannot be cut into " +
               size_text(shot.columns, shot.rows) + " equal views");
    }
    const PictureSize tile{size[0] / shot.columns, size[1] / shot.rows};
    check_view_size(tile[0], tile[1]);
    for (const InputView& view : views) view.check_shapes(warnings);

    const bool nominal = settings_.stereo || request.fov != 0 || settings_.projection != PictureProjection::unstated;
    shot.sources =
        nominal ? std::vector{nominal_source(views.front(), request)} : calibrated_sources(views, request, warnings);
    shot.target = target_camera(shot.sources, request, tile);

    double baseline = request.baseline;
    if (settings_.stereo) {
        // So far apart that the near plane moves by the shift.
        const auto [farthest, nearest] = depth_range(shot.sources.front(), "`shift`");
        const double pixels = request.shift * (request.shift_is_share ? tile[0] : 1);
        baseline = pixels / shot.target.intrinsics.fx / (nearest - farthest);
        if (!(std::abs(baseline) * std::max(nearest, 1.0) <= 1e12))
            refuse("the `shift` is too large for this depth range");
    }
    shot.tiles = settings_.layout.tiles(baseline, request.eyes);
    shot.convergence = convergence_of(shot.sources.front(), request, settings_.stereo);
    shot.finds_convergence = request.convergence_kind == ConvergenceKind::automatic;
    return shot;
}

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/control/encoder_plan.h"

#include <cmath>
#include <string_view>

#include "base/read_number.h"
#include "encoder/control/effort.h"
#include "model/depth_scale.h"

namespace segdepth {
namespace {

constexpr double kDefaultShiftShare = 1.0 / 16;  // of the width
constexpr double kDefaultFrameRate = 30;

void require(bool holds, const std::string& complaint) {
    if (!holds) throw Error(Fault::invalid_argument, complaint);
}

void check_ranges(const SegdepthEncoderSettings& s) {
    require(s.qp >= SEGDEPTH_UNSET && s.qp <= kMaxQp, "`qp` must be 0 to 111");
    require(s.max_error >= SEGDEPTH_UNSET && s.max_error <= 65535, "`max_error` must be 0 to 65535");
    require(s.qp_min >= 0 && s.qp_min <= kMaxQp, "`qp_min` must be 0 to 111");
    require(s.qp_max >= 0 && s.qp_max <= kMaxQp, "`qp_max` must be 0 to 111");
    require(s.bit_rate >= 0, "`bit_rate` must be above 0");
    require(s.key_interval >= 0, "`key_interval` must be 1 or more");
    require(s.slices >= 0 && s.slices <= kMaxSlices, "`slices` must be 1 to 64");
    require(s.threads >= 0, "`threads` must not be negative");
    require(s.max_shift >= 0 && s.max_shift <= SEGDEPTH_MAX_SIDE, "`max_shift` must be 0 to 8192");
    require(static_cast<unsigned>(s.preset) <= SEGDEPTH_PRESET_ULTRAFAST, "unknown `preset`");
    require(static_cast<unsigned>(s.tune) <= SEGDEPTH_TUNE_SYNTHESIS, "unknown `tune`");
    require(static_cast<unsigned>(s.method) <= SEGDEPTH_METHOD_EDGEBLOCKS, "unknown `method`");
}

std::map<std::string, double> parse_parameters(std::string_view text) {
    std::map<std::string, double> parameters;
    while (!text.empty()) {
        const std::string_view item = text.substr(0, text.find(':'));
        text.remove_prefix(std::min(item.size() + 1, text.size()));
        const std::string_view key = item.substr(0, item.find('='));
        const std::string_view number = item.substr(std::min(key.size() + 1, item.size()));
        double value = 0;
        const char* const last = number.data() + number.size();
        const auto [end, error] = read_number(number.data(), last, value);
        require(!key.empty() && error == std::errc() && end == last && std::isfinite(value),
                "`method_parameters` takes name=number:name=number, not '" + std::string(item) + "'");
        parameters[std::string(key)] = value;
    }
    return parameters;
}

void plan_quality(const SegdepthEncoderSettings& s, EncoderPlan& plan, const Warn& warn) {
    plan.qp_range = {s.qp_min, s.qp_max > 0 ? s.qp_max : kMaxQp};
    require(plan.qp_range.least <= plan.qp_range.most, "`qp_min` must not be above `qp_max`");
    plan.qp = s.qp < 0 ? s.qp : std::clamp(s.qp, plan.qp_range.least, plan.qp_range.most);
    plan.relative_qp = s.relative_qp != 0;
    require(!plan.relative_qp || is_lossy(s), "`relative_qp` does nothing without `qp` or `bit_rate`");
    plan.bit_rate = static_cast<double>(s.bit_rate);
    if (plan.qp != s.qp) {
        warn("`qp` is outside `qp_min` and `qp_max`, so " + std::to_string(plan.qp) + " is used instead");
    }
    if (!is_lossy(s) && (s.qp_min > 0 || s.qp_max > 0)) {
        warn("`qp_min` and `qp_max` do nothing without `qp` or `bit_rate`");
    }
    if (is_lossy(s) && plan.header.guarantee.max_error == 0) {
        warn("`max_error` 0 is lossless, so `qp` and `bit_rate` save nothing; raise it or leave it out to allow loss");
    }
}

void plan_cameras(const HeaderOverrides& overrides, StreamHeader& header) {
    const PictureFormat& format = header.format;
    if (overrides.has_cameras()) {
        require(format.views == 1, "`camera_file` stores one camera; for several views use `guide`=cameras=FILE");
        require(!header.guided || format.cameras.empty(), "`guide` already gave the camera; leave out `camera_file`");
    }
    apply_overrides(overrides, header);
    if (format.views == 1) return;
    // Views are warped onto each other, and this names whatever a camera lacks for that.
    for (const Camera& camera : format.cameras) (void)DepthScale(camera, format.bit_depth);
}

PictureSettings plan_pictures(const SegdepthEncoderSettings& s, const StreamHeader& header, const ValuePlan& values) {
    const bool lossy = is_lossy(s);
    require(s.qp < 0 || s.bit_rate == 0,
            "`qp` and `bit_rate` both set the quality; keep one. If the other is meant for the colour, give it to that "
            "stream alone, as "
            "FFmpeg's -b:v:0 does");
    const auto require_lossy_and_guided = [&](const std::string& option) {
        require(lossy, option + " does nothing for lossless or merely error-bounded coding; add `qp` or `bit_rate`");
        require(header.guided,
                option + " needs the colour: feed the encoder from `guide`, which takes [depth][colour]");
    };

    PictureSettings picture;
    picture.ultrafast = s.preset == SEGDEPTH_PRESET_ULTRAFAST && !lossy;
    picture.preset = s.preset == SEGDEPTH_PRESET_ULTRAFAST ? Preset::fast : static_cast<Preset>(s.preset);
    picture.tune = static_cast<Tune>(s.tune);
    picture.method = static_cast<Method>(s.method);
    picture.max_error = values.sample_bound;
    picture.slices = s.slices;
    picture.method_parameters = parse_parameters(s.method_parameters ? s.method_parameters : "");
    if (picture.method != Method::automatic) {
        require_lossy_and_guided("`method`");
        require(header.is_float() || header.other_invalid.empty(),
                "a published method knows only one `invalid` value; give one, or use `method` auto");
        require(header.guarantee.empty(),
                "a published method cannot bound its error; give `qp` without `max_error` and `tolerance`, or use "
                "`method` auto");
        require(picture.tune == Tune::depth,
                "a published method has its own measure of error; leave out `tune`, or use `method` auto");
    } else {
        require(picture.method_parameters.empty(),
                "`method_parameters` needs a published method; choose one with `method`");
    }

    if (picture.tune == Tune::depth) {
        require(s.max_shift == 0, "`max_shift` does nothing without `tune` synthesis");
        return picture;
    }
    require_lossy_and_guided("`tune` synthesis");
    require(!header.is_float() || header.step > 0 || values.lacks_step,
            "`tune` synthesis needs `depth_step` for float depth");
    if (header.format.cameras.size() > 1) {
        require(s.max_shift == 0, "the cameras already say how far pixels move; leave out `max_shift`");
    } else {
        require(header.meaning.kind != DepthKind::distance || header.meaning.znear > 0,
                "`tune` synthesis needs to know how near the nearest distance is; give `znear`");
        picture.max_shift = s.max_shift > 0 ? s.max_shift : header.format.width * kDefaultShiftShare;
    }
    return picture;
}

}  // namespace

EncoderPlan plan_encoder(const SegdepthEncoderSettings& settings, const HeaderOverrides& overrides, const Warn& warn) {
    check_ranges(settings);
    EncoderPlan plan;
    plan.input = {settings.width, settings.height, settings.bit_depth, settings.is_float != 0};
    put_bytes(plan.source_header, {settings.source_header.data, settings.source_header.size});
    plan.header = inherit_header(plan.source_header, plan.input, warn);
    plan_cameras(overrides, plan.header);
    plan.values = plan_values(settings, plan.header, warn);
    plan.picture = plan_pictures(settings, plan.header, plan.values);
    plan_quality(settings, plan, warn);
    plan.frame_rate =
        settings.frame_rate >= 1e-3 && settings.frame_rate <= 1e6 ? settings.frame_rate : kDefaultFrameRate;
    plan.key_interval = std::max(settings.key_interval, 1);
    plan.scene_cuts = settings.scene_cuts != 0;
    // Only a picture that nothing is predicted from can move most of itself into its guided layer.
    plan.looks_ahead = plan.header.guided && is_lossy(settings) && plan.key_interval > 1 &&
                       control_effort(plan.picture.preset).guides_video;
    plan.repeats_header = settings.repeat_header != 0;
    plan.threads = settings.threads;
    plan.poses = PoseSource(plan.header, overrides, plan.frame_rate);
    return plan;
}

}  // namespace segdepth

// SPDX-License-Identifier: LGPL-2.1-or-later
#include "description/description.h"

#include <algorithm>

#include "camera_files/camera_file.h"
#include "image/depth_image.h"

namespace segdepth {
namespace {

// What all the cameras agree on. Each keeps its own meaning as well.
DepthMeaning common_meaning(std::span<const Camera> cameras) {
    DepthMeaning common = cameras[0].meaning;
    for (const Camera& camera : cameras) {
        if (camera.meaning.kind != common.kind) common.kind = DepthKind::unknown;
        if (camera.meaning.unit != common.unit) common.unit = 0;
        if (camera.meaning.znear != common.znear) common.znear = 0;
        if (camera.meaning.zfar != common.zfar) common.zfar = 0;
    }
    return common;
}

void forget_units(StreamHeader& header) {
    header.meaning.unit = 0;
    header.step = 0;
    header.other_invalid.clear();
    header.format.invalid = default_invalid(header.format.bit_depth);
    for (Camera& camera : header.format.cameras) camera.meaning.unit = 0;
}

std::vector<Camera> stated_cameras(const HeaderOverrides& overrides, const StreamHeader& header) {
    const PictureFormat& format = header.format;
    if (overrides.camera_file.empty()) return overrides.cameras;
    if (!overrides.cameras.empty()) throw Error(Fault::invalid_argument, "give `camera` or `camera_file`, not both");
    return CameraFile::load(overrides.camera_file)
        .select({.count = format.views,
                 .names = overrides.camera_names,
                 .meaning = overrides.meaning,
                 .moving = !overrides.pose_file.empty(),
                 .width = format.width,
                 .height = format.height,
                 .bit_depth = header.is_float() ? 0 : format.bit_depth,
                 .warn = overrides.warn});
}

void load_cameras(const HeaderOverrides& overrides, StreamHeader& header) {
    PictureFormat& format = header.format;
    format.cameras = stated_cameras(overrides, header);
    for (Camera& camera : format.cameras) camera.meaning = overridden(camera.meaning, header.meaning);
    if (format.invalid < 0 && format.cameras[0].zero_sample == ZeroSample::no_reading) format.invalid = 0;
    // In inverse depth 0 is the far plane. It is never a distance, whatever a file says.
    const auto sees_zero = [&](const Camera& camera) {
        return camera.zero_sample == ZeroSample::depth &&
               overridden(camera.meaning, overrides.meaning).kind != DepthKind::distance;
    };
    if (format.invalid == 0 && !header.is_float() && std::ranges::all_of(format.cameras, sees_zero))
        format.invalid = -1;
}

}  // namespace

StreamHeader inherit_header(ByteSpan source, const InputFormat& input, const Warn& warn) {
    if (!input.is_float && (input.bit_depth < 8 || input.bit_depth > 16)) {
        throw Error(Fault::unsupported, "integer depth must have 8 to 16 bits, not " + std::to_string(input.bit_depth) +
                                            "; save wider values as floats, in a TIFF or EXR file");
    }
    const int bit_depth = input.is_float ? 16 : input.bit_depth;
    StreamHeader header;
    header.format = {input.width, input.height, 1, bit_depth, default_invalid(bit_depth), {}};
    if (!source.empty()) header = read_stream_header(source);
    PictureFormat& format = header.format;

    if (format.bit_depth != bit_depth || (!source.empty() && header.is_float() != input.is_float)) {
        if (header.meaning.unit > 0) {
            warn("the depth's pixel format has changed, so its unit is not kept; give `unit`");
        }
        format.bit_depth = bit_depth;
        forget_units(header);
    }
    if (format.width != input.width || format.height * format.views != input.height) {
        if (header.guided) {
            throw Error(Fault::invalid_argument,
                        "the depth changed size after `guide`; scale or crop it before that filter");
        }
        if (format.views > 1 || !format.cameras.empty()) {
            warn("the depth has changed size, so it is taken as one view and its cameras are not kept");
        }
        format = {input.width, input.height, 1, bit_depth, format.invalid, {}};
    }
    check_limits(format.width, format.height, format.views);

    // These tell how the source was coded, or belong to one of its pictures.
    format.version = kNewestVersion;
    header.guarantee = {};
    header.poses.clear();
    header.float_bits = input.is_float ? 32 : 0;
    return header;
}

StreamHeader stack_headers(std::span<const StreamHeader> views) {
    StreamHeader stack = views[0];
    stack.format.views = static_cast<int>(views.size());
    stack.format.cameras.clear();
    stack.poses.clear();
    check_limits(stack.format.width, stack.format.height, stack.format.views);
    for (const StreamHeader& view : views) {
        if (view.format.views > 1) {
            throw Error(Fault::invalid_argument, "a depth input holds several views; part them with `finisher`=views=" +
                                                     std::to_string(view.format.views));
        }
        if (stack.format.invalid < 0) stack.format.invalid = view.format.invalid;
        if (stack.other_invalid.empty()) stack.other_invalid = view.other_invalid;
        if ((view.format.invalid >= 0 && view.format.invalid != stack.format.invalid) ||
            (!view.other_invalid.empty() && view.other_invalid != stack.other_invalid)) {
            throw Error(Fault::invalid_argument,
                        "the views have different values for 'no reading'; put them in separate streams");
        }
        if (view.step != stack.step) stack.step = 0;
        stack.format.cameras.insert(stack.format.cameras.end(), view.format.cameras.begin(), view.format.cameras.end());
    }
    if (stack.format.cameras.size() == views.size()) {
        stack.meaning = common_meaning(stack.format.cameras);
        return stack;
    }
    stack.format.cameras.clear();
    if (std::ranges::any_of(views, [&](const StreamHeader& view) { return view.meaning != stack.meaning; })) {
        stack.meaning = {};
    }
    return stack;
}

StreamHeader view_header(const StreamHeader& stream, int view) {
    if (view < 0 || view >= stream.format.views) throw Error(Fault::invalid_argument, "the stream has no such view");
    StreamHeader header = stream;
    header.guided = false;
    header.format.views = 1;
    if (!stream.poses.empty()) header.poses = {stream.poses[view]};
    if (!stream.format.cameras.empty()) {
        header.format.cameras = {stream.format.cameras[view]};
        header.meaning = header.format.cameras[0].meaning;
    }
    return header;
}

Camera camera_of_view(const StreamHeader& header, int view) {
    const PictureFormat& format = header.format;
    if (view < 0 || view >= format.views) throw Error(Fault::invalid_argument, "the stream has no such view");
    if (format.cameras.empty()) {
        throw Error(Fault::invalid_argument, "the stream has no camera; give `camera_file` when it is coded");
    }
    Camera camera = fitted_to(format.cameras[view], format.width, format.height);
    if (!header.poses.empty()) camera.set_pose(header.poses[view]);
    return camera;
}

void apply_overrides(const HeaderOverrides& overrides, StreamHeader& header) {
    check_meaning(overrides.meaning);
    if (overrides.camera_file.empty() && !overrides.camera_names.empty()) {
        throw Error(Fault::invalid_argument, "cameras are named, but no camera file is given");
    }
    if (overrides.has_cameras()) load_cameras(overrides, header);
    for (Camera& camera : header.format.cameras) {
        camera.meaning = overridden(camera.meaning, overrides.meaning);
        check_meaning(camera.meaning);
    }
    const bool calibrated = !header.format.cameras.empty();
    header.meaning = calibrated ? common_meaning(header.format.cameras) : overridden(header.meaning, overrides.meaning);
    check_meaning(header.meaning);
}

}  // namespace segdepth

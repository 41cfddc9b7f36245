// SPDX-License-Identifier: LGPL-2.1-or-later
// The C API's view synthesis.
#include "render/synthesis/renderer.h"

#include <cstring>

#include "api/barrier.h"
#include "api/reserved.h"
#include "render/synthesis/rig.h"
#include "segdepth/render.h"

using namespace segdepth;

struct SegdepthRenderer {
    Rig rig;
    Renderer renderer;
    bool any_size;
};

namespace {

// The library's enumerations are in the order of the API's.
template <class Own, class Public>
Own enumerator(const Public& value, Public last, const std::string& name) {
    int number = 0;
    std::memcpy(&number, &value, sizeof number);  // C allows any number, which C++ may not even read
    if (number < 0 || number > last) throw Error(Fault::invalid_argument, "`" + name + "` has an unknown value");
    return static_cast<Own>(number);
}

RigSettings rig_settings_of(const SegdepthRendererSettings& s) {
    constexpr SegdepthProjection kLastProjection = SEGDEPTH_PROJECTION_EQUIRECTANGULAR;
    return {.views = s.views,
            .camera_file = text_of(s.cameras),
            .sources = text_of(s.sources),
            .target = text_of(s.target),
            .stereo = s.stereo != 0,
            .reading = {from_api(s.meaning), s.invalid, s.near_zero != 0, s.sky},
            .layout = {enumerator<LayoutKind>(s.layout, SEGDEPTH_LAYOUT_QUILT, "layout"), s.columns, s.rows},
            .projection = enumerator<PictureProjection>(s.projection, kLastProjection, "projection"),
            .out_projection = enumerator<PictureProjection>(s.out_projection, kLastProjection, "out_projection"),
            .fit = enumerator<Fit>(s.fit, SEGDEPTH_FIT_CROP, "fit")};
}

RenderOptions options_of(const SegdepthRendererSettings& s) {
    if (s.memory < 0) throw Error(Fault::invalid_argument, "`memory` must be a number of frames, or 0");
    return {.edges = enumerator<EdgeMode>(s.edges, SEGDEPTH_EDGES_KEEP, "edges"),
            .texture = s.smooth_fill == 0,
            .steady = s.steady != 0,
            .memory = s.memory};
}

ViewRequest request_of(const SegdepthViewpoint& from) {
    check_reserved(from);
    if (from.reserved_half != 0) throw Error(Fault::invalid_argument, "`reserved_half` must be 0");
    const auto kind = enumerator<ConvergenceKind>(from.convergence_kind, SEGDEPTH_CONVERGENCE_AUTO, "convergence_kind");
    return {.frame = from.frame,
            .position = from.position,
            .offset = {from.offset[0], from.offset[1], from.offset[2]},
            .yaw = from.yaw,
            .pitch = from.pitch,
            .roll = from.roll,
            .shift = from.shift,
            .shift_is_share = from.shift_is_share != 0,
            .baseline = from.baseline,
            .eyes = enumerator<NewEyes>(from.eyes, SEGDEPTH_EYES_RIGHT, "eyes"),
            .convergence_kind = from.converge ? kind : ConvergenceKind::far_plane,
            .convergence = from.converge ? from.convergence : 0,
            .fov = from.fov,
            .out_fov = from.out_fov,
            .crop_left = from.crop_x,
            .crop_top = from.crop_y};
}

}  // namespace

void segdepth_renderer_defaults(SegdepthRendererSettings* settings) {
    if (!settings) return;
    *settings = {};
    settings->views = 1;
    settings->invalid = SEGDEPTH_INVALID_AUTO;
    settings->fill = 1;
    settings->threads = 1;
}

SegdepthStatus segdepth_renderer_open(const SegdepthRendererSettings* settings, SegdepthRenderer** renderer) {
    return guarded([&] {
        required(renderer) = nullptr;
        const SegdepthRendererSettings& s = required(settings);
        check_reserved(s);
        *renderer = new SegdepthRenderer{Rig(rig_settings_of(s)), Renderer(s.fill != 0, s.threads, options_of(s)),
                                         s.any_size != 0};
    });
}

SegdepthStatus segdepth_renderer_size(const SegdepthRenderer* renderer, int* width, int* height) {
    return guarded([&] {
        const std::array<int, 2> size = required(renderer).rig.output_size(required(width), required(height));
        *width = size[0];
        *height = size[1];
    });
}

SegdepthStatus segdepth_render(SegdepthRenderer* renderer, const SegdepthSourceView* views,
                               const SegdepthViewpoint* viewpoint, const SegdepthRendering* rendering) {
    return guarded([&] {
        const Rig& rig = required(renderer).rig;
        const SegdepthRendering& out = required(rendering);
        check_reserved(out);
        std::vector<InputView> inputs;
        inputs.reserve(rig.views());
        for (const SegdepthSourceView& view : std::span(&required(views), rig.views())) {
            check_reserved(view);
            inputs.emplace_back(view.depth, view.colour, from_api(view.header));
        }
        const SegdepthImage* given = out.colour ? out.colour : out.mask ? out.mask : out.depth;
        const PictureSize size = renderer->any_size && given
                                     ? PictureSize{given->width, given->height}
                                     : rig.output_size(views->colour.width, views->colour.height);
        const Shot shot = rig.shot(inputs, request_of(required(viewpoint)), size, renderer->renderer.warnings());
        renderer->renderer.render(inputs, shot, {out.colour, out.mask, out.depth, out.limited_range != 0});
    });
}

const char* segdepth_renderer_warning(SegdepthRenderer* renderer) {
    return renderer ? renderer->renderer.warnings().take() : nullptr;
}

void segdepth_renderer_close(SegdepthRenderer* renderer) { delete renderer; }

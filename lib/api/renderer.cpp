// SPDX-License-Identifier: LGPL-2.1-or-later
// The C API's view synthesis.
#include "render/synthesis/renderer.h"

#include "api/barrier.h"
#include "segdepth/render.h"

using namespace segdepth;

struct SegdepthRenderer {
    Rig rig;
    Renderer renderer;
};

namespace {

std::string text_of(const char* text) { return text ? text : ""; }

ViewRequest viewpoint_of(const SegdepthViewpoint& from) {
    return {.frame = from.frame,
            .position = from.position,
            .offset = {from.offset[0], from.offset[1], from.offset[2]},
            .yaw = from.yaw,
            .pitch = from.pitch,
            .roll = from.roll,
            .shift = from.shift,
            .convergence = from.converge ? std::optional(from.convergence) : std::nullopt};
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
        Rig rig({s.views, text_of(s.cameras), text_of(s.sources), text_of(s.target), s.stereo != 0, from_api(s.meaning),
                 s.invalid});
        *renderer = new SegdepthRenderer{std::move(rig), Renderer(s.fill != 0, s.threads)};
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
        std::vector<InputView> inputs;
        inputs.reserve(rig.views());
        for (const SegdepthSourceView& view : std::span(&required(views), rig.views())) {
            inputs.emplace_back(view.depth, view.colour, from_api(view.header));
        }
        renderer->renderer.render(inputs, rig.shot(inputs, viewpoint_of(required(viewpoint))),
                                  {out.colour, out.mask, out.depth, out.limited_range != 0});
    });
}

void segdepth_renderer_close(SegdepthRenderer* renderer) { delete renderer; }

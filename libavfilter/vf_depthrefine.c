/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Colour-guided refinement of depth, using libsegdepth
 *
 * This file is part of FFmpeg.
 *
 * FFmpeg is free software; you can redistribute it and/or
 * modify it under the terms of the GNU Lesser General Public
 * License as published by the Free Software Foundation; either
 * version 2.1 of the License, or (at your option) any later version.
 *
 * FFmpeg is distributed in the hope that it will be useful,
 * but WITHOUT ANY WARRANTY; without even the implied warranty of
 * MERCHANTABILITY or FITNESS FOR A PARTICULAR PURPOSE.  See the GNU
 * Lesser General Public License for more details.
 *
 * You should have received a copy of the GNU Lesser General Public
 * License along with FFmpeg; if not, write to the Free Software
 * Foundation, Inc., 51 Franklin Street, Fifth Floor, Boston, MA 02110-1301 USA
 */

#include "libavutil/opt.h"

#include "segdepth_view.h"

typedef struct DepthRefineContext {
    const AVClass *class;
    SegdepthRefinerSettings settings;

    int warned;
    SegdepthRefiner *refiner;
    FFSegdepthPairing pairing;
} DepthRefineContext;

static int refine_frame(AVFilterContext *ctx)
{
    DepthRefineContext *s = ctx->priv;
    AVFilterLink *outlink = ctx->outputs[0];
    SegdepthSourceView view;
    SegdepthImage refined;
    const char *warning;
    AVFrame *out;
    int ret = ff_segdepth_source_view(ctx, &s->pairing, 0, &view, &s->warned);

    if (ret < 0)
        return ret;
    if (!(out = ff_segdepth_new_frame(outlink, s->pairing.in[0].frame)))
        return AVERROR(ENOMEM);
    out->sample_aspect_ratio = outlink->sample_aspect_ratio;
    refined                  = ff_segdepth_image(out);

    if ((ret = ff_segdepth_check(ctx, segdepth_refine(s->refiner, &view, &refined))) < 0 ||
        (ret = ff_segdepth_check(ctx, segdepth_refiner_header(s->refiner, out->width, out->height, &view.header))) < 0 ||
        (ret = ff_segdepth_set_side_data(out, AV_FRAME_DATA_SEGDEPTH_INFO, view.header)) < 0) {
        av_frame_free(&out);
        return ret;
    }
    while ((warning = segdepth_refiner_warning(s->refiner)))
        ff_segdepth_warn(ctx, warning);
    return ff_filter_frame(outlink, out);
}

static int config_output(AVFilterLink *outlink)
{
    AVFilterContext *ctx  = outlink->src;
    DepthRefineContext *s = ctx->priv;
    SegdepthBytes header  = ff_segdepth_link_header(ctx->inputs[0]);
    int ret;

    ff_segdepth_pairing_config_output(outlink);
    outlink->sample_aspect_ratio = ctx->inputs[1]->sample_aspect_ratio;
    outlink->w                   = ctx->inputs[1]->w;
    outlink->h                   = ctx->inputs[1]->h;

    ret = ff_segdepth_check(ctx, segdepth_refiner_header(s->refiner, outlink->w, outlink->h, &header));
    return ret < 0 ? ret : ff_segdepth_set_link_header(outlink, header);
}

static av_cold int init(AVFilterContext *ctx)
{
    DepthRefineContext *s = ctx->priv;

    s->pairing.on_frames = refine_frame;
    s->settings.any_size = 1; /* the colour may change its size, and the output may not */
    s->settings.threads  = ff_filter_get_nb_threads(ctx);
    return ff_segdepth_check(ctx, segdepth_refiner_open(&s->settings, &s->refiner));
}

static int query_formats(const AVFilterContext *ctx, AVFilterFormatsConfig **cfg_in, AVFilterFormatsConfig **cfg_out)
{
    int ret = ff_segdepth_set_formats(ff_segdepth_is_depth_format, cfg_in[0], cfg_out, 1);

    return ret < 0 ? ret : ff_segdepth_set_formats(ff_segdepth_is_colour_format, cfg_in[1], NULL, 0);
}

static int activate(AVFilterContext *ctx)
{
    DepthRefineContext *s = ctx->priv;

    return ff_segdepth_pairing_activate(ctx, &s->pairing);
}

static av_cold void uninit(AVFilterContext *ctx)
{
    DepthRefineContext *s = ctx->priv;

    ff_segdepth_pairing_uninit(&s->pairing);
    segdepth_refiner_close(s->refiner);
}

#define OFFSET(x) offsetof(DepthRefineContext, settings.x)
#define FLAGS     (AV_OPT_FLAG_FILTERING_PARAM | AV_OPT_FLAG_VIDEO_PARAM)
#define NUMBER(name, help, field)                                                  \
    {                                                                              \
        name, help, OFFSET(field), AV_OPT_TYPE_DOUBLE, { .dbl = 0 }, 0, 1e9, FLAGS \
    }

/* clang-format off */
static const AVOption depthrefine_options[] = {
    { "mode", "how a new depth is found", OFFSET(mode), AV_OPT_TYPE_INT, { .i64 = SEGDEPTH_REFINE_SELECT }, 0, SEGDEPTH_REFINE_MULTILATERAL, FLAGS, .unit = "mode" },
    FF_SEGDEPTH_CONST("select",       "pick among existing depths", SEGDEPTH_REFINE_SELECT,       FLAGS, "mode"),
    FF_SEGDEPTH_CONST("multilateral", "take a weighted mean",       SEGDEPTH_REFINE_MULTILATERAL, FLAGS, "mode"),
    { "radius", "reach of the window, in depth samples (0: auto)", OFFSET(radius), AV_OPT_TYPE_INT, { .i64 = 0 }, 0, 16, FLAGS },
    NUMBER("sigma_space", "how slowly weight falls with distance (0: auto)",                     sigma_space),
    NUMBER("sigma_color", "how slowly weight falls with difference in colour (0: auto)",         sigma_colour),
    NUMBER("sigma_depth", "the same for difference in depth; multilateral only (0: auto)",       sigma_depth),
    NUMBER("threshold",   "a larger step between neighbouring depth values is an edge (0: auto)", threshold),
    { "fill", "give holes a depth", OFFSET(fill), AV_OPT_TYPE_BOOL, { .i64 = 0 }, 0, 1, FLAGS },
    FF_SEGDEPTH_MEANING_OPTIONS(OFFSET(meaning), FLAGS),
    FF_SEGDEPTH_NO_READING_OPTIONS(OFFSET(invalid), FLAGS),
    FF_SEGDEPTH_READING_OPTIONS(OFFSET(near_zero), OFFSET(sky), FLAGS),
    { NULL },
};
/* clang-format on */

AVFILTER_DEFINE_CLASS(depthrefine);

static const AVFilterPad depthrefine_inputs[] = {
    { .name = "depth", .type = AVMEDIA_TYPE_VIDEO },
    { .name = "color", .type = AVMEDIA_TYPE_VIDEO },
};

static const AVFilterPad depthrefine_outputs[] = {
    { .name = "default", .type = AVMEDIA_TYPE_VIDEO, .config_props = config_output },
};

const FFSegdepthFilter ff_vf_depthrefine = {
    FF_SEGDEPTH_PUBLIC(name)        = "depthrefine",
    FF_SEGDEPTH_PUBLIC(description) = NULL_IF_CONFIG_SMALL("Align depth with the edges and size of a colour picture."),
    FF_SEGDEPTH_PUBLIC(priv_class)  = &depthrefine_class,
    .priv_size                      = sizeof(DepthRefineContext),
    .init                           = init,
    .uninit                         = uninit,
    .activate                       = activate,
    FILTER_INPUTS(depthrefine_inputs),
    FILTER_OUTPUTS(depthrefine_outputs),
    FILTER_QUERY_FUNC2(query_formats),
};

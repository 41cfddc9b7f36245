/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Depth in a perceptual colour map, using libsegdepth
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

#include "segdepth_depth_map.h"

typedef struct DepthColorContext {
    const AVClass *class;
    SegdepthColouriserSettings settings;

    int warned_base, warned_range;
    SegdepthColouriser *colouriser;
} DepthColorContext;

static int colourise(AVFilterContext *ctx, const AVFrame *in, AVFrame *out)
{
    DepthColorContext *s   = ctx->priv;
    SegdepthDepthMap depth = ff_segdepth_depth_map(in);
    SegdepthImage colour   = ff_segdepth_image(out);
    double min, max;
    int ret;

    ff_segdepth_warn_if_unfinished(ctx, in, &s->warned_base);
    ff_segdepth_warn_if_limited(ctx, in, &s->warned_range);
    out->color_range     = AVCOL_RANGE_JPEG;
    out->color_primaries = AVCOL_PRI_BT709;
    out->color_trc       = AVCOL_TRC_IEC61966_2_1;

    if ((ret = ff_segdepth_check(ctx, segdepth_colourise(s->colouriser, &depth, &colour))) < 0 ||
        (ret = ff_segdepth_check(ctx, segdepth_colouriser_range(s->colouriser, &min, &max))) < 0 ||
        (ret = ff_segdepth_set_figure(ctx, out, "min", min)) < 0)
        return ret;
    return ff_segdepth_set_figure(ctx, out, "max", max);
}

static int filter_frame(AVFilterLink *inlink, AVFrame *in)
{
    AVFilterContext *ctx = inlink->dst;
    AVFrame *out         = ff_segdepth_new_frame(ctx->outputs[0], in);
    int ret              = out ? colourise(ctx, in, out) : AVERROR(ENOMEM);

    av_frame_free(&in);
    if (ret >= 0)
        return ff_filter_frame(ctx->outputs[0], out);
    av_frame_free(&out);
    return ret;
}

static int config_output(AVFilterLink *outlink)
{
    AVFilterContext *ctx = outlink->src;
    DepthColorContext *s = ctx->priv;
    int ret;

    outlink->w = ctx->inputs[0]->w;
    outlink->h = ctx->inputs[0]->h;
    ret        = ff_segdepth_check(ctx, segdepth_colouriser_height(s->colouriser, outlink->w, &outlink->h));
    return ret < 0 ? ret : ff_segdepth_set_link_header(outlink, ff_segdepth_bytes(NULL));
}

static int query_formats(const AVFilterContext *ctx, AVFilterFormatsConfig **cfg_in, AVFilterFormatsConfig **cfg_out)
{
    int ret = ff_segdepth_set_formats(ff_segdepth_is_depth_format, cfg_in[0], NULL, 0);

    return ret < 0 ? ret : ff_segdepth_set_format(AV_PIX_FMT_RGB24, cfg_out[0]);
}

static av_cold int init(AVFilterContext *ctx)
{
    DepthColorContext *s = ctx->priv;

    s->settings.warner = (SegdepthWarner){ ff_segdepth_warn, ctx };
    return ff_segdepth_check(ctx, segdepth_colouriser_open(&s->settings, &s->colouriser));
}

static av_cold void uninit(AVFilterContext *ctx)
{
    DepthColorContext *s = ctx->priv;

    segdepth_colouriser_close(s->colouriser);
}

#define OFFSET(x) offsetof(DepthColorContext, settings.x)
#define FLAGS     (AV_OPT_FLAG_FILTERING_PARAM | AV_OPT_FLAG_VIDEO_PARAM)

/* clang-format off */
static const AVOption depthcolor_options[] = {
    { "map", "the colours from far to near",
      OFFSET(map), AV_OPT_TYPE_INT, { .i64 = SEGDEPTH_COLOUR_MAP_SPECTRUM }, 0, SEGDEPTH_COLOUR_MAP_GREY, FLAGS, .unit = "map" },
    FF_SEGDEPTH_CONST("spectrum", "violet, blue, green, yellow", SEGDEPTH_COLOUR_MAP_SPECTRUM, FLAGS, "map"),
    FF_SEGDEPTH_CONST("ember",    "violet, red, orange, yellow", SEGDEPTH_COLOUR_MAP_EMBER,    FLAGS, "map"),
    FF_SEGDEPTH_CONST("gray",     "dark to light",               SEGDEPTH_COLOUR_MAP_GREY,     FLAGS, "map"),
    { "min", "the map's lower end, in metres if distances are known, else in values; by default it follows the pictures",
      OFFSET(min), AV_OPT_TYPE_DOUBLE, { .dbl = -INFINITY }, -INFINITY, INFINITY, FLAGS },
    { "max", "the map's upper end",
      OFFSET(max), AV_OPT_TYPE_DOUBLE, { .dbl = INFINITY }, -INFINITY, INFINITY, FLAGS },
    { "linear", "spread distances evenly, not by their ratios", OFFSET(linear), AV_OPT_TYPE_BOOL, { .i64 = 0 }, 0, 1, FLAGS },
    { "scale", "add a scale below the picture", OFFSET(scale), AV_OPT_TYPE_BOOL, { .i64 = 0 }, 0, 1, FLAGS },
    { "hole_color", "the colour of pixels with no reading", OFFSET(hole_colour), AV_OPT_TYPE_COLOR, { .str = "black" }, 0, 0, FLAGS },
    FF_SEGDEPTH_MEANING_OPTIONS(OFFSET(meaning), FLAGS),
    { "near_zero", "the depth is inverse or relative, with near at 0", OFFSET(near_zero), AV_OPT_TYPE_BOOL, { .i64 = 0 }, 0, 1, FLAGS },
    { "invalid", "the values for \"no reading\", such as 0|65535, or none", OFFSET(invalid), AV_OPT_TYPE_STRING, { .str = "auto" }, 0, 0, FLAGS },
    { NULL },
};
/* clang-format on */

AVFILTER_DEFINE_CLASS(depthcolor);

static const AVFilterPad depthcolor_inputs[] = {
    { .name = "depth", .type = AVMEDIA_TYPE_VIDEO, .filter_frame = filter_frame },
};

static const AVFilterPad depthcolor_outputs[] = {
    { .name = "default", .type = AVMEDIA_TYPE_VIDEO, .config_props = config_output },
};

const FFSegdepthFilter ff_vf_depthcolor = {
    FF_SEGDEPTH_PUBLIC(name)        = "depthcolor",
    FF_SEGDEPTH_PUBLIC(description) = NULL_IF_CONFIG_SMALL("Show depth in a perceptual colour map."),
    FF_SEGDEPTH_PUBLIC(priv_class)  = &depthcolor_class,
    .priv_size                      = sizeof(DepthColorContext),
    .init                           = init,
    .uninit                         = uninit,
    FILTER_INPUTS(depthcolor_inputs),
    FILTER_OUTPUTS(depthcolor_outputs),
    FILTER_QUERY_FUNC2(query_formats),
};

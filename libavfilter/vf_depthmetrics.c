/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Comparison of two depth streams, using libsegdepth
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

#include <inttypes.h>

#include "libavutil/opt.h"

#include "segdepth_depth_map.h"
#include "segdepth_pairing.h"

typedef struct DepthMetricsContext {
    const AVClass *class;
    SegdepthCompareSettings settings;

    int warned_base, warned_time, warned_type;
    int64_t nb_frames;
    SegdepthMetrics total;
    FFSegdepthPairing pairing;
} DepthMetricsContext;

static int set_figures(AVFilterContext *ctx, AVFrame *frame, const SegdepthMetrics *metrics)
{
    int ret;

    if ((ret = ff_segdepth_set_figure(ctx, frame, "rmse", metrics->rmse)) < 0 ||
        (ret = ff_segdepth_set_figure(ctx, frame, "mae", metrics->mae)) < 0 ||
        (ret = ff_segdepth_set_figure(ctx, frame, "max", metrics->max)) < 0 ||
        (ret = ff_segdepth_set_figure(ctx, frame, "holes_changed", metrics->holes_changed)) < 0 ||
        (ret = ff_segdepth_set_figure(ctx, frame, "flying", metrics->flying)) < 0)
        return ret;
    return ff_segdepth_set_figure(ctx, frame, "compared", metrics->compared);
}

/* Each of these gives figures that look sound and are not. */
static void warn_of_unlike_inputs(AVFilterContext *ctx, const SegdepthImage *depth, const SegdepthImage *reference)
{
    DepthMetricsContext *s    = ctx->priv;
    const FFSegdepthInput *in = s->pairing.in;

    ff_segdepth_warn_if_unfinished(ctx, in[0].frame, &s->warned_base);
    ff_segdepth_warn_if_unfinished(ctx, in[1].frame, &s->warned_base);
    if (FFABS(in[0].time - in[1].time) > FF_SEGDEPTH_ROUNDING)
        av_log_once(ctx, AV_LOG_WARNING, AV_LOG_DEBUG, &s->warned_time,
                    "The reference has no frame at %.3f s; using the one at %.3f s. To pair frames by their order, "
                    "put settb=1,setpts=N before both inputs.\n",
                    in[0].time / (double)AV_TIME_BASE, in[1].time / (double)AV_TIME_BASE);
    if (depth->is_float != reference->is_float || (!depth->is_float && depth->bit_depth != reference->bit_depth))
        av_log_once(ctx, AV_LOG_WARNING, AV_LOG_DEBUG, &s->warned_type,
                    "The inputs have different sample types, and their values are compared as they are. "
                    "If their units differ too, put depthconvert before one.\n");
}

static int compare_frames(AVFilterContext *ctx)
{
    DepthMetricsContext *s    = ctx->priv;
    const FFSegdepthInput *in = s->pairing.in;
    SegdepthDepthMap depth, reference;
    SegdepthMetrics metrics;
    AVFrame *out;
    int ret;

    if (!in[1].frame) {
        av_log(ctx, AV_LOG_ERROR, "The reference has no frames.\n");
        return AVERROR(EINVAL);
    }
    depth     = ff_segdepth_depth_map(in[0].frame);
    reference = ff_segdepth_depth_map(in[1].frame);
    if ((ret = ff_segdepth_check(ctx, segdepth_compare(&depth, &reference, &s->settings, &metrics))) < 0 ||
        (ret = ff_segdepth_check(ctx, segdepth_add_metrics(&s->total, &metrics))) < 0)
        return ret;
    warn_of_unlike_inputs(ctx, &depth.image, &reference.image);
    s->nb_frames++;

    if (!(out = av_frame_clone(in[0].frame)))
        return AVERROR(ENOMEM);
    if ((ret = set_figures(ctx, out, &metrics)) < 0) {
        av_frame_free(&out);
        return ret;
    }
    return ff_filter_frame(ctx->outputs[0], out);
}

static int config_output(AVFilterLink *outlink)
{
    ff_segdepth_pairing_config_output(outlink);
    return 0;
}

static int query_formats(const AVFilterContext *ctx, AVFilterFormatsConfig **cfg_in, AVFilterFormatsConfig **cfg_out)
{
    int ret = ff_segdepth_set_formats(ff_segdepth_is_depth_format, cfg_in[0], cfg_out, 1);

    return ret < 0 ? ret : ff_segdepth_set_formats(ff_segdepth_is_depth_format, cfg_in[1], NULL, 0);
}

static av_cold int init(AVFilterContext *ctx)
{
    DepthMetricsContext *s = ctx->priv;

    s->pairing.on_frames = compare_frames;
    return 0;
}

static int activate(AVFilterContext *ctx)
{
    DepthMetricsContext *s = ctx->priv;

    return ff_segdepth_pairing_activate(ctx, &s->pairing);
}

static av_cold void uninit(AVFilterContext *ctx)
{
    DepthMetricsContext *s       = ctx->priv;
    const SegdepthMetrics *total = &s->total;

    if (s->nb_frames)
        av_log(ctx, AV_LOG_INFO, "Depth rmse:%.9g mae:%.9g max:%.9g holes_changed:%" PRId64 " flying:%" PRId64 " compared:%" PRId64 " frames:%" PRId64 "\n",
               total->rmse, total->mae, total->max, total->holes_changed, total->flying, total->compared, s->nb_frames);
    ff_segdepth_pairing_uninit(&s->pairing);
}

#define OFFSET(x) offsetof(DepthMetricsContext, settings.x)
#define FLAGS     (AV_OPT_FLAG_FILTERING_PARAM | AV_OPT_FLAG_VIDEO_PARAM)

/* clang-format off */
static const AVOption depthmetrics_options[] = {
    { "invalid", "the values for \"no reading\", such as 0|65535, or none",
      OFFSET(invalid), AV_OPT_TYPE_STRING, { .str = "auto" }, 0, 0, FLAGS },
    { "flying_distance", "how far a flying pixel is from every reading around it (0: 1/32 of the reference's range)",
      OFFSET(flying_distance), AV_OPT_TYPE_DOUBLE, { .dbl = 0 }, 0, 1e30, FLAGS },
    { NULL },
};
/* clang-format on */

AVFILTER_DEFINE_CLASS(depthmetrics);

static const AVFilterPad depthmetrics_inputs[] = {
    { .name = "depth", .type = AVMEDIA_TYPE_VIDEO },
    { .name = "reference", .type = AVMEDIA_TYPE_VIDEO },
};

static const AVFilterPad depthmetrics_outputs[] = {
    { .name = "default", .type = AVMEDIA_TYPE_VIDEO, .config_props = config_output },
};

const FFSegdepthFilter ff_vf_depthmetrics = {
    FF_SEGDEPTH_PUBLIC(name)        = "depthmetrics",
    FF_SEGDEPTH_PUBLIC(description) = NULL_IF_CONFIG_SMALL("Measure how far depth is from a reference."),
    FF_SEGDEPTH_PUBLIC(priv_class)  = &depthmetrics_class,
    .priv_size                      = sizeof(DepthMetricsContext),
    .init                           = init,
    .uninit                         = uninit,
    .activate                       = activate,
    FILTER_INPUTS(depthmetrics_inputs),
    FILTER_OUTPUTS(depthmetrics_outputs),
    FILTER_QUERY_FUNC2(query_formats),
};

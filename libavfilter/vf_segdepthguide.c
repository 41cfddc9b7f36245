/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Hand decoded colour to the segdepth encoder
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

#include "segdepth_pairing.h"

/* Inputs alternate: depth 0, colour 0, depth 1, colour 1, ... */
#define DEPTH(view)  (2 * (view))
#define COLOUR(view) (2 * (view) + 1)

typedef struct SegdepthGuideContext {
    const AVClass *class;
    SegdepthGuideSettings settings;
    int follow_keys;

    FFSegdepthPairing pairing;
    SegdepthGuide *guide;
    int64_t nb_frames, nb_guided;
    int warned_base;
} SegdepthGuideContext;

static int open_guide(AVFilterContext *ctx)
{
    SegdepthGuideContext *s        = ctx->priv;
    SegdepthGuideSettings settings = s->settings;

    for (int view = 0; view < settings.views; view++) {
        const AVFrame *frame = s->pairing.in[DEPTH(view)].frame;

        if (frame)
            settings.source_headers[view] = ff_segdepth_side_data(frame, AV_FRAME_DATA_SEGDEPTH_INFO);
        else
            settings.source_headers[view] = ff_segdepth_link_header(ctx->inputs[DEPTH(view)]);
    }

    segdepth_guide_close(s->guide);
    settings.threads = FFMIN(ff_filter_get_nb_threads(ctx), settings.views);
    return ff_segdepth_check(ctx, segdepth_guide_open(&s->guide, &settings));
}

static int stack_views(AVFilterContext *ctx, AVFrame **out)
{
    SegdepthGuideContext *s = ctx->priv;
    const AVFrame *lead     = s->pairing.in[0].frame;
    SegdepthImage views[SEGDEPTH_MAX_VIEWS], stacked;

    *out = s->settings.views == 1 ? av_frame_clone(lead) : ff_segdepth_new_frame(ctx->outputs[0], lead);
    if (!*out)
        return AVERROR(ENOMEM);
    if (s->settings.views == 1) {
        ff_segdepth_strip(*out);
        return 0;
    }

    for (int view = 0; view < s->settings.views; view++)
        views[view] = ff_segdepth_image(s->pairing.in[DEPTH(view)].frame);
    stacked = ff_segdepth_image(*out);
    return ff_segdepth_check(ctx, segdepth_guide_stack(s->guide, views, &stacked));
}

static int attach_colour(AVFilterContext *ctx, AVFrame *out)
{
    SegdepthGuideContext *s = ctx->priv;
    SegdepthColour colour[SEGDEPTH_MAX_VIEWS];
    SegdepthBytes bytes;
    int all_near = 1, key = 0, ret;

    for (int view = 0; view < s->settings.views; view++) {
        const FFSegdepthInput *in = &s->pairing.in[COLOUR(view)];

        key |= in->reached_key && s->follow_keys;
        all_near &= in->is_near;
        if (in->is_near)
            colour[view] = (SegdepthColour){
                .image = ff_segdepth_image(in->frame),
                .time  = in->time,
                .reach = FFMAX(in->interval / 2, FFABS(in->time - s->pairing.in[0].time)) + FF_SEGDEPTH_ROUNDING,
            };
    }
    s->nb_frames++;
    s->nb_guided += all_near;

    ret = ff_segdepth_check(ctx, segdepth_guide_frame(s->guide, all_near ? colour : NULL, key, &bytes));
    return ret < 0 ? ret : ff_segdepth_set_side_data(out, AV_FRAME_DATA_SEGDEPTH_GUIDE, bytes);
}

static int guide_frames(AVFilterContext *ctx)
{
    SegdepthGuideContext *s = ctx->priv;
    AVFrame *out            = NULL;
    int ret;

    /* In FFmpeg 7.1 only now is it known what the inputs say of themselves. */
    if (!s->nb_frames) {
        s->settings.warner = (SegdepthWarner){ ff_segdepth_warn, ctx };
        if ((ret = open_guide(ctx)) < 0)
            return ret;
    }

    for (int view = 0; view < s->settings.views; view++)
        if (av_frame_get_side_data(s->pairing.in[DEPTH(view)].frame, AV_FRAME_DATA_SEGDEPTH_LAYER))
            av_log_once(ctx, AV_LOG_WARNING, AV_LOG_DEBUG, &s->warned_base, FF_SEGDEPTH_BASE_WARNING);

    if ((ret = stack_views(ctx, &out)) < 0 ||
        (ret = attach_colour(ctx, out)) < 0 ||
        (ret = ff_segdepth_set_side_data(out, AV_FRAME_DATA_SEGDEPTH_INFO, segdepth_guide_header(s->guide))) < 0) {
        av_frame_free(&out);
        return ret;
    }
    return ff_filter_frame(ctx->outputs[0], out);
}

static int config_output(AVFilterLink *outlink)
{
    AVFilterContext *ctx     = outlink->src;
    SegdepthGuideContext *s  = ctx->priv;
    const AVFilterLink *lead = ctx->inputs[0];
    SegdepthImage layout     = ff_segdepth_layout(lead->format, lead->w, lead->h);
    int ret;

    for (int view = 1; view < s->settings.views; view++) {
        const AVFilterLink *link = ctx->inputs[DEPTH(view)];

        if (link->w != lead->w || link->h != lead->h) {
            av_log(ctx, AV_LOG_ERROR, "All views must have one size, but depth0 is %dx%d and depth%d is %dx%d. "
                                      "The inputs go depth 0, colour 0, depth 1, colour 1, ...\n",
                   lead->w, lead->h, view, link->w, link->h);
            return AVERROR(EINVAL);
        }
    }

    s->settings.width     = layout.width;
    s->settings.height    = layout.height;
    s->settings.bit_depth = layout.bit_depth;
    s->settings.is_float  = layout.is_float;
    if ((ret = open_guide(ctx)) < 0)
        return ret;

    outlink->w = lead->w;
    outlink->h = lead->h * s->settings.views;
    ff_segdepth_pairing_config_output(outlink);
    return ff_segdepth_set_link_header(outlink, segdepth_guide_header(s->guide));
}

static int query_formats(const AVFilterContext *ctx, AVFilterFormatsConfig **cfg_in,
                         AVFilterFormatsConfig **cfg_out)
{
    int ret = 0;

    for (int i = 0; i < ctx->nb_inputs && ret >= 0; i++)
        ret = ff_segdepth_set_formats(i % 2 ? ff_segdepth_is_colour_format : ff_segdepth_is_depth_format,
                                      cfg_in[i], cfg_out, i == 0);
    return ret;
}

static int activate(AVFilterContext *ctx)
{
    SegdepthGuideContext *s = ctx->priv;

    return ff_segdepth_pairing_activate(ctx, &s->pairing);
}

static av_cold int init(AVFilterContext *ctx)
{
    SegdepthGuideContext *s = ctx->priv;
    int ret;

    s->pairing.on_frames = guide_frames;
    s->pairing.every_key = s->follow_keys > 0;
    for (int view = 0; view < s->settings.views; view++) {
        s->pairing.in[DEPTH(view)].lockstep = view > 0;
        if ((ret = ff_segdepth_append_input(ctx, "depth", view)) < 0 ||
            (ret = ff_segdepth_append_input(ctx, "colour", view)) < 0)
            return ret;
    }
    return 0;
}

static av_cold void uninit(AVFilterContext *ctx)
{
    SegdepthGuideContext *s = ctx->priv;

    if (s->nb_guided < s->nb_frames)
        av_log(ctx, s->nb_guided ? AV_LOG_INFO : AV_LOG_WARNING,
               "%" PRId64 " of %" PRId64 " depth frames had no colour near them in time, and are unguided.\n",
               s->nb_frames - s->nb_guided, s->nb_frames);
    ff_segdepth_pairing_uninit(&s->pairing);
    segdepth_guide_close(s->guide);
}

#define OFFSET(x) offsetof(SegdepthGuideContext, x)
#define FLAGS     (AV_OPT_FLAG_VIDEO_PARAM | AV_OPT_FLAG_FILTERING_PARAM)

/* clang-format off */
static const AVOption segdepthguide_options[] = {
    { "views", "number of views, each with a depth and a colour input",
      OFFSET(settings.views), AV_OPT_TYPE_INT, { .i64 = 1 }, 1, SEGDEPTH_MAX_VIEWS, FLAGS },
    { "cameras", "camera file; its cameras are stored in the stream",
      OFFSET(settings.camera_file), AV_OPT_TYPE_STRING, { 0 }, 0, 0, FLAGS },
    { "sources", "names of the views' cameras, separated by '|'; by default the file's first source cameras",
      OFFSET(settings.camera_names), AV_OPT_TYPE_STRING, { 0 }, 0, 0, FLAGS },
    FF_SEGDEPTH_MEANING_OPTIONS(OFFSET(settings.meaning), FLAGS),
    { "max_distance", "farthest that colour may be from depth in time; 0 for 3/4 of the colour's frame interval",
      OFFSET(pairing.max_distance), AV_OPT_TYPE_DURATION, { .i64 = 0 }, 0, 3600LL * AV_TIME_BASE, FLAGS },
    { "follow_keys", "ask for a key frame wherever the colour has one; auto ignores runs of key frames",
      OFFSET(follow_keys), AV_OPT_TYPE_BOOL, { .i64 = -1 }, -1, 1, FLAGS },
    { NULL },
};
/* clang-format on */

AVFILTER_DEFINE_CLASS(segdepthguide);

static const AVFilterPad outputs[] = {
    {
        .name         = "default",
        .type         = AVMEDIA_TYPE_VIDEO,
        .config_props = config_output,
    },
};

const FFSegdepthFilter ff_vf_segdepthguide = {
    FF_SEGDEPTH_PUBLIC(name)        = "segdepthguide",
    FF_SEGDEPTH_PUBLIC(description) = NULL_IF_CONFIG_SMALL("Hand decoded colour to the segdepth encoder."),
    FF_SEGDEPTH_PUBLIC(priv_class)  = &segdepthguide_class,
    FF_SEGDEPTH_PUBLIC(flags)       = AVFILTER_FLAG_DYNAMIC_INPUTS | AVFILTER_FLAG_SLICE_THREADS,
    .priv_size                      = sizeof(SegdepthGuideContext),
    .init                           = init,
    .uninit                         = uninit,
    .activate                       = activate,
    FILTER_OUTPUTS(outputs),
    FILTER_QUERY_FUNC2(query_formats),
};

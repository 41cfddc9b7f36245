/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finish guided segdepth pictures with their colour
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

#include "libavutil/avstring.h"
#include "libavutil/opt.h"

#include "segdepth_pairing.h"

#define COLOUR(view) ((view) + 1)

enum OnMismatch {
    ON_MISMATCH_FAIL,
    ON_MISMATCH_BASE,
    ON_MISMATCH_AUTO,
};

typedef struct SegdepthReconContext {
    const AVClass *class;
    int views;
    int stack;
    int on_mismatch;
    int draw;
    int list_regions;

    FFSegdepthPairing pairing;
    SegdepthFinisher *finisher;
    int warned_mismatch, warned_cut;
} SegdepthReconContext;

/* Empty unless the output is depth from a segdepth stream. */
static int view_header(AVFilterContext *ctx, SegdepthBytes stream_header, int view, SegdepthBytes *header)
{
    SegdepthReconContext *s = ctx->priv;
    SegdepthInfo info;
    int ret;

    *header = ff_segdepth_bytes(NULL);
    if (!stream_header.size)
        return 0;
    if ((ret = ff_segdepth_check(ctx, segdepth_read_header(stream_header, &info))) < 0)
        return ret;
    if (info.views != s->views) {
        av_log(ctx, AV_LOG_ERROR, "The stream holds %d view(s): use segdepthrecon=views=%d, "
                                  "with the depth and then each view's colour.\n",
               info.views, info.views);
        return AVERROR(EINVAL);
    }
    if (s->draw == SEGDEPTH_DRAW_LABELS)
        return 0;
    if (ctx->nb_outputs < s->views) {
        *header = stream_header;
        return 0;
    }
    return ff_segdepth_check(ctx, segdepth_finisher_header(s->finisher, stream_header, view, header));
}

static int set_offsets(AVFilterContext *ctx, const AVFrame *lead)
{
    SegdepthReconContext *s             = ctx->priv;
    SegdepthBytes layer                 = ff_segdepth_side_data(lead, AV_FRAME_DATA_SEGDEPTH_LAYER);
    int64_t offsets[SEGDEPTH_MAX_VIEWS] = { 0 };
    int ret                             = layer.size ? ff_segdepth_check(ctx, segdepth_layer_offsets(layer, offsets)) : 0;

    for (int view = 0; view < s->views; view++)
        s->pairing.in[COLOUR(view)].offset = offsets[view];
    return ret;
}

/* -ss and -t can cut between a depth frame and a colour picture that is a little earlier or later.
 * And a cut that is copied starts each stream at its own next key frame, so the colour may start much later. */
static int colour_was_cut_off(const SegdepthReconContext *s)
{
    for (int view = 0; view < s->views; view++) {
        const FFSegdepthInput *in = &s->pairing.in[COLOUR(view)];
        int64_t distance          = FFABS(in->time - s->pairing.in[0].time);

        if (in->frame && in->is_outside && !in->is_near &&
            (distance < in->interval - FF_SEGDEPTH_ROUNDING || in->time > s->pairing.in[0].time))
            return 1;
    }
    return 0;
}

static int colour_is_missing(const SegdepthReconContext *s)
{
    for (int view = 0; view < s->views; view++)
        if (!s->pairing.in[COLOUR(view)].is_near)
            return 1;
    return 0;
}

/* Returns 0 if the base picture is to stand in. */
static int report_mismatch(AVFilterContext *ctx, SegdepthBytes layer)
{
    SegdepthReconContext *s = ctx->priv;
    double time             = s->pairing.in[0].time / (double)AV_TIME_BASE;
    const char *message     = segdepth_last_error();
    int tolerated           = s->on_mismatch == ON_MISMATCH_BASE, ret;
    AVBPrint cause;

    if (colour_is_missing(s))
        message = "the colour picture that the depth was coded with is missing";
    av_bprint_init(&cause, 0, AV_BPRINT_SIZE_AUTOMATIC);
    ff_segdepth_translate(&cause, ctx, message);

    if (s->on_mismatch == ON_MISMATCH_AUTO &&
        (ret = ff_segdepth_check(ctx, segdepth_layer_only_refines(layer, &tolerated))) < 0)
        return ret;

    if (colour_was_cut_off(s)) {
        av_log_once(ctx, AV_LOG_WARNING, AV_LOG_VERBOSE, &s->warned_cut,
                    "At %.3f s the colour picture was cut off; giving the base picture.\n", time);
    } else if (tolerated) {
        av_log_once(ctx, AV_LOG_WARNING, AV_LOG_VERBOSE, &s->warned_mismatch,
                    "At %.3f s %s. Giving the base picture wherever that is so.\n", time, cause.str);
    } else {
        av_log(ctx, AV_LOG_ERROR, "At %.3f s %s. With on_mismatch=base the base picture stands in.\n", time, cause.str);
        return AVERROR_INVALIDDATA;
    }
    return 0;
}

static int finish(AVFilterContext *ctx, const AVFrame *base)
{
    SegdepthReconContext *s = ctx->priv;
    SegdepthImage colour[SEGDEPTH_MAX_VIEWS];
    SegdepthUnfinished picture = {
        .base    = ff_segdepth_image(base),
        .views   = s->views,
        .layer   = ff_segdepth_side_data(base, AV_FRAME_DATA_SEGDEPTH_LAYER),
        .colour  = colour,
        .regions = ff_segdepth_side_data(base, AV_FRAME_DATA_SEGDEPTH_REGIONS),
    };
    SegdepthStatus status = SEGDEPTH_ERROR_MISMATCH;
    int nb_colours        = 0, ret;

    for (int view = 0; view < s->views; view++)
        if (s->pairing.in[COLOUR(view)].frame)
            colour[nb_colours++] = ff_segdepth_image(s->pairing.in[COLOUR(view)].frame);

    /* However far away the colour is, its CRC decides. */
    if (nb_colours == s->views || !picture.layer.size)
        status = segdepth_finish(s->finisher, &picture);
    if (status == SEGDEPTH_ERROR_MISMATCH) {
        if ((ret = report_mismatch(ctx, picture.layer)) < 0)
            return ret;
        picture.layer = ff_segdepth_bytes(NULL);
        status        = segdepth_finish(s->finisher, &picture);
    }
    return ff_segdepth_check(ctx, status);
}

static int draw_view(AVFilterContext *ctx, const AVFrame *base, int view, AVFrame *out)
{
    SegdepthReconContext *s = ctx->priv;
    SegdepthImage image     = ff_segdepth_image(out);
    SegdepthBytes regions;
    int ret = ff_segdepth_check(ctx, segdepth_finisher_draw(s->finisher, view, s->draw, &image));

    if (ret < 0 || !(s->list_regions || av_frame_get_side_data(base, AV_FRAME_DATA_SEGDEPTH_REGIONS)))
        return ret;
    if ((ret = ff_segdepth_check(ctx, segdepth_finisher_regions(s->finisher, view, &regions))) < 0 ||
        (ret = ff_segdepth_set_side_data(out, AV_FRAME_DATA_SEGDEPTH_REGIONS, regions)) < 0)
        return ret;
    return s->list_regions ? ff_segdepth_list_regions(out, regions) : 0;
}

static int draw_stack(AVFilterContext *ctx, AVFrame *out)
{
    SegdepthReconContext *s = ctx->priv;
    SegdepthImage image     = ff_segdepth_image(out);
    int ret                 = 0;

    image.height /= s->views;
    for (int view = 0; view < s->views && ret >= 0; view++) {
        ret = ff_segdepth_check(ctx, segdepth_finisher_draw(s->finisher, view, s->draw, &image));
        for (int i = 0; i < FF_ARRAY_ELEMS(image.components) && image.components[i].data; i++)
            image.components[i].data += image.components[i].stride * (image.height >> (i ? image.chroma_shift_y : 0));
    }
    return ret;
}

static int send_view(AVFilterContext *ctx, const AVFrame *base, int view, int untouched)
{
    SegdepthReconContext *s = ctx->priv;
    AVFrame *out            = untouched ? av_frame_clone(base) : ff_segdepth_new_frame(ctx->outputs[view], base);
    SegdepthBytes header;
    int ret;

    if (!out)
        return AVERROR(ENOMEM);
    if ((ret = view_header(ctx, ff_segdepth_side_data(base, AV_FRAME_DATA_SEGDEPTH_INFO), view, &header)) < 0 ||
        (ret = ff_segdepth_set_side_data(out, AV_FRAME_DATA_SEGDEPTH_INFO, header)) < 0 ||
        (s->stack && (ret = av_dict_copy(&out->metadata, base->metadata, 0)) < 0) ||
        (!untouched && (ret = s->stack ? draw_stack(ctx, out) : draw_view(ctx, base, view, out)) < 0)) {
        av_frame_free(&out);
        return ret;
    }
    return ff_filter_frame(ctx->outputs[view], out);
}

static int recon_frames(AVFilterContext *ctx)
{
    SegdepthReconContext *s = ctx->priv;
    const AVFrame *base     = s->pairing.in[0].frame;
    int untouched           = ctx->nb_outputs == 1 && s->draw == SEGDEPTH_DRAW_DEPTH && !s->list_regions &&
                    !av_frame_get_side_data(base, AV_FRAME_DATA_SEGDEPTH_LAYER);
    int ret = 0;

    /* Passing depth that sits in a colour input by would look like success. */
    for (int view = 0; view < s->views; view++) {
        const AVFrame *colour = s->pairing.in[COLOUR(view)].frame;

        if (colour && av_frame_get_side_data(colour, AV_FRAME_DATA_SEGDEPTH_INFO) &&
            !av_frame_get_side_data(base, AV_FRAME_DATA_SEGDEPTH_INFO)) {
            av_log(ctx, AV_LOG_ERROR, "The inputs are swapped: the depth comes first, then the colour.\n");
            return AVERROR(EINVAL);
        }
    }

    if (!untouched)
        ret = finish(ctx, base);
    for (int view = 0; view < ctx->nb_outputs && ret >= 0; view++)
        if (!ff_outlink_get_status(ctx->outputs[view]))
            ret = send_view(ctx, base, view, untouched);
    return ret;
}

static int config_output(AVFilterLink *outlink)
{
    AVFilterContext *ctx     = outlink->src;
    SegdepthReconContext *s  = ctx->priv;
    const AVFilterLink *base = ctx->inputs[0];
    SegdepthBytes header;
    int ret = view_header(ctx, ff_segdepth_link_header(base), FF_OUTLINK_IDX(outlink), &header);

    if (ret < 0)
        return ret;
    if (base->h % s->views) {
        av_log(ctx, AV_LOG_ERROR, "A picture of %d rows cannot hold %d views.\n", base->h, s->views);
        return AVERROR(EINVAL);
    }
    outlink->w = base->w;
    outlink->h = base->h / ctx->nb_outputs;
    ff_segdepth_pairing_config_output(outlink);
    return ff_segdepth_set_link_header(outlink, header);
}

static int query_formats(const AVFilterContext *ctx, AVFilterFormatsConfig **cfg_in,
                         AVFilterFormatsConfig **cfg_out)
{
    const SegdepthReconContext *s = ctx->priv;
    int labels                    = s->draw == SEGDEPTH_DRAW_LABELS;
    int ret                       = ff_segdepth_set_formats(ff_segdepth_is_depth_format, cfg_in[0], cfg_out, labels ? 0 : ctx->nb_outputs);

    for (int view = 0; view < s->views && ret >= 0; view++) {
        ret = ff_segdepth_set_formats(ff_segdepth_is_colour_format, cfg_in[COLOUR(view)], NULL, 0);
        if (ret >= 0 && labels && view < ctx->nb_outputs)
            ret = ff_segdepth_set_format(AV_PIX_FMT_GRAY16, cfg_out[view]);
    }
    return ret;
}

static int activate(AVFilterContext *ctx)
{
    SegdepthReconContext *s = ctx->priv;

    return ff_segdepth_pairing_activate(ctx, &s->pairing);
}

static av_cold int init(AVFilterContext *ctx)
{
    SegdepthReconContext *s = ctx->priv;
    int ret                 = ff_segdepth_append_input(ctx, "depth", 0);

    if (s->stack && s->list_regions) {
        av_log(ctx, AV_LOG_ERROR, "Regions are listed for each view by itself; leave out stack.\n");
        return AVERROR(EINVAL);
    }

    s->pairing.on_lead   = set_offsets;
    s->pairing.on_frames = recon_frames;
    for (int view = 0; view < s->views && ret >= 0; view++)
        ret = ff_segdepth_append_input(ctx, "colour", view);
    for (int view = 0; view < (s->stack ? 1 : s->views) && ret >= 0; view++) {
        AVFilterPad output = {
            .name         = av_asprintf("view%d", view),
            .type         = AVMEDIA_TYPE_VIDEO,
            .config_props = config_output,
        };

        ret = output.name ? ff_append_outpad_free_name(ctx, &output) : AVERROR(ENOMEM);
    }
    return ret < 0 ? ret : ff_segdepth_check(ctx, segdepth_finisher_open(&s->finisher, ff_filter_get_nb_threads(ctx)));
}

static av_cold void uninit(AVFilterContext *ctx)
{
    SegdepthReconContext *s = ctx->priv;

    ff_segdepth_pairing_uninit(&s->pairing);
    segdepth_finisher_close(s->finisher);
}

#define OFFSET(x) offsetof(SegdepthReconContext, x)
#define FLAGS     (AV_OPT_FLAG_VIDEO_PARAM | AV_OPT_FLAG_FILTERING_PARAM)

/* clang-format off */
static const AVOption segdepthrecon_options[] = {
    { "views", "number of views, each with a colour input and an output",
      OFFSET(views), AV_OPT_TYPE_INT, { .i64 = 1 }, 1, SEGDEPTH_MAX_VIEWS, FLAGS },
    { "stack", "give one output, with the views stacked and tagged as the decoder gives them",
      OFFSET(stack), AV_OPT_TYPE_BOOL, { .i64 = 0 }, 0, 1, FLAGS },
    { "on_mismatch", "what to do when colour or base picture is not what the depth was coded with",
      OFFSET(on_mismatch), AV_OPT_TYPE_INT, { .i64 = ON_MISMATCH_AUTO }, 0, ON_MISMATCH_AUTO, FLAGS, .unit = "mismatch" },
    FF_SEGDEPTH_CONST("fail", "stop with an error",          ON_MISMATCH_FAIL, FLAGS, "mismatch"),
    FF_SEGDEPTH_CONST("base", "go on with the base picture", ON_MISMATCH_BASE, FLAGS, "mismatch"),
    FF_SEGDEPTH_CONST("auto", "go on if the base picture is complete, and stop if it is a preview", ON_MISMATCH_AUTO, FLAGS, "mismatch"),
    FF_SEGDEPTH_DRAW_OPTIONS(OFFSET(draw), FLAGS),
    { "list_regions", "list each region's surface coefficients in the frame's tags",
      OFFSET(list_regions), AV_OPT_TYPE_BOOL, { .i64 = 0 }, 0, 1, FLAGS },
    { NULL },
};
/* clang-format on */

AVFILTER_DEFINE_CLASS(segdepthrecon);

const FFSegdepthFilter ff_vf_segdepthrecon = {
    FF_SEGDEPTH_PUBLIC(name)        = "segdepthrecon",
    FF_SEGDEPTH_PUBLIC(description) = NULL_IF_CONFIG_SMALL("Finish guided segdepth pictures with their colour."),
    FF_SEGDEPTH_PUBLIC(priv_class)  = &segdepthrecon_class,
    FF_SEGDEPTH_PUBLIC(flags)       = AVFILTER_FLAG_DYNAMIC_INPUTS | AVFILTER_FLAG_DYNAMIC_OUTPUTS |
                                AVFILTER_FLAG_SLICE_THREADS,
    .priv_size = sizeof(SegdepthReconContext),
    .init      = init,
    .uninit    = uninit,
    .activate  = activate,
    FILTER_QUERY_FUNC2(query_formats),
};

/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * View synthesis from colour and depth, using libsegdepth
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

#include "libavutil/eval.h"
#include "libavutil/mem.h"
#include "libavutil/opt.h"
#include "libavutil/stereo3d.h"

#include "segdepth_view.h"

enum { OUT_COLOR,
       OUT_MASK,
       OUT_DEPTH,
       OUT_NB };
enum { EXPR_SHIFT,
       EXPR_CONVERGENCE,
       EXPR_BASELINE,
       EXPR_FOV,
       EXPR_OUT_FOV,
       EXPR_POSITION,
       EXPR_X,
       EXPR_Y,
       EXPR_Z,
       EXPR_YAW,
       EXPR_PITCH,
       EXPR_ROLL,
       EXPR_NB };
enum { VAR_T,
       VAR_N,
       VAR_NB };

static const char *const output_names[] = { "color", "mask", "depth" };
static const char *const expr_names[]   = { "shift", "convergence", "baseline", "fov", "out_fov",
                                            "position", "x", "y", "z", "yaw", "pitch", "roll" };
static const char *const var_names[]    = { "t", "n", NULL };

/* What a layout takes unless told. Stereographers keep the parallax to about 2% of the width, and eyes are 64 mm apart.
 * A light-field display is seen from a cone several times as wide. */
#define DEFAULT_SHIFT(quilt)    ((quilt) ? "8%" : "2%")
#define DEFAULT_BASELINE(quilt) ((quilt) ? "0.256" : "0.064")

typedef struct ViewSynthContext {
    const AVClass *class;
    SegdepthRendererSettings settings;
    char *expr_text[EXPR_NB];
    int output_flags;
    int eyes;
    int crop_x, crop_y;
    int w, h;
    int texture;
    int steady;

    AVExpr *expr[EXPR_NB];
    int is_percent[EXPR_NB];
    SegdepthConvergence convergence_kind;
    int output_index[OUT_NB]; ///< -1 for an output that was not asked for
    int warned;
    SegdepthRenderer *renderer;
    FFSegdepthPairing pairing;
} ViewSynthContext;

static int is_placed(const ViewSynthContext *s)
{
    int placed = s->settings.target || s->settings.out_projection || s->expr_text[EXPR_BASELINE];

    for (int i = EXPR_OUT_FOV; i < EXPR_NB; i++)
        placed |= !!s->expr_text[i];
    return placed;
}

static int check_viewpoint_options(AVFilterContext *ctx)
{
    const ViewSynthContext *s = ctx->priv;
    const char *problem       = NULL;
    int shifted               = !!s->expr_text[EXPR_SHIFT];
    int layout                = s->settings.layout != SEGDEPTH_LAYOUT_SINGLE;

    if (shifted && is_placed(s))
        problem = "shift works without cameras, so it cannot go with target, position, baseline, an offset or a rotation";
    else if (!shifted && !layout && !s->expr_text[EXPR_BASELINE] && s->expr_text[EXPR_CONVERGENCE])
        problem = "convergence has an effect only with shift, baseline or layout";
    else if (!shifted && !layout && !is_placed(s))
        problem = "Say which view to render: give layout, shift, target, position, an offset (x, y, z) or a rotation";
    else if (s->settings.target && s->expr_text[EXPR_POSITION])
        problem = "Give either target or position, not both";
    else if (!layout && s->eyes != SEGDEPTH_EYES_BOTH)
        problem = "eyes has an effect only with layout. For a left eye alone, give a negative shift";
    else if (s->settings.fit != SEGDEPTH_FIT_CROP && (s->crop_x >= 0 || s->crop_y >= 0))
        problem = "crop_x and crop_y have an effect only with fit=crop";
    else if (!s->output_flags)
        problem = "outputs must name at least one of color, mask and depth";

    if (problem)
        av_log(ctx, AV_LOG_ERROR, "%s.\n", problem);
    return problem ? AVERROR(EINVAL) : 0;
}

static int parse_expression(AVFilterContext *ctx, int index, const char *text)
{
    ViewSynthContext *s = ctx->priv;
    size_t length       = strlen(text);
    char *bare;
    int ret;

    s->is_percent[index] = index <= EXPR_CONVERGENCE && length && text[length - 1] == '%';
    if (!(bare = av_strndup(text, length - s->is_percent[index])))
        return AVERROR(ENOMEM);
    if ((ret = av_expr_parse(&s->expr[index], bare, var_names, NULL, NULL, NULL, NULL, 0, ctx)) < 0)
        av_log(ctx, AV_LOG_ERROR, "%s=%s is not an expression in t and n.\n", expr_names[index], text);
    av_free(bare);
    return ret;
}

static int parse_expressions(AVFilterContext *ctx)
{
    ViewSynthContext *s = ctx->priv;
    const char *text[EXPR_NB];
    int ret = 0;

    memcpy(text, s->expr_text, sizeof(text));
    if (s->settings.layout != SEGDEPTH_LAYOUT_SINGLE && !text[EXPR_SHIFT] && !text[EXPR_BASELINE]) {
        int quilt = s->settings.layout == SEGDEPTH_LAYOUT_QUILT;

        if (is_placed(s) || text[EXPR_FOV] || s->settings.cameras || s->settings.projection || s->settings.views > 1) {
            text[EXPR_BASELINE] = DEFAULT_BASELINE(quilt);
        } else {
            text[EXPR_SHIFT] = DEFAULT_SHIFT(quilt);
        }
        /* A headset wants parallel eyes, and a screen the scene about it. */
        if (!text[EXPR_CONVERGENCE] && (text[EXPR_SHIFT] || quilt))
            text[EXPR_CONVERGENCE] = "auto";
    }
    if (text[EXPR_CONVERGENCE] && !strcmp(text[EXPR_CONVERGENCE], "auto")) {
        s->convergence_kind    = SEGDEPTH_CONVERGENCE_AUTO;
        text[EXPR_CONVERGENCE] = "0";
    }

    for (int i = 0; i < EXPR_NB && ret >= 0; i++)
        if (text[i])
            ret = parse_expression(ctx, i, text[i]);
    if (s->is_percent[EXPR_CONVERGENCE])
        s->convergence_kind = SEGDEPTH_CONVERGENCE_SHARE;
    return ret;
}

static SegdepthViewpoint evaluate_viewpoint(const ViewSynthContext *s, const AVFrame *lead, AVFilterLink *link)
{
    int64_t n           = ff_filter_link(link)->frame_count_out - 1;
    double vars[VAR_NB] = { [VAR_T] = TS2T(lead->pts, link->time_base), [VAR_N] = n };
    double value[EXPR_NB];

    for (int i = 0; i < EXPR_NB; i++)
        value[i] = s->expr[i] ? av_expr_eval(s->expr[i], vars, NULL) / (s->is_percent[i] ? 100 : 1) : 0;

    return (SegdepthViewpoint){
        .frame            = n,
        .position         = value[EXPR_POSITION],
        .offset           = { value[EXPR_X], value[EXPR_Y], value[EXPR_Z] },
        .yaw              = value[EXPR_YAW],
        .pitch            = value[EXPR_PITCH],
        .roll             = value[EXPR_ROLL],
        .shift            = value[EXPR_SHIFT],
        .converge         = !!s->expr[EXPR_CONVERGENCE],
        .convergence      = value[EXPR_CONVERGENCE],
        .convergence_kind = s->convergence_kind,
        .shift_is_share   = s->is_percent[EXPR_SHIFT],
        .baseline         = value[EXPR_BASELINE],
        .fov              = value[EXPR_FOV],
        .out_fov          = value[EXPR_OUT_FOV],
        .crop_x           = s->crop_x,
        .crop_y           = s->crop_y,
        .eyes             = s->eyes,
    };
}

/* Encoders read the tag from frames, and muxers from the link. */
static int tag_stereo(const ViewSynthContext *s, AVFrameSideData ***side_data, int *nb_side_data)
{
    int side_by_side = s->settings.layout == SEGDEPTH_LAYOUT_SIDE_BY_SIDE;
    AVFrameSideData *sd;

    if (!side_by_side && s->settings.layout != SEGDEPTH_LAYOUT_TOP_BOTTOM)
        return 0;
    sd = av_frame_side_data_new(side_data, nb_side_data, AV_FRAME_DATA_STEREO3D, sizeof(AVStereo3D),
                                AV_FRAME_SIDE_DATA_FLAG_UNIQUE);
    if (!sd)
        return AVERROR(ENOMEM);
    *(AVStereo3D *)sd->data = (AVStereo3D){ .type = side_by_side ? AV_STEREO3D_SIDEBYSIDE : AV_STEREO3D_TOPBOTTOM };
    return 0;
}

/* The picture has the colour's properties, and every output the depth's time. */
static AVFrame *new_output_frame(AVFilterContext *ctx, int output)
{
    ViewSynthContext *s   = ctx->priv;
    AVFilterLink *outlink = ctx->outputs[s->output_index[output]];
    const AVFrame *lead   = s->pairing.in[0].frame;
    AVFrame *frame        = ff_segdepth_new_frame(outlink, output == OUT_COLOR ? s->pairing.in[1].frame : lead);

    if (!frame || tag_stereo(s, &frame->side_data, &frame->nb_side_data) < 0) {
        av_frame_free(&frame);
        return NULL;
    }
    frame->pts                 = lead->pts;
    frame->duration            = lead->duration;
    frame->sample_aspect_ratio = outlink->sample_aspect_ratio;
    if (output == OUT_MASK)
        frame->color_range = AVCOL_RANGE_JPEG;
    return frame;
}

static int render_frames(AVFilterContext *ctx)
{
    ViewSynthContext *s         = ctx->priv;
    SegdepthViewpoint viewpoint = evaluate_viewpoint(s, s->pairing.in[0].frame, ctx->inputs[0]);
    SegdepthSourceView views[SEGDEPTH_MAX_VIEWS];
    SegdepthRendering rendering         = { 0 };
    const SegdepthImage **slots[OUT_NB] = { &rendering.colour, &rendering.mask, &rendering.depth };
    SegdepthImage images[OUT_NB];
    AVFrame *out[OUT_NB]  = { NULL };
    const AVFrame *colour = s->pairing.in[1].frame;
    const char *warning;
    int ret = 0;

    for (int i = 0; i < s->settings.views; i++)
        if ((ret = ff_segdepth_source_view(ctx, &s->pairing, 2 * i, &views[i], &s->warned)) < 0)
            return ret;

    for (int i = 0; i < OUT_NB && ret >= 0; i++) {
        if (s->output_index[i] < 0 || ff_outlink_get_status(ctx->outputs[s->output_index[i]]))
            continue;
        if (!(out[i] = new_output_frame(ctx, i))) {
            ret = AVERROR(ENOMEM);
        } else {
            images[i] = ff_segdepth_image(out[i]);
            *slots[i] = &images[i];
        }
    }

    rendering.limited_range = ff_segdepth_model(av_pix_fmt_desc_get(colour->format)) == SEGDEPTH_MODEL_YUV &&
                              colour->color_range != AVCOL_RANGE_JPEG;
    if (ret >= 0)
        ret = ff_segdepth_check(ctx, segdepth_render(s->renderer, views, &viewpoint, &rendering));
    while ((warning = segdepth_renderer_warning(s->renderer)))
        ff_segdepth_warn(ctx, warning);

    for (int i = 0; i < OUT_NB; i++) {
        if (out[i] && ret >= 0)
            ret = ff_filter_frame(ctx->outputs[s->output_index[i]], out[i]);
        else
            av_frame_free(&out[i]);
    }
    return ret;
}

static int config_output(AVFilterLink *outlink)
{
    AVFilterContext *ctx = outlink->src;
    ViewSynthContext *s  = ctx->priv;
    int ret;

    ff_segdepth_pairing_config_output(outlink);
    outlink->sample_aspect_ratio = ctx->inputs[1]->sample_aspect_ratio;
    outlink->w                   = ctx->inputs[1]->w;
    outlink->h                   = ctx->inputs[1]->h;

    if (s->w) {
        outlink->w = s->w;
        outlink->h = s->h;
    } else if ((ret = ff_segdepth_check(ctx, segdepth_renderer_size(s->renderer, &outlink->w, &outlink->h))) < 0) {
        return ret;
    }
    if ((int64_t)outlink->w * outlink->h > SEGDEPTH_MAX_PIXELS) {
        av_log(ctx, AV_LOG_ERROR, "size may have %d pixels at most.\n", SEGDEPTH_MAX_PIXELS);
        return AVERROR(EINVAL);
    }
#if LIBAVFILTER_VERSION_MAJOR >= 11
    if ((ret = tag_stereo(s, &outlink->side_data, &outlink->nb_side_data)) < 0)
        return ret;
#endif
    return ff_segdepth_set_link_header(outlink, ff_segdepth_bytes(NULL));
}

static av_cold int init(AVFilterContext *ctx)
{
    ViewSynthContext *s = ctx->priv;
    int ret             = check_viewpoint_options(ctx);

    if (ret < 0 || (ret = parse_expressions(ctx)) < 0)
        return ret;

    for (int i = 0; i < s->settings.views; i++) {
        if ((ret = ff_segdepth_append_input(ctx, "depth", i)) < 0 ||
            (ret = ff_segdepth_append_input(ctx, "color", i)) < 0)
            return ret;
        s->pairing.in[2 * i].lockstep = i > 0;
    }

    for (int i = 0; i < OUT_NB; i++) {
        AVFilterPad pad = { .name = output_names[i], .type = AVMEDIA_TYPE_VIDEO, .config_props = config_output };

        s->output_index[i] = s->output_flags & 1 << i ? (int)ctx->nb_outputs : -1;
        if (s->output_index[i] >= 0 && (ret = ff_append_outpad(ctx, &pad)) < 0)
            return ret;
    }

    s->pairing.on_frames    = render_frames;
    s->settings.stereo      = !!s->expr[EXPR_SHIFT];
    s->settings.any_size    = 1; /* the colour may change its size, and the output may not */
    s->settings.smooth_fill = !s->texture;
    /* Several views see into each other's holes, and depth that is asked for should be this frame's own. */
    s->settings.steady = s->steady >= 0 ? s->steady : s->settings.views == 1 && s->output_index[OUT_DEPTH] < 0;
    if (s->expr[EXPR_OUT_FOV] && !s->settings.out_projection && !s->settings.stereo)
        s->settings.out_projection = SEGDEPTH_PROJECTION_PERSPECTIVE;
    s->settings.threads = ff_filter_get_nb_threads(ctx);
    return ff_segdepth_check(ctx, segdepth_renderer_open(&s->settings, &s->renderer));
}

static int is_renderable_format(enum AVPixelFormat format)
{
    return ff_segdepth_is_colour_format(format) && !(av_pix_fmt_desc_get(format)->flags & AV_PIX_FMT_FLAG_PAL);
}

static int query_formats(const AVFilterContext *ctx, AVFilterFormatsConfig **cfg_in, AVFilterFormatsConfig **cfg_out)
{
    const ViewSynthContext *s = ctx->priv;
    const int *index          = s->output_index;
    AVFilterFormatsConfig *like_color0[SEGDEPTH_MAX_VIEWS];
    int nb_like = 0, ret;

    for (int i = 0; i < s->settings.views; i++) {
        int shared = !i && index[OUT_DEPTH] >= 0;

        ret = ff_segdepth_set_formats(ff_segdepth_is_depth_format, cfg_in[2 * i],
                                      shared ? &cfg_out[index[OUT_DEPTH]] : NULL, shared);
        if (ret < 0)
            return ret;
        if (i)
            like_color0[nb_like++] = cfg_in[2 * i + 1];
    }
    if (index[OUT_COLOR] >= 0)
        like_color0[nb_like++] = cfg_out[index[OUT_COLOR]];
    if (index[OUT_MASK] >= 0 && (ret = ff_segdepth_set_format(AV_PIX_FMT_GRAY8, cfg_out[index[OUT_MASK]])) < 0)
        return ret;
    return ff_segdepth_set_formats(is_renderable_format, cfg_in[1], like_color0, nb_like);
}

static int activate(AVFilterContext *ctx)
{
    ViewSynthContext *s = ctx->priv;

    return ff_segdepth_pairing_activate(ctx, &s->pairing);
}

static av_cold void uninit(AVFilterContext *ctx)
{
    ViewSynthContext *s = ctx->priv;

    for (int i = 0; i < EXPR_NB; i++)
        av_expr_free(s->expr[i]);
    ff_segdepth_pairing_uninit(&s->pairing);
    segdepth_renderer_close(s->renderer);
}

#define OFFSET(x) offsetof(ViewSynthContext, x)
#define FLAGS     (AV_OPT_FLAG_FILTERING_PARAM | AV_OPT_FLAG_VIDEO_PARAM)
#define TEXT(name, help, field)                                                     \
    {                                                                               \
        name, help, OFFSET(field), AV_OPT_TYPE_STRING, { .str = NULL }, 0, 0, FLAGS \
    }
#define CHOICE(name, help, field, last, group)                                                  \
    {                                                                                           \
        name, help, OFFSET(field), AV_OPT_TYPE_INT, { .i64 = 0 }, 0, last, FLAGS, .unit = group \
    }

/* clang-format off */
static const AVOption viewsynth_options[] = {
    { "views", "number of depth and colour pairs", OFFSET(settings.views), AV_OPT_TYPE_INT, { .i64 = 1 }, 1, SEGDEPTH_MAX_VIEWS, FLAGS },
    TEXT("cameras",     "camera file; default: the cameras stored with the depth",          settings.cameras),
    TEXT("sources",     "the inputs' cameras in the file, separated by '|'",                settings.sources),
    TEXT("target",      "name of the camera to render",                                     settings.target),
    TEXT("position",    "place among the source cameras: 0.5 is midway from first to second", expr_text[EXPR_POSITION]),
    TEXT("x",           "offset to the right, in the cameras' unit of length",              expr_text[EXPR_X]),
    TEXT("y",           "offset downwards",                                                 expr_text[EXPR_Y]),
    TEXT("z",           "offset forwards",                                                  expr_text[EXPR_Z]),
    TEXT("yaw",         "turn to the right, in degrees",                                    expr_text[EXPR_YAW]),
    TEXT("pitch",       "turn upwards, in degrees",                                         expr_text[EXPR_PITCH]),
    TEXT("roll",        "turn clockwise, in degrees",                                       expr_text[EXPR_ROLL]),
    TEXT("shift",       "without cameras: pixels, or % of the width, by which the near plane moves to the left", expr_text[EXPR_SHIFT]),
    TEXT("convergence", "what stays in place: a depth value, % of the range, or auto",   expr_text[EXPR_CONVERGENCE]),
    FF_SEGDEPTH_MEANING_OPTIONS(OFFSET(settings.meaning), FLAGS),
    FF_SEGDEPTH_NO_READING_OPTIONS(OFFSET(settings.invalid), FLAGS),
    { "fill", "fill holes from the background; otherwise they are black", OFFSET(settings.fill), AV_OPT_TYPE_BOOL, { .i64 = 1 }, 0, 1, FLAGS },
    { "outputs", "what to give out, in the order below", OFFSET(output_flags), AV_OPT_TYPE_FLAGS, { .i64 = 1 << OUT_COLOR }, 0, (1 << OUT_NB) - 1, FLAGS, .unit = "outputs" },
    FF_SEGDEPTH_CONST("color", "the rendered picture",           1 << OUT_COLOR, FLAGS, "outputs"),
    FF_SEGDEPTH_CONST("mask",  "white where no reading arrived", 1 << OUT_MASK,  FLAGS, "outputs"),
    FF_SEGDEPTH_CONST("depth", "the depth of the rendered view", 1 << OUT_DEPTH, FLAGS, "outputs"),
    CHOICE("layout", "how several views share the output", settings.layout, SEGDEPTH_LAYOUT_QUILT, "layout"),
    FF_SEGDEPTH_CONST("single", "one view",                        SEGDEPTH_LAYOUT_SINGLE,       FLAGS, "layout"),
    FF_SEGDEPTH_CONST("sbs",    "the left eye beside the right",   SEGDEPTH_LAYOUT_SIDE_BY_SIDE, FLAGS, "layout"),
    FF_SEGDEPTH_CONST("tb",     "the left eye above the right",    SEGDEPTH_LAYOUT_TOP_BOTTOM,   FLAGS, "layout"),
    FF_SEGDEPTH_CONST("quilt",  "many views, from the bottom left", SEGDEPTH_LAYOUT_QUILT,       FLAGS, "layout"),
    CHOICE("eyes", "which views of a layout are new", eyes, SEGDEPTH_EYES_RIGHT, "eyes"),
    FF_SEGDEPTH_CONST("both",  "each moves half way",          SEGDEPTH_EYES_BOTH,  FLAGS, "eyes"),
    FF_SEGDEPTH_CONST("left",  "the source is the right eye",  SEGDEPTH_EYES_LEFT,  FLAGS, "eyes"),
    FF_SEGDEPTH_CONST("right", "the source is the left eye",   SEGDEPTH_EYES_RIGHT, FLAGS, "eyes"),
    { "columns", "views across a quilt (0: 8)", OFFSET(settings.columns), AV_OPT_TYPE_INT, { .i64 = 0 }, 0, 16, FLAGS },
    { "rows",    "views down a quilt (0: 6)",   OFFSET(settings.rows),    AV_OPT_TYPE_INT, { .i64 = 0 }, 0, 16, FLAGS },
    TEXT("baseline", "with cameras: distance between the eyes",                     expr_text[EXPR_BASELINE]),
    TEXT("fov",      "without a camera file: the source's width, in degrees",       expr_text[EXPR_FOV]),
    TEXT("out_fov",  "render a perspective view of this width, in degrees",         expr_text[EXPR_OUT_FOV]),
    CHOICE("projection",     "of a source without a camera file", settings.projection,     SEGDEPTH_PROJECTION_EQUIRECTANGULAR, "projection"),
    CHOICE("out_projection", "of the output",                     settings.out_projection, SEGDEPTH_PROJECTION_EQUIRECTANGULAR, "projection"),
    FF_SEGDEPTH_CONST("auto",        "that of the camera",    SEGDEPTH_PROJECTION_AUTO,            FLAGS, "projection"),
    FF_SEGDEPTH_CONST("perspective", "without distortion",    SEGDEPTH_PROJECTION_PERSPECTIVE,     FLAGS, "projection"),
    FF_SEGDEPTH_CONST("equirect",    "360 by 180 degrees",    SEGDEPTH_PROJECTION_EQUIRECTANGULAR, FLAGS, "projection"),
    { "size", "size of the whole output", OFFSET(w), AV_OPT_TYPE_IMAGE_SIZE, { .str = NULL }, 0, 0, FLAGS },
    CHOICE("fit", "how the pictures came to differ from the calibrated size", settings.fit, SEGDEPTH_FIT_CROP, "fit"),
    FF_SEGDEPTH_CONST("auto",  "take them as scaled, and warn", SEGDEPTH_FIT_AUTO,  FLAGS, "fit"),
    FF_SEGDEPTH_CONST("scale", "they were scaled",              SEGDEPTH_FIT_SCALE, FLAGS, "fit"),
    FF_SEGDEPTH_CONST("crop",  "they were cropped",             SEGDEPTH_FIT_CROP,  FLAGS, "fit"),
    { "crop_x", "left side of that cut (-1: centred)", OFFSET(crop_x), AV_OPT_TYPE_INT, { .i64 = -1 }, -1, 65535, FLAGS },
    { "crop_y", "top of that cut (-1: centred)",       OFFSET(crop_y), AV_OPT_TYPE_INT, { .i64 = -1 }, -1, 65535, FLAGS },
    CHOICE("edges", "what to do at depth edges", settings.edges, SEGDEPTH_EDGES_KEEP, "edges"),
    FF_SEGDEPTH_CONST("snap", "turn soft edges into steps, then grow", SEGDEPTH_EDGES_SNAP, FLAGS, "edges"),
    FF_SEGDEPTH_CONST("grow", "let objects take in their outline",     SEGDEPTH_EDGES_GROW, FLAGS, "edges"),
    FF_SEGDEPTH_CONST("keep", "warp the depth as it is",               SEGDEPTH_EDGES_KEEP, FLAGS, "edges"),
    { "texture", "give large holes the texture around them", OFFSET(texture), AV_OPT_TYPE_BOOL, { .i64 = 1 }, 0, 1, FLAGS },
    { "steady", "calm depth that flickers from frame to frame", OFFSET(steady), AV_OPT_TYPE_BOOL, { .i64 = -1 }, -1, 1, FLAGS },
    { "memory", "frames for which hidden background is kept, to fill holes", OFFSET(settings.memory), AV_OPT_TYPE_INT, { .i64 = 0 }, 0, INT_MAX, FLAGS },
    FF_SEGDEPTH_READING_OPTIONS(OFFSET(settings.near_zero), OFFSET(settings.sky), FLAGS),
    { NULL },
};
/* clang-format on */

AVFILTER_DEFINE_CLASS(viewsynth);

const FFSegdepthFilter ff_vf_viewsynth = {
    FF_SEGDEPTH_PUBLIC(name)        = "viewsynth",
    FF_SEGDEPTH_PUBLIC(description) = NULL_IF_CONFIG_SMALL("Render a new view from colour and depth."),
    FF_SEGDEPTH_PUBLIC(priv_class)  = &viewsynth_class,
    FF_SEGDEPTH_PUBLIC(flags)       = AVFILTER_FLAG_DYNAMIC_INPUTS | AVFILTER_FLAG_DYNAMIC_OUTPUTS,
    .priv_size                      = sizeof(ViewSynthContext),
    .init                           = init,
    .uninit                         = uninit,
    .activate                       = activate,
    FILTER_QUERY_FUNC2(query_formats),
};

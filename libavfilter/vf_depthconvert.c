/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Conversion of what depth samples mean, using libsegdepth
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

#include "formats.h"
#include "segdepth_depth_map.h"

typedef struct DepthConvertContext {
    const AVClass *class;
    SegdepthConverterSettings settings;
    enum AVPixelFormat format;
    int from_range;

    int warned_base, warned_range;
    SegdepthConverter *converter;
} DepthConvertContext;

static int filter_frame(AVFilterLink *inlink, AVFrame *in)
{
    AVFilterContext *ctx   = inlink->dst;
    DepthConvertContext *s = ctx->priv;
    SegdepthDepthMap input = ff_segdepth_depth_map(in), output;
    AVFrame *out           = ff_segdepth_new_frame(ctx->outputs[0], in);
    SegdepthBytes header;
    int ret = AVERROR(ENOMEM);

    if (!out)
        goto fail;
    ff_segdepth_warn_if_unfinished(ctx, in, &s->warned_base);
    if (s->from_range == AVCOL_RANGE_UNSPECIFIED)
        ff_segdepth_warn_if_limited(ctx, in, &s->warned_range);
    /* Nothing downstream may take these numbers for light, and expand or linearise them. */
    out->color_range = AVCOL_RANGE_JPEG;
    out->color_trc   = AVCOL_TRC_UNSPECIFIED;
    output           = ff_segdepth_depth_map(out);

    if ((ret = ff_segdepth_check(ctx, segdepth_convert(s->converter, &input, &output))) < 0 ||
        (ret = ff_segdepth_check(ctx, segdepth_converter_header(s->converter, &input, &header))) < 0 ||
        (ret = ff_segdepth_set_side_data(out, AV_FRAME_DATA_SEGDEPTH_INFO, header)) < 0)
        goto fail;
    av_frame_free(&in);
    return ff_filter_frame(ctx->outputs[0], out);

fail:
    av_frame_free(&in);
    av_frame_free(&out);
    return ret;
}

static int config_output(AVFilterLink *outlink)
{
    AVFilterLink *inlink   = outlink->src->inputs[0];
    DepthConvertContext *s = outlink->src->priv;
    SegdepthDepthMap input = { .image = ff_segdepth_layout(inlink->format, inlink->w, inlink->h) };
    SegdepthBytes header;

    /* Frames may carry a header that the link lacks, so it is left to the first of them to fail. */
    input.header = ff_segdepth_link_header(inlink);
    if (segdepth_converter_header(s->converter, &input, &header) < 0)
        header = ff_segdepth_bytes(NULL);
    return ff_segdepth_set_link_header(outlink, header);
}

static int is_grey(enum AVPixelFormat format)
{
    return ff_segdepth_is_depth_format(format) && format != AV_PIX_FMT_PAL8 &&
           av_pix_fmt_desc_get(format)->nb_components == 1;
}

static enum AVPixelFormat output_format(const DepthConvertContext *s, enum AVPixelFormat input)
{
    SegdepthImage wanted = ff_segdepth_layout(input, 0, 0);
    int alpha            = 0;

    if (s->format != AV_PIX_FMT_NONE)
        return s->format;
    segdepth_converter_format(s->converter, &wanted, &alpha);
    if (wanted.model == SEGDEPTH_MODEL_RGB)
        return alpha ? AV_PIX_FMT_RGBA : AV_PIX_FMT_RGB24;
    if (alpha)
        return AV_PIX_FMT_YA8;

    for (int format = 0; av_pix_fmt_desc_get(format); format++) {
        SegdepthImage have = ff_segdepth_layout(format, 0, 0);

        if (is_grey(format) && have.bit_depth == wanted.bit_depth && have.is_float == wanted.is_float &&
            (have.bit_depth == 8 || have.big_endian == AV_HAVE_BIGENDIAN))
            return format;
    }
    return AV_PIX_FMT_GRAY16;
}

static int query_formats(const AVFilterContext *ctx, AVFilterFormatsConfig **cfg_in, AVFilterFormatsConfig **cfg_out)
{
    const AVFilterLink *link = ctx->inputs[0];

    /* The output's format may follow the input's, which takes a round to settle. */
    if (!cfg_in[0]->formats)
        return ff_segdepth_set_formats(ff_segdepth_is_depth_format, cfg_in[0], cfg_out, 1);
    if (link->incfg.formats != cfg_in[0]->formats)
        return AVERROR(EAGAIN);
    /* A filter that could give any format, as scale can, will keep the one that it gets. */
    while (link->incfg.formats->nb_formats > 1 && link->src->nb_inputs && link->src->inputs[0]->type == link->type &&
           link->src->inputs[0]->incfg.formats)
        link = link->src->inputs[0];
    return ff_segdepth_set_format(output_format(ctx->priv, link->incfg.formats->formats[0]), cfg_out[0]);
}

static av_cold int init(AVFilterContext *ctx)
{
    DepthConvertContext *s = ctx->priv;

    if (s->format != AV_PIX_FMT_NONE) {
        SegdepthImage layout = ff_segdepth_layout(s->format, 0, 0);

        if (!is_grey(s->format)) {
            av_log(ctx, AV_LOG_ERROR, "The format must be grey, such as gray, gray16 or grayf32.\n");
            return AVERROR(EINVAL);
        }
        s->settings.bit_depth = layout.bit_depth;
        s->settings.is_float  = layout.is_float;
    }
    s->settings.from_limited_range = s->from_range == AVCOL_RANGE_MPEG;
    s->settings.warner             = (SegdepthWarner){ ff_segdepth_warn, ctx };
    return ff_segdepth_check(ctx, segdepth_converter_open(&s->settings, &s->converter));
}

static av_cold void uninit(AVFilterContext *ctx)
{
    DepthConvertContext *s = ctx->priv;
    double low, high;

    if (s->converter && segdepth_converter_range(s->converter, &low, &high) >= 0 && !isnan(low))
        av_log(ctx, AV_LOG_INFO, "Normalized with low=%.9g:high=%.9g\n", low, high);
    segdepth_converter_close(s->converter);
}

#define OFFSET(x) offsetof(DepthConvertContext, settings.x)
#define FLAGS     (AV_OPT_FLAG_FILTERING_PARAM | AV_OPT_FLAG_VIDEO_PARAM)

/* clang-format off */
#define CONST(name, help, value, group)  FF_SEGDEPTH_CONST(name, help, value, FLAGS, group)
#define KIND(name, help, field)          { name, help, OFFSET(field), AV_OPT_TYPE_INT, { .i64 = 0 }, 0, SEGDEPTH_KIND_DISPARITY, FLAGS, .unit = "kind" }
#define POSITIVE(name, help, field)      { name, help, OFFSET(field), AV_OPT_TYPE_DOUBLE, { .dbl = 0 }, 0, INFINITY, FLAGS }
#define NUMBER(name, help, field, value) { name, help, OFFSET(field), AV_OPT_TYPE_DOUBLE, { .dbl = value }, -INFINITY, INFINITY, FLAGS }
#define TEXT(name, help, field, value)   { name, help, OFFSET(field), AV_OPT_TYPE_STRING, { .str = value }, 0, 0, FLAGS }
#define SWITCH(name, help, field)        { name, help, OFFSET(field), AV_OPT_TYPE_BOOL, { .i64 = 0 }, 0, 1, FLAGS }

static const AVOption depthconvert_options[] = {
    POSITIVE("from_unit", "metres (distance) or pixels (disparity) for an input value of 1", from.unit),
    POSITIVE("unit",      "the same for the output",                                         to.unit),
    KIND("from_kind", "what the input's values mean",  from.kind),
    KIND("kind",      "what the output's values mean", to.kind),
    CONST("auto",      "what the stream says",       SEGDEPTH_KIND_UNKNOWN,   "kind"),
    CONST("distance",  "larger is farther",          SEGDEPTH_KIND_DISTANCE,  "kind"),
    CONST("inverse",   "1/z, from zfar to znear",    SEGDEPTH_KIND_INVERSE,   "kind"),
    CONST("disparity", "pixels between two cameras", SEGDEPTH_KIND_DISPARITY, "kind"),
    POSITIVE("from_znear", "the near plane of an inverse input",             from.znear),
    POSITIVE("from_zfar",  "the far plane of an inverse input; may be inf",  from.zfar),
    POSITIVE("znear",      "the near plane of an inverse output",            to.znear),
    POSITIVE("zfar",       "the far plane of an inverse output; may be inf", to.zfar),
    SWITCH("from_near_zero", "the input is inverse or relative depth with near at 0", from_near_zero),
    POSITIVE("focal",    "for disparity: the focal length in pixels",                 focal),
    POSITIVE("baseline", "for disparity: the distance between the cameras in metres", baseline),
    NUMBER("disparity_offset", "for disparity: pixels added before it is turned into distance", disparity_offset, 0),
    TEXT("from_invalid", "the input's values for \"no reading\", such as 0|65535, or none", from_invalid, "auto"),
    TEXT("invalid",      "the output's value for \"no reading\", or none",                  invalid,      "auto"),
    NUMBER("min", "readings below this become holes; metres if distances are known, else values", min, -INFINITY),
    NUMBER("max", "readings above this become holes",                                             max, INFINITY),
    { "format", "the output's grey pixel format; by default one that suits the other options",
      offsetof(DepthConvertContext, format), AV_OPT_TYPE_PIXEL_FMT, { .i64 = AV_PIX_FMT_NONE }, -1, INT_MAX, FLAGS },
    { "overflow", "what becomes of a reading that the format cannot hold",
      OFFSET(overflow), AV_OPT_TYPE_INT, { .i64 = SEGDEPTH_OVERFLOW_AUTO }, 0, SEGDEPTH_OVERFLOW_ERROR, FLAGS, .unit = "overflow" },
    CONST("auto",  "warn; then clip inverse depth, and else make a hole", SEGDEPTH_OVERFLOW_AUTO,  "overflow"),
    CONST("hole",  "no reading",                                          SEGDEPTH_OVERFLOW_HOLE,  "overflow"),
    CONST("clip",  "the nearest value that fits",                         SEGDEPTH_OVERFLOW_CLIP,  "overflow"),
    CONST("error", "stop",                                                SEGDEPTH_OVERFLOW_ERROR, "overflow"),
    { "from_range", "the input's range",
      offsetof(DepthConvertContext, from_range), AV_OPT_TYPE_INT, { .i64 = AVCOL_RANGE_UNSPECIFIED }, 0, AVCOL_RANGE_JPEG, FLAGS, .unit = "range" },
    CONST("auto",    "as full, with a warning if it is tagged as limited", AVCOL_RANGE_UNSPECIFIED, "range"),
    CONST("full",    "take the values as they are",                        AVCOL_RANGE_JPEG,        "range"),
    CONST("limited", "expand 16 to 235 to the full scale",                 AVCOL_RANGE_MPEG,        "range"),
    TEXT("unpack", "the channels that hold the input's bytes, highest first, such as bgr, ay or float_argb", unpack, NULL),
    TEXT("pack",   "the same for the output",                                                                pack,   NULL),
    SWITCH("normalize", "bring relative depth to a full scale that is steady over time", normalise),
    NUMBER("low",  "for normalize: the lower end; by default it follows the pictures", low,  -INFINITY),
    NUMBER("high", "for normalize: the upper end",                                     high, INFINITY),
    { NULL },
};
/* clang-format on */

AVFILTER_DEFINE_CLASS(depthconvert);

static const AVFilterPad depthconvert_inputs[] = {
    { .name = "depth", .type = AVMEDIA_TYPE_VIDEO, .filter_frame = filter_frame },
};

static const AVFilterPad depthconvert_outputs[] = {
    { .name = "default", .type = AVMEDIA_TYPE_VIDEO, .config_props = config_output },
};

const FFSegdepthFilter ff_vf_depthconvert = {
    FF_SEGDEPTH_PUBLIC(name)        = "depthconvert",
    FF_SEGDEPTH_PUBLIC(description) = NULL_IF_CONFIG_SMALL("Convert the sample type, unit or kind of depth."),
    FF_SEGDEPTH_PUBLIC(priv_class)  = &depthconvert_class,
    .priv_size                      = sizeof(DepthConvertContext),
    .init                           = init,
    .uninit                         = uninit,
    FILTER_INPUTS(depthconvert_inputs),
    FILTER_OUTPUTS(depthconvert_outputs),
    FILTER_QUERY_FUNC2(query_formats),
};

/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Translation between FFmpeg's and libsegdepth's types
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

/**
 * @file
 * Everything here is inline, so that libavfilter can use it without linking to libavcodec.
 */

#ifndef AVCODEC_SEGDEPTH_H
#define AVCODEC_SEGDEPTH_H

#include <math.h>
#include <stdio.h>
#include <string.h>

#include <segdepth/segdepth.h>

#include "libavutil/bprint.h"
#include "libavutil/dict.h"
#include "libavutil/error.h"
#include "libavutil/frame.h"
#include "libavutil/log.h"
#include "libavutil/opt.h"
#include "libavutil/pixdesc.h"

#define FF_SEGDEPTH_BASE_WARNING \
    "This is only the base picture of a guided stream. Put segdepthrecon first, or its detail is lost.\n"

/* Options that several components share, for a field at a given offset. */
/* clang-format off */
#define FF_SEGDEPTH_CONST(name, help, value, flags, group) \
    { name, help, 0, AV_OPT_TYPE_CONST, { .i64 = value }, 0, 0, flags, .unit = group }

#define FF_SEGDEPTH_MEANING_OPTIONS(offset, flags)                                                            \
    { "depth_kind", "what the depth values mean", (offset) + offsetof(SegdepthMeaning, kind),                 \
      AV_OPT_TYPE_INT, { .i64 = SEGDEPTH_KIND_UNKNOWN }, 0, SEGDEPTH_KIND_DISPARITY, flags, .unit = "kind" }, \
    FF_SEGDEPTH_CONST("auto",      "what stream or camera says", SEGDEPTH_KIND_UNKNOWN,   flags, "kind"),     \
    FF_SEGDEPTH_CONST("distance",  "larger is farther",          SEGDEPTH_KIND_DISTANCE,  flags, "kind"),     \
    FF_SEGDEPTH_CONST("inverse",   "1/z, from zfar to znear",    SEGDEPTH_KIND_INVERSE,   flags, "kind"),     \
    FF_SEGDEPTH_CONST("disparity", "pixels between two cameras", SEGDEPTH_KIND_DISPARITY, flags, "kind"),     \
    { "depth_unit", "metres (distance) or pixels (disparity) for a value of 1",                               \
      (offset) + offsetof(SegdepthMeaning, unit),  AV_OPT_TYPE_DOUBLE, { .dbl = 0 }, 0, 1e30, flags },        \
    { "znear", "distance of the near plane",                                                                  \
      (offset) + offsetof(SegdepthMeaning, znear), AV_OPT_TYPE_DOUBLE, { .dbl = 0 }, 0, 1e30, flags },        \
    { "zfar", "distance of the far plane; may be inf",                                                        \
      (offset) + offsetof(SegdepthMeaning, zfar),  AV_OPT_TYPE_DOUBLE, { .dbl = 0 }, 0, INFINITY, flags }

#define FF_SEGDEPTH_NO_READING_OPTIONS(offset, flags)                                                              \
    { "invalid", "the depth value that means \"no reading\"", offset,                                              \
      AV_OPT_TYPE_INT, { .i64 = SEGDEPTH_INVALID_AUTO }, SEGDEPTH_INVALID_AUTO, 65535, flags, .unit = "invalid" }, \
    FF_SEGDEPTH_CONST("auto", "as the input says; else 0 above 8 bits", SEGDEPTH_INVALID_AUTO, flags, "invalid"),  \
    FF_SEGDEPTH_CONST("none", "every value is a reading",               SEGDEPTH_INVALID_NONE, flags, "invalid")

#define FF_SEGDEPTH_DRAW_OPTIONS(offset, flags)                                                                \
    { "draw", "what the output picture shows", offset,                                                         \
      AV_OPT_TYPE_INT, { .i64 = SEGDEPTH_DRAW_DEPTH }, 0, SEGDEPTH_DRAW_LABELS, flags, .unit = "draw" },       \
    FF_SEGDEPTH_CONST("depth",     "the depth",                       SEGDEPTH_DRAW_DEPTH,     flags, "draw"), \
    FF_SEGDEPTH_CONST("partition", "the depth with region borders",   SEGDEPTH_DRAW_PARTITION, flags, "draw"), \
    FF_SEGDEPTH_CONST("labels",    "each region's number, as gray16", SEGDEPTH_DRAW_LABELS,    flags, "draw")
/* clang-format on */

/**
 * What FFmpeg calls a setting or object of libsegdepth, or NULL.
 */
static inline const char *ff_segdepth_option_name(const char *name, size_t length, int in_filter)
{
    static const struct {
        const char *library, *option, *filter_option;
    } names[] = {
        { "bit_rate", "-b:v" },
        { "camera_file", "-cameras", "cameras" },
        { "camera_name", "-camera_name" },
        { "camera_names", "sources" },
        { "depth_step", "-depth_step" },
        { "finisher", "segdepthrecon" },
        { "guide", "segdepthguide" },
        { "invalid", "-invalid", "invalid" },
        { "invalid_values", "-invalid", "invalid" },
        { "key_interval", "-g" },
        { "kind", "-depth_kind", "depth_kind" },
        { "max_error", "-max_error" },
        { "max_shift", "-max_shift" },
        { "method", "-method" },
        { "method_parameters", "-method_params" },
        { "offset", "x, y and z" },
        { "pose_file", "-poses" },
        { "pose_start", "-pose_start" },
        { "preset", "-preset" },
        { "qp", "-qp" },
        { "qp_max", "-qmax" },
        { "qp_min", "-qmin" },
        { "regions", "-export_regions 1" },
        { "relative_qp", "-relative" },
        { "repeat_header", "-repeat_header" },
        { "self_check", "-self_check" },
        { "slices", "-slices" },
        { "threads", "-threads" },
        { "tolerance", "-tolerance" },
        { "tune", "-tune" },
        { "unit", "-depth_unit", "depth_unit" },
        { "zfar", "-zfar", "zfar" },
        { "znear", "-znear", "znear" },
    };

    for (size_t i = 0; i < FF_ARRAY_ELEMS(names); i++)
        if (strlen(names[i].library) == length && !memcmp(names[i].library, name, length))
            return in_filter && names[i].filter_option ? names[i].filter_option : names[i].option;
    return NULL;
}

/**
 * Append a message of libsegdepth, with FFmpeg's names for the settings that it puts in backticks.
 */
static inline void ff_segdepth_translate(AVBPrint *text, void *log_ctx, const char *message)
{
    int in_filter = log_ctx && (*(const AVClass **)log_ctx)->category == AV_CLASS_CATEGORY_FILTER;
    const char *open, *close;

    while ((open = strchr(message, '`')) && (close = strchr(open + 1, '`'))) {
        const char *option = ff_segdepth_option_name(open + 1, close - open - 1, in_filter);

        av_bprintf(text, "%.*s", (int)(open - message), message);
        if (option)
            av_bprintf(text, "%s", option);
        else if (in_filter) /* most of their options are named as the settings are */
            av_bprintf(text, "%.*s", (int)(close - open - 1), open + 1);
        else
            av_bprintf(text, "%.*s", (int)(close - open + 1), open);
        message = close + 1;
    }
    av_bprintf(text, "%s", message);
}

static inline void ff_segdepth_log(void *log_ctx, int level, const char *message)
{
    AVBPrint text;

    av_bprint_init(&text, 0, AV_BPRINT_SIZE_UNLIMITED);
    ff_segdepth_translate(&text, log_ctx, message);
    av_log(log_ctx, level, "%s\n", text.str);
    av_bprint_finalize(&text, NULL);
}

/**
 * Log libsegdepth's message if status is a failure.
 *
 * @return 0, or the matching AVERROR code
 */
static inline int ff_segdepth_check(void *log_ctx, SegdepthStatus status)
{
    if (status >= 0)
        return 0;

    ff_segdepth_log(log_ctx, AV_LOG_ERROR, segdepth_last_error());
    switch (status) {
    case SEGDEPTH_ERROR_ARGUMENT:
        return AVERROR(EINVAL);
    case SEGDEPTH_ERROR_DAMAGED:
    case SEGDEPTH_ERROR_MISMATCH:
        return AVERROR_INVALIDDATA;
    case SEGDEPTH_ERROR_UNSUPPORTED:
        return AVERROR(ENOTSUP);
    case SEGDEPTH_ERROR_MEMORY:
        return AVERROR(ENOMEM);
    default:
        return AVERROR_EXTERNAL;
    }
}

static inline void ff_segdepth_warn(void *log_ctx, const char *message)
{
    ff_segdepth_log(log_ctx, AV_LOG_WARNING, message);
}

static inline int ff_segdepth_component_count(const AVPixFmtDescriptor *desc)
{
    return desc->nb_components < 3 ? 1 : 3;
}

/**
 * Whether a SegdepthImage can describe the format. All of these are taken as
 * they are, because a conversion by libswscale would change depth values.
 * That includes 32-bit integers, which are then refused with a reason.
 */
static inline int ff_segdepth_is_depth_format(enum AVPixelFormat format)
{
    const AVPixFmtDescriptor *desc = av_pix_fmt_desc_get(format);

    if (!desc || format == AV_PIX_FMT_UYYVYY411 ||
        desc->flags & (AV_PIX_FMT_FLAG_HWACCEL | AV_PIX_FMT_FLAG_BITSTREAM |
                       AV_PIX_FMT_FLAG_BAYER | AV_PIX_FMT_FLAG_XYZ))
        return 0;

    for (int i = 0; i < ff_segdepth_component_count(desc); i++)
        if (desc->comp[i].depth < 8 ||
            desc->comp[i].depth != desc->comp[0].depth ||
            desc->comp[i].shift != desc->comp[0].shift)
            return 0;
    return 1;
}

static inline int ff_segdepth_is_colour_format(enum AVPixelFormat format)
{
    const AVPixFmtDescriptor *desc = av_pix_fmt_desc_get(format);

    return ff_segdepth_is_depth_format(format) &&
           !(desc->flags & AV_PIX_FMT_FLAG_FLOAT) && desc->comp[0].depth <= 16;
}

static inline SegdepthModel ff_segdepth_model(const AVPixFmtDescriptor *desc)
{
    if (desc->flags & AV_PIX_FMT_FLAG_PAL)
        return SEGDEPTH_MODEL_PALETTE;
    if (desc->flags & AV_PIX_FMT_FLAG_RGB)
        return SEGDEPTH_MODEL_RGB;
    return desc->nb_components < 3 ? SEGDEPTH_MODEL_GREY : SEGDEPTH_MODEL_YUV;
}

/**
 * Describe a size and pixel format, without any data.
 */
static inline SegdepthImage ff_segdepth_layout(enum AVPixelFormat format, int width, int height)
{
    const AVPixFmtDescriptor *desc = av_pix_fmt_desc_get(format);

    return (SegdepthImage){
        .width          = width,
        .height         = height,
        .model          = ff_segdepth_model(desc),
        .bit_depth      = desc->comp[0].depth,
        .is_float       = !!(desc->flags & AV_PIX_FMT_FLAG_FLOAT),
        .big_endian     = !!(desc->flags & AV_PIX_FMT_FLAG_BE),
        .shift          = desc->comp[0].shift,
        .chroma_shift_x = desc->log2_chroma_w,
        .chroma_shift_y = desc->log2_chroma_h,
    };
}

/**
 * Describe a frame. Alpha is left out.
 */
static inline SegdepthImage ff_segdepth_image(const AVFrame *frame)
{
    const AVPixFmtDescriptor *desc = av_pix_fmt_desc_get(frame->format);
    SegdepthImage image            = ff_segdepth_layout(frame->format, frame->width, frame->height);

    for (int i = 0; i < ff_segdepth_component_count(desc); i++) {
        const AVComponentDescriptor *comp = &desc->comp[i];

        image.components[i].data   = frame->data[comp->plane] + comp->offset;
        image.components[i].stride = frame->linesize[comp->plane];
        image.components[i].step   = comp->step;
    }
    if (image.model == SEGDEPTH_MODEL_PALETTE)
        image.palette = (uint32_t *)frame->data[1];
    return image;
}

/**
 * The bytes of side data, which are empty for NULL.
 */
static inline SegdepthBytes ff_segdepth_bytes(const AVFrameSideData *sd)
{
    return sd ? (SegdepthBytes){ sd->data, sd->size } : (SegdepthBytes){ NULL, 0 };
}

static inline SegdepthBytes ff_segdepth_side_data(const AVFrame *frame, enum AVFrameSideDataType type)
{
    return ff_segdepth_bytes(av_frame_get_side_data(frame, type));
}

/**
 * Replace a frame's side data of one type with a copy of bytes. Empty bytes remove it.
 */
static inline int ff_segdepth_set_side_data(AVFrame *frame, enum AVFrameSideDataType type,
                                            SegdepthBytes bytes)
{
    AVFrameSideData *sd;

    av_frame_remove_side_data(frame, type);
    if (!bytes.size)
        return 0;

    sd = av_frame_new_side_data(frame, type, bytes.size);
    if (!sd)
        return AVERROR(ENOMEM);
    memcpy(sd->data, bytes.data, bytes.size);
    return 0;
}

/**
 * Add a tag segdepth.region.N for each region: its view, area, order and
 * coefficients, the last in the units of the frame's values, or in coded
 * samples if those are not linear in the values.
 */
static inline int ff_segdepth_list_regions(AVFrame *frame, SegdepthBytes bytes)
{
    const SegdepthRegions *regions  = (const SegdepthRegions *)bytes.data;
    const SegdepthSurface *surfaces = (const SegdepthSurface *)(bytes.data + regions->surfaces_offset);
    const double scale              = regions->value_scale ? regions->value_scale : 1;

    for (unsigned i = 0; i < regions->count; i++) {
        const double *c = surfaces[i].coefficients;
        char key[32], value[256];
        int ret;

        snprintf(key, sizeof(key), "segdepth.region.%u", i);
        snprintf(value, sizeof(value), "view=%d area=%d order=%d c=%.8g,%.8g,%.8g,%.8g,%.8g,%.8g",
                 (int)surfaces[i].view, (int)surfaces[i].area, (int)surfaces[i].order,
                 c[0] * scale + regions->value_offset, c[1] * scale, c[2] * scale,
                 c[3] * scale, c[4] * scale, c[5] * scale);
        /* The keys are new, and MULTIKEY spares a search through all the others. */
        if ((ret = av_dict_set(&frame->metadata, key, value, AV_DICT_MULTIKEY)) < 0)
            return ret;
    }
    return 0;
}

#endif /* AVCODEC_SEGDEPTH_H */

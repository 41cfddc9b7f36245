/*
 * What viewsynth and depthrefine share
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

#ifndef AVFILTER_SEGDEPTH_VIEW_H
#define AVFILTER_SEGDEPTH_VIEW_H

#include "libavutil/opt.h"

#include "segdepth_pairing.h"

#define FF_SEGDEPTH_NAMED(name, help, value, flags, group) \
    { name, help, 0, AV_OPT_TYPE_CONST, { .i64 = value }, 0, 0, flags, .unit = group }

#define FF_SEGDEPTH_KIND_OPTION(offset, flags)                                                          \
    { "depth_kind", "what the depth values mean", offset, AV_OPT_TYPE_INT,                              \
      { .i64 = SEGDEPTH_KIND_UNKNOWN }, 0, SEGDEPTH_KIND_DISPARITY, flags, .unit = "kind" },            \
    FF_SEGDEPTH_NAMED("auto",      "what stream or camera says", SEGDEPTH_KIND_UNKNOWN,   flags, "kind"), \
    FF_SEGDEPTH_NAMED("distance",  "larger is farther",          SEGDEPTH_KIND_DISTANCE,  flags, "kind"), \
    FF_SEGDEPTH_NAMED("inverse",   "1/z, from zfar to znear",    SEGDEPTH_KIND_INVERSE,   flags, "kind"), \
    FF_SEGDEPTH_NAMED("disparity", "pixels between two cameras", SEGDEPTH_KIND_DISPARITY, flags, "kind")

#define FF_SEGDEPTH_INVALID_OPTION(offset, flags)                                                       \
    { "invalid", "the depth value that means \"no reading\"", offset, AV_OPT_TYPE_INT,                  \
      { .i64 = SEGDEPTH_INVALID_AUTO }, SEGDEPTH_INVALID_AUTO, 65535, flags, .unit = "invalid" },       \
    FF_SEGDEPTH_NAMED("auto", "what stream or camera says", SEGDEPTH_INVALID_AUTO, flags, "invalid"),   \
    FF_SEGDEPTH_NAMED("none", "every value is a reading",   SEGDEPTH_INVALID_NONE, flags, "invalid")

/**
 * Describe the paired frames of a depth input and of the colour input after it.
 *
 * @param warned set once the user has been told of colour that is not near in time
 */
static inline int ff_segdepth_source_view(AVFilterContext *ctx, const FFSegdepthPairing *p, int index,
                                          SegdepthSourceView *view, int *warned)
{
    const AVFrame *depth = p->in[index].frame;
    const FFSegdepthInput *colour = &p->in[index + 1];
    const char *name = ctx->input_pads[index + 1].name;

    if (!colour->frame) {
        av_log(ctx, AV_LOG_ERROR, "Input %s has no frames.\n", name);
        return AVERROR(EINVAL);
    }
    if (!colour->is_near && !*warned) {
        av_log(ctx, AV_LOG_WARNING, "Input %s has no frame near %.3f s; using the one at %.3f s.\n",
               name, p->in[0].time / (double)AV_TIME_BASE, colour->time / (double)AV_TIME_BASE);
        *warned = 1;
    }

    *view = (SegdepthSourceView) {
        .depth  = ff_segdepth_image(depth),
        .colour = ff_segdepth_image(colour->frame),
        .header = ff_segdepth_side_data(depth, AV_FRAME_DATA_SEGDEPTH_INFO),
    };
    return 0;
}

#endif /* AVFILTER_SEGDEPTH_VIEW_H */

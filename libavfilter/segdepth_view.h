/* SPDX-License-Identifier: LGPL-2.1-or-later */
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

#include "segdepth_pairing.h"

/* What the user has been told already. */
enum {
    FF_SEGDEPTH_WARNED_TIME  = 1,
    FF_SEGDEPTH_WARNED_BASE  = 2,
    FF_SEGDEPTH_WARNED_RANGE = 4,
};

/* clang-format off */
#define FF_SEGDEPTH_READING_OPTIONS(near_zero, sky, flags)                                           \
    { "near_zero", "relative depth that is near at 0 and far at full scale", near_zero,              \
      AV_OPT_TYPE_BOOL, { .i64 = 0 }, 0, 1, flags },                                                 \
    { "sky", "distances from this value on are infinitely far; may be inf (0: none are)", sky,       \
      AV_OPT_TYPE_DOUBLE, { .dbl = 0 }, 0, INFINITY, flags }
/* clang-format on */

static inline int ff_segdepth_first_time(int *warned, int topic)
{
    int first = !(*warned & topic);

    *warned |= topic;
    return first;
}

/**
 * Describe the paired frames of a depth input and of the colour input after it.
 *
 * @param warned FF_SEGDEPTH_WARNED_* flags, updated
 */
static inline int ff_segdepth_source_view(AVFilterContext *ctx, const FFSegdepthPairing *p, int index,
                                          SegdepthSourceView *view, int *warned)
{
    const AVFrame *depth          = p->in[index].frame;
    const FFSegdepthInput *colour = &p->in[index + 1];
    const char *name              = ctx->input_pads[index + 1].name;

    if (!colour->frame) {
        av_log(ctx, AV_LOG_ERROR, "Input %s has no frames.\n", name);
        return AVERROR(EINVAL);
    }
    if (!colour->is_near && ff_segdepth_first_time(warned, FF_SEGDEPTH_WARNED_TIME))
        av_log(ctx, AV_LOG_WARNING, "Input %s has no frame near %.3f s; using the one at %.3f s.\n",
               name, p->in[0].time / (double)AV_TIME_BASE, colour->time / (double)AV_TIME_BASE);
    if (av_frame_get_side_data(depth, AV_FRAME_DATA_SEGDEPTH_LAYER) &&
        ff_segdepth_first_time(warned, FF_SEGDEPTH_WARNED_BASE))
        av_log(ctx, AV_LOG_WARNING, FF_SEGDEPTH_BASE_WARNING);
    if (depth->color_range == AVCOL_RANGE_MPEG && ff_segdepth_first_time(warned, FF_SEGDEPTH_WARNED_RANGE))
        av_log(ctx, AV_LOG_WARNING, "Input %s is tagged as limited range, but its values are taken as they are. "
                                    "If the tag is right, put depthconvert=from_range=limited before it.\n",
               ctx->input_pads[index].name);

    *view = (SegdepthSourceView){
        .depth  = ff_segdepth_image(depth),
        .colour = ff_segdepth_image(colour->frame),
        .header = ff_segdepth_side_data(depth, AV_FRAME_DATA_SEGDEPTH_INFO),
    };
    return 0;
}

#endif /* AVFILTER_SEGDEPTH_VIEW_H */

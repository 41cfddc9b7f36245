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

/**
 * Describe the paired frames of a depth input and of the colour input after it.
 *
 * @param warned set once the user has been told of colour that is not near in time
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
    if (!colour->is_near && !*warned) {
        av_log(ctx, AV_LOG_WARNING, "Input %s has no frame near %.3f s; using the one at %.3f s.\n",
               name, p->in[0].time / (double)AV_TIME_BASE, colour->time / (double)AV_TIME_BASE);
        *warned = 1;
    }

    *view = (SegdepthSourceView){
        .depth  = ff_segdepth_image(depth),
        .colour = ff_segdepth_image(colour->frame),
        .header = ff_segdepth_side_data(depth, AV_FRAME_DATA_SEGDEPTH_INFO),
    };
    return 0;
}

#endif /* AVFILTER_SEGDEPTH_VIEW_H */

/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What depthconvert, depthcolor and depthmetrics share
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

#ifndef AVFILTER_SEGDEPTH_DEPTH_MAP_H
#define AVFILTER_SEGDEPTH_DEPTH_MAP_H

#include <segdepth/tools.h>

#include "segdepth_common.h"

/**
 * Describe a frame with its alpha and its stream header.
 */
static inline SegdepthDepthMap ff_segdepth_depth_map(const AVFrame *frame)
{
    const AVPixFmtDescriptor *desc = av_pix_fmt_desc_get(frame->format);
    SegdepthDepthMap map           = { .image = ff_segdepth_image(frame) };

    map.header = ff_segdepth_side_data(frame, AV_FRAME_DATA_SEGDEPTH_INFO);
    if (desc->flags & AV_PIX_FMT_FLAG_ALPHA && !(desc->flags & AV_PIX_FMT_FLAG_PAL)) {
        const AVComponentDescriptor *alpha = &desc->comp[desc->nb_components - 1];

        map.alpha.data   = frame->data[alpha->plane] + alpha->offset;
        map.alpha.stride = frame->linesize[alpha->plane];
        map.alpha.step   = alpha->step;
    }
    return map;
}

/**
 * Warn, once for each state, of depth that still waits for its guided layer.
 */
static inline void ff_segdepth_warn_if_unfinished(AVFilterContext *ctx, const AVFrame *frame, int *state)
{
    if (av_frame_get_side_data(frame, AV_FRAME_DATA_SEGDEPTH_LAYER))
        av_log_once(ctx, AV_LOG_WARNING, AV_LOG_DEBUG, state, FF_SEGDEPTH_BASE_WARNING);
}

/**
 * Warn, once for each state, of depth whose range tag is not followed.
 */
static inline void ff_segdepth_warn_if_limited(AVFilterContext *ctx, const AVFrame *frame, int *state)
{
    if (frame->color_range == AVCOL_RANGE_MPEG)
        av_log_once(ctx, AV_LOG_WARNING, AV_LOG_DEBUG, state,
                    "The depth is tagged as limited range, but its values are taken as they are. "
                    "depthconvert=from_range=limited expands them, and from_range=full corrects a wrong tag.\n");
}

/**
 * Set the frame tag lavfi.<filter>.<name>.
 */
static inline int ff_segdepth_set_figure(AVFilterContext *ctx, AVFrame *frame, const char *name, double figure)
{
    char key[64], value[32];

    snprintf(key, sizeof(key), "lavfi.%s.%s", ctx->filter->name, name);
    snprintf(value, sizeof(value), "%.9g", figure);
    return av_dict_set(&frame->metadata, key, value, 0);
}

#endif /* AVFILTER_SEGDEPTH_DEPTH_MAP_H */

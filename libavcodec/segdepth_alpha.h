/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A check of the alpha that the segdepth encoder leaves out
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

#ifndef AVCODEC_SEGDEPTH_ALPHA_H
#define AVCODEC_SEGDEPTH_ALPHA_H

#include "libavutil/frame.h"
#include "libavutil/log.h"
#include "libavutil/pixdesc.h"

/**
 * Whether 8-bit alpha is anything but clear or opaque, in which case it may be a byte of the depth.
 */
static inline int ff_segdepth_alpha_holds_data(const AVFrame *frame)
{
    const AVPixFmtDescriptor *desc     = av_pix_fmt_desc_get(frame->format);
    const AVComponentDescriptor *alpha = &desc->comp[desc->nb_components - 1];
    const uint32_t *palette            = desc->flags & AV_PIX_FMT_FLAG_PAL ? (const uint32_t *)frame->data[1] : NULL;

    if (!(desc->flags & AV_PIX_FMT_FLAG_ALPHA) || alpha->depth != 8)
        return 0;
    for (int y = 0; y < frame->height; y++) {
        const uint8_t *row = frame->data[alpha->plane] + (ptrdiff_t)y * frame->linesize[alpha->plane] + alpha->offset;

        for (int x = 0; x < frame->width; x++) {
            const unsigned value = palette ? palette[row[x]] >> 24 : row[x * alpha->step];

            if (value != 0 && value != 255)
                return 1;
        }
    }
    return 0;
}

/**
 * @param warned starts as 0, and is set once the user has been told
 */
static inline void ff_segdepth_check_alpha(void *log_ctx, const AVFrame *frame, int *warned)
{
    if (*warned || !ff_segdepth_alpha_holds_data(frame))
        return;
    av_log(log_ctx, AV_LOG_WARNING,
           "Alpha is not stored, and this picture's is more than a mask. If it holds a byte of the depth, put "
           "depthconvert=unpack=ay before the encoder for the high byte, or unpack=ya for the low one.\n");
    *warned = 1;
}

#endif /* AVCODEC_SEGDEPTH_ALPHA_H */

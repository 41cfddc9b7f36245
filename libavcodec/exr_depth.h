/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Depth in OpenEXR files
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

#ifndef AVCODEC_EXR_DEPTH_H
#define AVCODEC_EXR_DEPTH_H

#include "stored_values.h"

typedef struct EXRDepth {
    int stored_values; ///< the option, an FFStoredValues

    /* Set for each picture. */
    int channel;     ///< the place in its part's list of the one channel to decode, or -1 for the usual ones
    int table_start; ///< in a file of several parts, where that part's offset table is; else 0
    int integers;    ///< 32-bit integers are being decoded as if they were floats

    FFStoredValuesLog log;
} EXRDepth;

/**
 * Look for a depth channel: always with stored_values, and else only in a
 * file that has no colour or luma to decode.
 *
 * @param layer    the option of that name; it may also be a channel's whole name
 * @param selected the option part; where it is 0, it becomes the part that holds the depth
 */
int ff_exr_find_depth(AVCodecContext *avctx, EXRDepth *depth, const AVPacket *pkt, const char *layer, int *selected);

/**
 * Like execute2(), but a block that fails is an error, since its rows would
 * pass for depth. Then turn any integers into what the frame's format says.
 */
int ff_exr_decode_depth(AVCodecContext *avctx, EXRDepth *depth, AVFrame *frame,
                        int (*decode_block)(AVCodecContext *, void *, int, int), void *arg, int nb_blocks);

#endif /* AVCODEC_EXR_DEPTH_H */

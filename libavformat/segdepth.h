/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * segdepth in containers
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

#ifndef AVFORMAT_SEGDEPTH_H
#define AVFORMAT_SEGDEPTH_H

#include "avformat.h"

#define FF_SEGDEPTH_TS_TAG MKTAG('S', 'G', 'D', 'P')

/* segdepth_mux.c */

/**
 * Refuse a segdepth stream if the muxer would write a file that cannot be read.
 */
int ff_segdepth_check_muxer(AVFormatContext *s, const AVStream *st);

/**
 * For muxers that cut their output into pieces: if a colour key frame heads the
 * interleaving queue, move a depth packet that belongs before it to the front.
 */
void ff_segdepth_order_for_cuts(AVFormatContext *s);

/**
 * Warn if a piece that begins with pkt will begin with depth that cannot be decoded.
 */
void ff_segdepth_check_cut(AVFormatContext *s, const AVPacket *pkt);

/* segdepth_ts.c */

/**
 * Make the payload of a PES packet, which the caller frees.
 * @return its size, or an error
 */
int ff_segdepth_ts_wrap(const AVStream *st, const AVPacket *pkt, uint8_t **payload);

/**
 * Append bytes to the *size bytes of a payload in *buffer. The first sound header becomes the stream's extradata.
 * @return 1 if the payload is complete, 0 if it is not, AVERROR_INVALIDDATA if it is of no use, or another error
 */
int ff_segdepth_ts_gather(AVStream *st, AVBufferRef **buffer, int *size, const uint8_t *bytes, int count);

/**
 * Turn a payload into the packet that it holds. An incomplete one is marked as corrupt.
 */
void ff_segdepth_ts_unwrap(AVPacket *pkt);

#endif /* AVFORMAT_SEGDEPTH_H */

/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Which of a file's streams is the colour of which depth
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
 * Containers do not say so, and the order of the streams decides. A wrong guess is harmless, since each guided layer
 * holds a checksum of its colour. Everything here is inline, for the use of the ffmpeg program and of libavdevice.
 */

#ifndef AVFORMAT_SEGDEPTH_STREAMS_H
#define AVFORMAT_SEGDEPTH_STREAMS_H

#include "config.h"

#if CONFIG_LIBSEGDEPTH
#include <segdepth/segdepth.h>
#endif

#include "avformat.h"

/**
 * How many colour streams finish a stream: 0 unless it is guided or multiview segdepth.
 */
static inline int ff_segdepth_guided_views(const AVStream *st)
{
#if CONFIG_LIBSEGDEPTH
    const AVCodecParameters *par = st->codecpar;
    SegdepthInfo info;

    if (par->codec_id == AV_CODEC_ID_SEGDEPTH &&
        segdepth_read_header((SegdepthBytes){ par->extradata, par->extradata_size }, &info) == SEGDEPTH_OK &&
        info.profile != SEGDEPTH_PROFILE_PLAIN)
        return info.views;
#endif
    return 0;
}

static inline int ff_segdepth_is_colour_stream(const AVStream *st)
{
    return st->codecpar->codec_type == AVMEDIA_TYPE_VIDEO && st->codecpar->codec_id != AV_CODEC_ID_SEGDEPTH &&
           !(st->disposition & AV_DISPOSITION_ATTACHED_PIC);
}

/**
 * The index of one view's colour stream, or -1 if the file has too few.
 *
 * If a file has just as many colour streams as its depth streams have views, they are dealt out in order.
 * Otherwise a depth stream takes those nearest before it, and then those after it.
 */
static inline int ff_segdepth_colour_stream(const AVFormatContext *ic, int depth_index, int view)
{
    int views    = FFMAX(ff_segdepth_guided_views(ic->streams[depth_index]), 1);
    int nb_views = 0, views_before = 0, nb_colours = 0, colours_before = 0, skip;

    for (int i = 0; i < ic->nb_streams; i++) {
        if (i == depth_index) {
            views_before   = nb_views;
            colours_before = nb_colours;
        }
        nb_views += i == depth_index ? views : ff_segdepth_guided_views(ic->streams[i]);
        nb_colours += ff_segdepth_is_colour_stream(ic->streams[i]);
    }
    if (nb_colours < views)
        return -1;

    skip = view + (nb_colours == nb_views ? views_before : FFMAX(colours_before - views, 0));
    for (int i = 0; i < ic->nb_streams; i++)
        if (ff_segdepth_is_colour_stream(ic->streams[i]) && !skip--)
            return i;
    return -1;
}

#endif /* AVFORMAT_SEGDEPTH_STREAMS_H */

/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Pictures whose samples are measurements, not light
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
 * Picture decoders stretch samples to the range of a pixel format. With the
 * option stored_values, they give the numbers that the file holds instead.
 */

#ifndef AVCODEC_STORED_VALUES_H
#define AVCODEC_STORED_VALUES_H

#include "libavutil/frame.h"
#include "libavutil/opt.h"

#include "avcodec.h"

enum FFStoredValues {
    FF_STORED_VALUES_OFF,
    FF_STORED_VALUES_ON,
    FF_STORED_VALUES_FLOAT, ///< as ON, but 32-bit integers become floats even where 16 bits would hold them
};

#define FF_STORED_VALUES_FLAGS (AV_OPT_FLAG_VIDEO_PARAM | AV_OPT_FLAG_DECODING_PARAM)

/* clang-format off */
#define FF_STORED_VALUES_OPTIONS(offset)                                                                       \
    { "stored_values", "give the numbers that the file holds, such as depth, without scaling them", offset,    \
      AV_OPT_TYPE_INT, { .i64 = 0 }, 0, FF_STORED_VALUES_FLOAT, FF_STORED_VALUES_FLAGS, .unit = "stored" },    \
    { "float", "and give 32-bit integers as floats, however small they are", 0,                                \
      AV_OPT_TYPE_CONST, { .i64 = FF_STORED_VALUES_FLOAT }, 0, 0, FF_STORED_VALUES_FLAGS, .unit = "stored" }
/* clang-format on */

/**
 * What a decoder has already said. It starts zeroed.
 */
typedef struct FFStoredValuesLog {
    int channel, negative, pages, rounded, wide;
} FFStoredValuesLog;

/**
 * Say that a float could not hold a number of the file.
 */
void ff_stored_values_warn_rounded(AVCodecContext *avctx, FFStoredValuesLog *log);

/**
 * Warn of negative values in a GRAYF32 frame of whole numbers. Stereo matchers write one where they found no match.
 */
void ff_stored_values_warn_negative(AVCodecContext *avctx, const AVFrame *frame, FFStoredValuesLog *log);

/**
 * Turn a GRAYF32 frame of whole numbers into GRAY16, in place, if they fit and the mode allows it.
 * There is no usual pixel format for wider or signed integers.
 */
void ff_stored_values_narrow(AVCodecContext *avctx, AVFrame *frame, enum FFStoredValues mode, FFStoredValuesLog *log);

#endif /* AVCODEC_STORED_VALUES_H */

/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * TIFF images of one float, signed or wide sample a pixel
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

#ifndef AVCODEC_TIFF_NUMBERS_H
#define AVCODEC_TIFF_NUMBERS_H

#include "stored_values.h"

typedef struct TiffNumbers {
    int stored_values; ///< the option, an FFStoredValues
    FFStoredValuesLog log;
} TiffNumbers;

/**
 * Decompress one strip or tile into rows that have no padding.
 */
typedef int (*TiffUnpack)(AVCodecContext *avctx, AVFrame *frame, uint8_t *dst, int row_size, int rows,
                          const uint8_t *src, int size);

/**
 * Decode the image of a directory if the usual path would refuse it or, with
 * stored_values, would change its numbers.
 *
 * @param ifd         the directory's offset in the packet
 * @param chosen_page the user asked for this page, and so knows of the others
 * @return 1 if the image was decoded or skipped here, 0 if it is left to the caller, or an error
 */
int ff_tiff_decode_numbers(AVCodecContext *avctx, TiffNumbers *s, AVFrame *frame, int *got_frame, const AVPacket *pkt,
                           unsigned ifd, int le, int chosen_page, TiffUnpack unpack);

#endif /* AVCODEC_TIFF_NUMBERS_H */

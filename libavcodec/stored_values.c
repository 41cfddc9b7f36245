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

#include "libavutil/intfloat.h"
#include "libavutil/intreadwrite.h"

#include "stored_values.h"

void ff_stored_values_warn_rounded(AVCodecContext *avctx, FFStoredValuesLog *log)
{
    av_log_once(avctx, AV_LOG_WARNING, AV_LOG_DEBUG, &log->rounded,
                "Some values have more digits than a 32-bit float holds, and are rounded to about seven.\n");
}

static float float_at(const AVFrame *frame, int x, int y)
{
    return av_int2float(AV_RN32(frame->data[0] + (ptrdiff_t)y * frame->linesize[0] + 4 * x));
}

void ff_stored_values_warn_negative(AVCodecContext *avctx, const AVFrame *frame, FFStoredValuesLog *log)
{
    float least = 0;

    for (int y = 0; y < frame->height && !log->negative; y++)
        for (int x = 0; x < frame->width; x++)
            least = FFMIN(least, float_at(frame, x, y));
    if (least < 0)
        av_log_once(avctx, AV_LOG_WARNING, AV_LOG_DEBUG, &log->negative,
                    "Signed samples are given as floats, and the least is %.0f. If that means \"no reading\", "
                    "use -vf depthconvert=from_invalid=%.0f\n",
                    least, least);
}

void ff_stored_values_narrow(AVCodecContext *avctx, AVFrame *frame, enum FFStoredValues mode, FFStoredValuesLog *log)
{
    if (mode == FF_STORED_VALUES_FLOAT || frame->format != AV_PIX_FMT_GRAYF32)
        return;

    for (int y = 0; y < frame->height; y++) {
        for (int x = 0; x < frame->width; x++) {
            float value = float_at(frame, x, y);

            if (value < 0 || value > UINT16_MAX) {
                av_log_once(avctx, AV_LOG_WARNING, AV_LOG_DEBUG, &log->wide,
                            "The value %.0f does not fit 16 bits, so this picture is given as floats. "
                            "To have all pictures alike, put -stored_values float before -i.\n",
                            value);
                return;
            }
        }
    }

    for (int y = 0; y < frame->height; y++)
        for (int x = 0; x < frame->width; x++)
            AV_WN16(frame->data[0] + (ptrdiff_t)y * frame->linesize[0] + 2 * x, (int)float_at(frame, x, y));
    frame->format = AV_PIX_FMT_GRAY16;
}

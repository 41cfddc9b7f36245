/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * segdepth in MPEG-TS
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
 * MPEG-TS has no place for a stream header, and its readers may join at any time. So each key packet travels with the
 * header. The wrapping belongs to the container, which lets any stream be copied in and out unchanged. The payload of
 * a PES packet is, in big-endian order:
 *
 *     4 bytes  the size of the whole payload
 *     2 bytes  the size of the next two fields: 0 unless this is a key packet
 *              the stream header
 *     4 bytes  its CRC, as in MPEG-TS sections
 *              the packet
 *
 * PES can state no size above 64 kB. Stating it here lets a reader pass a frame on without waiting for the next.
 */

#include <string.h>

#include "libavutil/crc.h"
#include "libavutil/intreadwrite.h"
#include "libavutil/mem.h"

#include "internal.h"
#include "segdepth.h"

#define SIZES_SIZE  6
#define CRC_SIZE    4
#define MAX_PAYLOAD (1 << 30)

static uint32_t crc_of(const uint8_t *bytes, int size)
{
    return av_crc(av_crc_get_table(AV_CRC_32_IEEE), UINT32_MAX, bytes, size);
}

int ff_segdepth_ts_wrap(const AVStream *st, const AVPacket *pkt, uint8_t **payload)
{
    const AVCodecParameters *par = st->codecpar;
    int header_size              = pkt->flags & AV_PKT_FLAG_KEY ? par->extradata_size + CRC_SIZE : 0;
    int start                    = SIZES_SIZE + header_size;

    if (!par->extradata_size || header_size > UINT16_MAX || pkt->size > MAX_PAYLOAD - start)
        return AVERROR(EINVAL);
    if (!(*payload = av_malloc(start + pkt->size)))
        return AVERROR(ENOMEM);

    AV_WB32(*payload, start + pkt->size);
    AV_WB16(*payload + 4, header_size);
    if (header_size) {
        memcpy(*payload + SIZES_SIZE, par->extradata, par->extradata_size);
        /* av_crc() gives its result with the bytes swapped. */
        AV_WL32(*payload + start - CRC_SIZE, crc_of(par->extradata, par->extradata_size));
    }
    memcpy(*payload + start, pkt->data, pkt->size);
    return start + pkt->size;
}

/* Until there is a header, nothing can be decoded. */
static int adopt_header(AVStream *st, const uint8_t *header, int size)
{
    int ret;

    if (size <= CRC_SIZE || crc_of(header, size))
        return AVERROR_INVALIDDATA;
    if ((ret = ff_alloc_extradata(st->codecpar, size - CRC_SIZE)) < 0)
        return ret;
    memcpy(st->codecpar->extradata, header, size - CRC_SIZE);
    ffstream(st)->need_context_update = 1;
    return 0;
}

int ff_segdepth_ts_gather(AVStream *st, AVBufferRef **buffer, int *size, const uint8_t *bytes, int count)
{
    size_t needed = (size_t)*size + count + AV_INPUT_BUFFER_PADDING_SIZE;
    uint32_t total;
    int start, ret;

    /* Memory follows the bytes that arrive, not the size that they claim. */
    if ((!*buffer || (*buffer)->size < needed) && (ret = av_buffer_realloc(buffer, needed + needed / 2)) < 0)
        return ret;
    memcpy((*buffer)->data + *size, bytes, count);
    *size += count;
    if (*size < SIZES_SIZE)
        return 0;

    total = AV_RB32((*buffer)->data);
    start = SIZES_SIZE + AV_RB16((*buffer)->data + 4);
    if (total > MAX_PAYLOAD || total <= start)
        return AVERROR_INVALIDDATA;
    if (!st->codecpar->extradata_size && *size >= start &&
        (ret = adopt_header(st, (*buffer)->data + SIZES_SIZE, start - SIZES_SIZE)) < 0)
        return ret;

    *size = FFMIN(*size, total);
    return *size == total;
}

void ff_segdepth_ts_unwrap(AVPacket *pkt)
{
    int start = pkt->size < SIZES_SIZE ? INT_MAX : SIZES_SIZE + AV_RB16(pkt->data + 4);

    if (pkt->size <= start || pkt->size != AV_RB32(pkt->data))
        pkt->flags |= AV_PKT_FLAG_CORRUPT;
    if (pkt->size <= start)
        return;

    if (start > SIZES_SIZE)
        pkt->flags |= AV_PKT_FLAG_KEY;
    pkt->data += start;
    pkt->size -= start;
}

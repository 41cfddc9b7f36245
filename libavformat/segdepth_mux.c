/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Muxing segdepth: which containers hold it, and where it may be cut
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

#include "libavutil/avstring.h"

#include "internal.h"
#include "segdepth.h"

#define ROUNDING 1000 ///< microseconds by which a depth key frame may be earlier than the colour's that it follows

int ff_segdepth_check_muxer(AVFormatContext *s, const AVStream *st)
{
    static const char containers[] = "matroska,mp4,mov,ismv,nut,avi,asf,asf_stream,mpegts,rtp_mpegts";
    static const char forwarders[] = "segment,stream_segment,hls,dash,tee,fifo";
    static const char checkers[]   = "null,crc,md5,hash,framecrc,framemd5,framehash,streamhash,mkvtimestamp_v2,ffmetadata";
    static const char dumpers[]    = "data,rawvideo,image2,image2pipe";
    const char *name               = s->oformat->name;

    if (st->codecpar->codec_id != AV_CODEC_ID_SEGDEPTH || av_match_list(name, containers, ',') ||
        av_match_list(name, forwarders, ',') || av_match_list(name, checkers, ','))
        return 0;

    if (av_match_list(name, dumpers, ',')) {
        av_log(s, AV_LOG_WARNING, "This writes bare segdepth packets, which FFmpeg cannot read back. "
                                  "For a depth file, use Matroska, MP4, MOV, NUT or MPEG-TS.\n");
        return 0;
    }
    av_log(s, AV_LOG_ERROR, "The %s format cannot hold segdepth. Use Matroska, MP4, MOV, NUT or MPEG-TS; "
                            "for RTP, -f rtp_mpegts.\n",
           name);
    return AVERROR(EINVAL);
}

static int is_depth(const AVFormatContext *s, const AVPacket *pkt)
{
    return s->streams[pkt->stream_index]->codecpar->codec_id == AV_CODEC_ID_SEGDEPTH;
}

static int64_t time_of(const AVFormatContext *s, const AVPacket *pkt)
{
    return av_rescale_q(pkt->pts, s->streams[pkt->stream_index]->time_base, AV_TIME_BASE_Q);
}

/* The link that leads to a stream's first packet in the interleaving queue, or to NULL. */
static PacketListEntry **first_queued(AVFormatContext *s, int index, PacketListEntry **previous)
{
    PacketListEntry **link = &ffformatcontext(s)->packet_buffer.head;

    for (*previous = NULL; *link && (*link)->pkt.stream_index != index; link = &(*link)->next)
        *previous = *link;
    return link;
}

static int belongs_before(const AVFormatContext *s, const AVPacket *depth, const AVPacket *colour_key)
{
    int64_t lead = av_sat_sub64(time_of(s, colour_key), time_of(s, depth));

    if (!(depth->flags & AV_PKT_FLAG_KEY))
        return lead > 0;
    /* Of two key frames at one time, the cut is made at that of the first stream. */
    return lead > ROUNDING || (lead >= -ROUNDING && depth->stream_index < colour_key->stream_index);
}

/* Packets are queued by decoding time. With B-frames a colour key frame is decoded a few frames before it is shown, so
 * the depth frames between would begin the next piece, without the key frame that they need. */
void ff_segdepth_order_for_cuts(AVFormatContext *s)
{
    PacketList *queue   = &ffformatcontext(s)->packet_buffer;
    const AVPacket *key = &queue->head->pkt;

    if (!(key->flags & AV_PKT_FLAG_KEY) || key->pts == AV_NOPTS_VALUE || is_depth(s, key) ||
        s->streams[key->stream_index]->codecpar->codec_type != AVMEDIA_TYPE_VIDEO ||
        !av_match_list(s->oformat->name, "segment,stream_segment,hls", ','))
        return;

    for (int i = 0; i < s->nb_streams; i++) {
        PacketListEntry *previous, **link = first_queued(s, i, &previous), *entry = *link;

        if (entry && is_depth(s, &entry->pkt) && belongs_before(s, &entry->pkt, key)) {
            if (queue->tail == entry)
                queue->tail = previous;
            *link       = entry->next;
            entry->next = queue->head;
            queue->head = entry;
            return;
        }
    }
}

void ff_segdepth_check_cut(AVFormatContext *s, const AVPacket *pkt)
{
    for (int i = 0; i < s->nb_streams; i++) {
        PacketListEntry *previous, *entry = *first_queued(s, i, &previous);
        const AVPacket *next = i == pkt->stream_index ? pkt : entry ? &entry->pkt
                                                                    : NULL;

        if (next && is_depth(s, next) && !(next->flags & AV_PKT_FLAG_KEY))
            av_log(s, AV_LOG_WARNING, "The depth has no key frame at the cut at %.3f s, so the new segment's first "
                                      "depth frames cannot be decoded without the segment before. Give all streams "
                                      "key frames at the cuts, with -force_key_frames or segdepthguide=follow_keys=1.\n",
                   (double)time_of(s, pkt) / AV_TIME_BASE);
    }
}

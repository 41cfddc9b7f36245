# SPDX-License-Identifier: LGPL-2.1-or-later
"""The calls from libavformat into libavformat/segdepth_*.c: refusal, cuts into segments, and MPEG-TS."""
from pathlib import Path

from . import Edit, before

MUX, SEGMENT = "libavformat/mux.c", "libavformat/segment.c"
TS_READER, TS_WRITER = "libavformat/mpegts.c", "libavformat/mpegtsenc.c"
PRIVATE_STREAM = ("    case AV_CODEC_ID_SEGDEPTH: /* {} */\n"
                  "        stream_type = STREAM_TYPE_PRIVATE_DATA;\n"
                  "        break;\n")


def cuts() -> list[Edit]:
    return [
        Edit(MUX, r"\n    if \(stream_count && flush\) \{\n", "        ff_segdepth_order_for_cuts(s);\n"),
        before(SEGMENT, "        seg->cut_pending = 0;", "        ff_segdepth_check_cut(s, pkt);\n"),
        # HLS cuts at a key frame of any video stream, but the colour's frames need the colour's.
        before("libavformat/hlsenc.c", "    can_split = can_split && (pkt->pts - vs->end_pts > 0);",
               "    if (st->codecpar->codec_id == AV_CODEC_ID_SEGDEPTH && !is_ref_pkt)\n"
               "        can_split = 0;\n"),
    ]


def transport_stream() -> list[Edit]:
    return [
        *(Edit(TS_WRITER, rf"(?s)\nstatic int get_{system}_stream_type\(.*?\n(?=    default:)",
               PRIVATE_STREAM.format(system)) for system in ("dvb", "m2ts")),
        Edit(TS_WRITER, r"\n(?=            if \(stream_type == STREAM_TYPE_VIDEO_DIRAC\) \{)",
             "            if (codec_id == AV_CODEC_ID_SEGDEPTH)\n"
             "                put_registration_descriptor(&q, FF_SEGDEPTH_TS_TAG);\n"),
        before(TS_WRITER, "    if (ts_st->payload_size && (ts_st->payload_size + size > ts->pes_payload_size",
               "    if (st->codecpar->codec_id == AV_CODEC_ID_SEGDEPTH) {\n"
               "        if ((size = ff_segdepth_ts_wrap(st, pkt, &data)) < 0)\n"
               "            return size;\n"
               "        buf = data;\n"
               "    }\n\n"),
        # The reader needs about a dozen packets to recognise the format, and a depth picture may take only one.
        Edit(TS_WRITER, r"\nstatic int mpegts_write_end\(.*\n\{\n    if \(s->pb\)\n.*\n",
             "    for (int i = 0; i < s->nb_streams && s->pb; i++)\n"
             "        while (s->streams[i]->codecpar->codec_id == AV_CODEC_ID_SEGDEPTH &&\n"
             "               ((MpegTSWrite *)s->priv_data)->total_size < 13 * TS_PACKET_SIZE)\n"
             "            mpegts_insert_null_packet(s);\n"),
        # HLS reads its segments through a demuxer of its own, whose streams get their header only with a key packet.
        Edit("libavformat/hls.c", r"if \(ist->codecpar->codec_id != st->codecpar->codec_id",
             " ||\n            (st->codecpar->codec_id == AV_CODEC_ID_SEGDEPTH && !st->codecpar->extradata_size)"),
        Edit(TS_READER, r" REGD_types\[\] = \{\n",
             "    { FF_SEGDEPTH_TS_TAG,        AVMEDIA_TYPE_VIDEO, AV_CODEC_ID_SEGDEPTH },\n"),
        Edit(TS_READER, r"\n    pkt->flags = pes->flags;\n",
             "    if (pes->st->codecpar->codec_id == AV_CODEC_ID_SEGDEPTH)\n"
             "        ff_segdepth_ts_unwrap(pkt);\n"),
        Edit(TS_READER, r"\n        case MPEGTS_PAYLOAD:\n",
             "            if (pes->st && pes->st->codecpar->codec_id == AV_CODEC_ID_SEGDEPTH) {\n"
             "                ret = ff_segdepth_ts_gather(pes->st, &pes->buffer, &pes->data_index, p, buf_size);\n"
             "                if (ret > 0 && !ts->stop_parse) {\n"
             "                    ts->stop_parse = 1;\n"
             "                    pes->state     = MPEGTS_SKIP;\n"
             "                    return new_pes_packet(pes, ts->pkt);\n"
             "                }\n"
             "                if (ret < 0)\n"
             "                    pes->state = MPEGTS_SKIP;\n"
             "                return ret == AVERROR_INVALIDDATA ? 0 : FFMIN(ret, 0);\n"
             "            }\n"),
    ]


def edits(_tree: Path) -> list[Edit]:
    return [
        before("libavformat/Makefile", "OBJS-$(CONFIG_SEGMENT_MUXER)",
               "include $(SRC_PATH)/libavformat/segdepth.mak\n"),
        *(Edit(file, r'\n#include "avformat.h"\n', '#include "segdepth.h"\n')
          for file in (MUX, SEGMENT, TS_READER, TS_WRITER)),
        before(MUX, "        desc = avcodec_descriptor_get(par->codec_id);",
               "        if ((ret = ff_segdepth_check_muxer(s, st)) < 0)\n"
               "            goto fail;\n\n"),
        *cuts(),
        *transport_stream(),
    ]

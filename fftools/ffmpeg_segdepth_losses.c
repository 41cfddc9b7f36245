/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Depth frames that never arrive: a message and a failing exit status for each way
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

#include <string.h>

#include "libavutil/opt.h"
#include "libavutil/parseutils.h"

#include "ffmpeg.h"

#define DEFAULT_ERROR_RATE (2.0F / 3) ///< of -max_error_rate
#define LONGEST_GAP        10000      ///< how far beyond the end of a numbered sequence files are looked for

static int is_segdepth(const AVStream *st)
{
    return st->codecpar->codec_id == AV_CODEC_ID_SEGDEPTH;
}

static int is_matroska(const AVFormatContext *ic)
{
    return !strncmp(ic->iformat->name, "matroska", strlen("matroska"));
}

static int64_t key_before(AVStream *st, int64_t timestamp)
{
    const AVIndexEntry *key = avformat_index_get_entry_from_timestamp(
        st, av_rescale_q(timestamp, AV_TIME_BASE_Q, st->time_base), AVSEEK_FLAG_BACKWARD);

    return key ? av_rescale_q(key->timestamp, st->time_base, AV_TIME_BASE_Q) : timestamp;
}

/* Matroska seeks by one stream's key frames alone, which would lose the depth up to its own next one. */
int segdepth_seek_to_key(AVFormatContext *ic, int64_t timestamp)
{
    int64_t reached, needed;

    if (!is_matroska(ic) || !ic->nb_streams)
        return 0;

    needed = reached = key_before(ic->streams[av_find_default_stream_index(ic)], timestamp);
    for (unsigned i = 0; i < ic->nb_streams; i++)
        if (is_segdepth(ic->streams[i]))
            needed = FFMIN(needed, key_before(ic->streams[i], timestamp));
    return needed < reached ? avformat_seek_file(ic, -1, INT64_MIN, needed, needed, 0) : 0;
}

/* A stream that was entered on purpose, or that can be joined anywhere, need not begin with a key frame. */
static int may_start_anywhere(const InputFile *file)
{
    return file->start_time != AV_NOPTS_VALUE || file->ctx->iformat->flags & (AVFMT_TS_DISCONT | AVFMT_NOFILE);
}

static int precedes_seek_point(const InputStream *ist, const AVPacket *pkt)
{
    const InputFile *file = ist->file;

    return file->start_time != AV_NOPTS_VALUE && pkt->pts != AV_NOPTS_VALUE &&
           av_compare_ts(pkt->pts, ist->st->time_base,
                         av_sat_add64(file->start_time, FFMAX(file->ctx->start_time, 0)), AV_TIME_BASE_Q) < 0;
}

static int report_headless(InputStream *ist)
{
    int is_loss = !may_start_anywhere(ist->file);

    av_log(ist, is_loss ? AV_LOG_ERROR : AV_LOG_WARNING,
           "%" PRId64 " depth frames come before the first key frame that was read, and cannot be decoded. %s\n",
           ist->segdepth.nb_headless,
           is_loss ? "Their key frame was lost or cut off." : "Start earlier to get them.");
    return is_loss;
}

int segdepth_watch_packet(InputStream *ist, const AVPacket *pkt)
{
    SegdepthInput *s = &ist->segdepth;

    if (!is_segdepth(ist->st))
        return 0;

    if (!s->nb_packets++ || pkt->pts > s->last_pts) {
        s->last_pts      = pkt->pts;
        s->last_duration = pkt->duration;
    }
    if (s->seen_key)
        return 0;

    s->seen_key = pkt->flags & AV_PKT_FLAG_KEY;
    if (!s->seen_key)
        s->nb_headless += !precedes_seek_point(ist, pkt);
    else if (s->nb_headless && report_headless(ist) && exit_on_error)
        return AVERROR_INVALIDDATA;
    return 0;
}

/* Matroska's reader takes a truncated file for a complete one, but the header tells where each stream should end. */
static int report_early_end(InputStream *ist)
{
    const AVDictionaryEntry *tag = av_dict_get(ist->st->metadata, "DURATION", NULL, 0);
    const SegdepthInput *s       = &ist->segdepth;
    double tick                  = av_q2d(ist->st->time_base);
    double interval              = (double)s->last_duration * tick;
    double end                   = (double)s->last_pts * tick + interval;
    int64_t stated;

    if (!is_matroska(ist->file->ctx) || !s->nb_packets || interval <= 0 ||
        !tag || av_parse_time(&stated, tag->value, 1) < 0 ||
        (double)stated / AV_TIME_BASE - end < interval / 2 + tick)
        return 0;

    av_log(ist, AV_LOG_ERROR, "The depth ends at %.3f s, but should go on to %.3f s: the file is truncated or damaged.\n",
           end, (double)stated / AV_TIME_BASE);
    return 1;
}

/* MP4's reader does the same if the cut falls between two packets, but its index tells where the last should be. */
static int report_lost_tail(InputStream *ist)
{
    const AVIndexEntry *last = avformat_index_get_entry(ist->st, avformat_index_get_entries_count(ist->st) - 1);
    int64_t size             = ist->file->ctx->pb ? avio_size(ist->file->ctx->pb) : 0;

    if (!last || size <= 0 || last->pos < size)
        return 0;
    av_log(ist, AV_LOG_ERROR, "The index lists depth frames beyond the end of the file, which is truncated.\n");
    return 1;
}

/* The first number from `first` to `last` whose file exists, or does not; else last + 1. */
static int64_t find_number(const char *pattern, int64_t first, int64_t last, int exists)
{
    char name[4096];
    int64_t number = first;

    while (number <= last && exists != (number <= INT_MAX &&
                                        av_get_frame_filename(name, sizeof(name), pattern, (int)number) >= 0 &&
                                        avio_check(name, AVIO_FLAG_READ) > 0))
        number++;
    return number;
}

static int report_folder_gap(InputStream *ist)
{
    AVFormatContext *ic  = ist->file->ctx;
    const char *protocol = avio_find_protocol_name(ic->url);
    int64_t start, first, gap, next;

    if (strcmp(ic->iformat->name, "image2") != 0 || !av_filename_number_test(ic->url) ||
        !protocol || strcmp(protocol, "file") != 0 || av_opt_get_int(ic->priv_data, "start_number", 0, &start) < 0)
        return 0;

    first = find_number(ic->url, start, start + LONGEST_GAP, 1);
    gap   = find_number(ic->url, first, INT_MAX, 0);
    next  = find_number(ic->url, gap, gap + LONGEST_GAP, 1);
    if (next > gap + LONGEST_GAP)
        return 0;

    av_log(ist, AV_LOG_ERROR, "Number %" PRId64 " of %s is missing, so the files from number %" PRId64 " on were not "
                              "read. To take them all, use -pattern_type glob with a name like 'depth/*.png'.\n",
           gap, ic->url, next);
    return 1;
}

/* A sender that stops is no loss. */
static int is_live(const AVFormatContext *ic)
{
    return ic->pb ? !ic->pb->seekable : strcmp(ic->iformat->name, "image2") != 0;
}

static int report_input(InputStream *ist)
{
    const SegdepthInput *s = &ist->segdepth;
    int status             = ist->file->segdepth_status;
    int is_depth = s->nb_packets > 0, wants_all = !ist->nb_filters, lost = 0;

    for (int i = 0; i < ist->nb_filters; i++) {
        const FilterGraph *fg = ist->filters[i]->graph;

        for (int j = 0; j < fg->nb_outputs && !ist->filters[i]->segdepth.is_colour; j++) {
            is_depth |= fg->outputs[j]->segdepth.is_encoded;
            wants_all |= !fg->outputs[j]->segdepth.is_limited;
        }
    }
    if (!is_depth || ist->par->codec_type != AVMEDIA_TYPE_VIDEO)
        return 0;

    if (s->nb_headless)
        lost |= s->seen_key ? !may_start_anywhere(ist->file) : report_headless(ist);
    if (ist->decoder && ist->decoder->decode_errors && ist->user_set_discard < AVDISCARD_NONINTRA) {
        av_log(ist, AV_LOG_ERROR, "At least %" PRIu64 " depth frames could not be decoded, and are missing from the output.\n",
               ist->decoder->decode_errors);
        lost = 1;
    }

    /* The demuxer reads ahead, so it may have met an end that a shorter output never needed. */
    if (!status || !wants_all)
        return lost;
    if (status != AVERROR_EOF && !is_live(ist->file->ctx)) {
        av_log(ist, AV_LOG_ERROR, "The depth could not be read to its end.\n");
        lost = 1;
    }
    lost |= report_folder_gap(ist);
    return lost || report_early_end(ist) || report_lost_tail(ist);
}

int segdepth_report_losses(void)
{
    int lost = 0;

    for (InputStream *ist = ist_iter(NULL); ist; ist = ist_iter(ist))
        lost |= report_input(ist);

    for (OutputStream *ost = ost_iter(NULL); ost; ost = ost_iter(ost)) {
        if (ost->filter && ost->filter->segdepth.nb_corrupt) {
            av_log(ost, AV_LOG_ERROR, "%" PRId64 " depth frames were written that their decoder marked as corrupt.\n",
                   ost->filter->segdepth.nb_corrupt);
            lost = 1;
        }
    }

    /* With a rate of the user's own, ffmpeg's usual check has decided already. */
    if (!lost || max_error_rate != DEFAULT_ERROR_RATE)
        return 0;
    av_log(NULL, AV_LOG_ERROR, "The output lacks depth frames, or has damaged ones. To accept that, add -max_error_rate 1.\n");
    return FFMPEG_ERROR_RATE_EXCEEDED;
}

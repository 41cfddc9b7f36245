/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Depth on its way to an encoder: no frame doubled, dropped or blended in silence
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

#include "libavutil/avstring.h"
#include "libavutil/opt.h"
#include "libavutil/pixdesc.h"
#include "libswscale/swscale.h"

#include "ffmpeg.h"
#include "ffmpeg_mux.h"

int segdepth_adapt_options(void *log_ctx, const AVCodec *encoder, AVDictionary **options)
{
    /* Their values are names that only the colour's encoder knows, so applying them would fail. */
    static const char *const foreign[] = { "profile", "level" };
    const AVDictionaryEntry *invalid;
    int ret = 0;

    if (encoder->id != AV_CODEC_ID_SEGDEPTH)
        return 0;

    for (size_t i = 0; i < FF_ARRAY_ELEMS(foreign) && ret >= 0; i++) {
        if (av_dict_get(*options, foreign[i], NULL, 0)) {
            av_log(log_ctx, AV_LOG_WARNING, "-%s has no effect on segdepth. If it is meant for the colour, "
                                            "give it that stream's number.\n",
                   foreign[i]);
            ret = av_dict_set(options, foreign[i], NULL, 0);
        }
    }

    /* Programs set `invalid` as an integer, so a list or a float needs another option. */
    invalid = av_dict_get(*options, "invalid", NULL, AV_DICT_MATCH_CASE);
    if (ret >= 0 && invalid && !av_match_name(invalid->value, "auto,none") &&
        (ret = av_dict_set(options, "invalid_values", invalid->value, 0)) >= 0)
        ret = av_dict_set(options, "invalid", NULL, 0);
    return ret;
}

static int rate_is_free(OutputStream *ost, const OptionsContext *o, AVFormatContext *oc)
{
    const char *rate = NULL, *mode = "auto";

#ifdef FFMPEG_OPT_VSYNC
    if (video_sync_method != VSYNC_AUTO)
        return 0;
#endif
    opt_match_per_stream_str(ost, &o->frame_rates, oc, ost->st, &rate);
    opt_match_per_stream_str(ost, &o->max_frame_rates, oc, ost->st, &rate);
    opt_match_per_stream_str(ost, &o->fps_mode, oc, ost->st, &mode);
    return !rate && !strcmp(mode, "auto");
}

void segdepth_init_output(OutputStream *ost, const OptionsContext *o, AVFormatContext *oc)
{
    const AVCodecContext *encoder = SEGDEPTH_ENC_CTX(ost);
    int is_encoded                = encoder->codec_id == AV_CODEC_ID_SEGDEPTH;
    int64_t qp                    = -1;

    if (is_encoded)
        av_opt_get_int(encoder->priv_data, "qp", 0, &qp);
    ost->filter->segdepth = (SegdepthOutput){
        .is_encoded      = is_encoded,
        .is_lossy        = is_encoded && (qp >= 0 || encoder->bit_rate),
        .any_format      = is_encoded && encoder->pix_fmt == AV_PIX_FMT_NONE,
        .free_rate       = rate_is_free(ost, o, oc),
        .holds_any_times = strcmp(oc->oformat->name, "avi") != 0,
        .is_limited      = ms_from_ost(ost)->max_frames != INT64_MAX || ost->file->recording_time != INT64_MAX,
        .last_pts        = AV_NOPTS_VALUE,
    };
}

static int is_float(const AVFilterLink *link)
{
    return !!(av_pix_fmt_desc_get(link->format)->flags & AV_PIX_FMT_FLAG_FLOAT);
}

/* Which option says so, and where it is kept, depends on FFmpeg's version. */
static int takes_nearest_sample(AVFilterContext *scale)
{
    uint8_t *text = NULL;
    int64_t flags = 0;
    int named     = av_opt_get(scale->priv, "flags", 0, &text) >= 0 && strstr((char *)text, "neighbor");

    av_free(text);
    return named || (av_opt_get_int(scale, "sws_flags", AV_OPT_SEARCH_CHILDREN, &flags) >= 0 && flags & SWS_POINT);
}

/* The input of a scale filter, at or before this one, that makes up depth values. */
static const AVFilterLink *find_blending(AVFilterContext *filter) // NOLINT(misc-no-recursion): graphs have no cycles
{
    const AVFilterLink *found = NULL;

    if (!strcmp(filter->filter->name, "scale")) {
        const AVFilterLink *in = filter->inputs[0], *out = filter->outputs[0];

        if ((in->w != out->w || in->h != out->h) && (is_float(in) || !takes_nearest_sample(filter)))
            return in;
    }
    for (int i = 0; i < filter->nb_inputs && !found; i++)
        if (!segdepth_is_colour_pad(filter, i))
            found = find_blending(filter->inputs[i]->src);
    return found;
}

void segdepth_check_graph(OutputFilter *ofilter, AVFilterContext *sink)
{
    SegdepthOutput *s = &ofilter->segdepth;
    const AVFilterLink *blended;

    if (++s->nb_configurations == 2 && s->is_depth && ofilter->graph->nb_inputs > 1)
        av_log(ofilter, AV_LOG_WARNING, "An input changed its size or format, so the filter graph was rebuilt, and "
                                        "any depth frames that waited in it are lost. Put -reinit_filter 0 before "
                                        "that -i.\n");

    if (s->nb_configurations == 1 && s->is_lossy)
        segdepth_check_colour_codecs(ofilter);
    if (s->nb_configurations > 1 || !s->is_encoded || !(blended = find_blending(sink)))
        return;
    if (is_float(blended))
        av_log(ofilter, AV_LOG_WARNING, "Scaling clips float depth to 0..1 and blends holes and edges into it. "
                                        "Make it integer with depthconvert, then use scale=W:H:flags=neighbor.\n");
    else
        av_log(ofilter, AV_LOG_WARNING, "Scaling blends holes and edges into depth values that were never measured. "
                                        "Use scale=W:H:flags=neighbor, or add -sws_flags neighbor to -s.\n");
}

void segdepth_choose_timing(OutputFilter *ofilter, const AVFrame *frame,
                            enum VideoSyncMethod *method, AVRational *time_base)
{
    SegdepthOutput *s = &ofilter->segdepth;

    /* A picture of labels has the decoder's tags, but no header. */
    s->is_depth = s->is_encoded || av_frame_get_side_data(frame, AV_FRAME_DATA_SEGDEPTH_INFO) ||
                  av_dict_get(frame->metadata, "segdepth.method", NULL, 0);
    if (!s->is_depth || !s->free_rate)
        return;

    s->keeps_frames = 1;
    s->would_fill   = !s->is_encoded && (*method == VSYNC_CFR || *method == VSYNC_VSCFR);
    *method         = VSYNC_PASSTHROUGH;

    /* Other encoders may need the frame rate as their time base. MP4 cannot count long in nanoseconds. */
    if (s->is_encoded && s->holds_any_times && !time_base->num)
        *time_base = av_cmp_q(frame->time_base, AV_TIME_BASE_Q) < 0 ? AV_TIME_BASE_Q : frame->time_base;
}

static void place_frame(OutputFilter *ofilter, const AVFrame *frame, int64_t *pts)
{
    SegdepthOutput *s = &ofilter->segdepth;
    double time       = (double)*pts * av_q2d(frame->time_base);

    if (s->last_pts != AV_NOPTS_VALUE && *pts <= s->last_pts) {
        av_log_once(ofilter, AV_LOG_WARNING, AV_LOG_VERBOSE, &s->warned_moved,
                    "At %.3f s a depth frame is no later than the one before. All are kept, and such frames are "
                    "moved on. %s\n",
                    time, s->is_encoded ? "-fps_mode passthrough leaves their times alone." : "-enc_time_base filter keeps the times exactly.");
        *pts = av_sat_add64(s->last_pts, 1);
    } else if (s->last_pts != AV_NOPTS_VALUE && s->would_fill && *pts - 1 > s->last_pts) {
        av_log_once(ofilter, AV_LOG_WARNING, AV_LOG_VERBOSE, &s->warned_gap,
                    "Before %.3f s the depth has a gap in time. It is not filled with copies of other frames, "
                    "unless you ask with -fps_mode cfr.\n",
                    time);
    }
    s->last_pts = *pts;
}

void segdepth_check_frame(OutputFilter *ofilter, const AVFrame *frame, int64_t *pts, int64_t nb_copies)
{
    SegdepthOutput *s = &ofilter->segdepth;

    if (!s->is_depth)
        return;

    if (frame->decode_error_flags || frame->flags & AV_FRAME_FLAG_CORRUPT)
        s->nb_corrupt++;
    /* segdepth's encoder says this itself. */
    if (!s->is_encoded && av_frame_get_side_data(frame, AV_FRAME_DATA_SEGDEPTH_LAYER))
        av_log_once(ofilter, AV_LOG_WARNING, AV_LOG_DEBUG, &s->warned_base,
                    "This is only the base picture of a guided stream, which segdepthrecon finishes with the "
                    "colour. If the base picture is what you want, put -base_only 1 before its -i.\n");

    if (s->keeps_frames)
        place_frame(ofilter, frame, pts);
    else if (s->is_encoded && nb_copies != 1)
        av_log_once(ofilter, AV_LOG_WARNING, AV_LOG_DEBUG, &s->warned_rate,
                    "Depth frames are dropped or doubled to meet -r or -fps_mode. To keep each once, leave "
                    "those out; a folder's rate is set by -framerate before its -i.\n");
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Pairing of depth and colour frames by time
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

#include "libavutil/common.h"
#include "libavutil/mathematics.h"

#include "segdepth_pairing.h"

#define SAME_INSTANT     (FF_SEGDEPTH_ROUNDING / 2)
#define DEFAULT_INTERVAL (AV_TIME_BASE / 25)
#define MAX_TIME         (INT64_C(1) << 60) ///< keeps sums and differences of times in range

static int64_t microseconds(int64_t ts, AVRational time_base)
{
    return av_clip64(av_rescale_q(ts, time_base, AV_TIME_BASE_Q), -MAX_TIME, MAX_TIME);
}

static int64_t milliseconds(int64_t time)
{
    return av_rescale(time, 1, 1000);
}

static int64_t nominal_interval(AVFilterLink *link, const AVFrame *frame)
{
    AVRational rate = ff_filter_link(link)->frame_rate;

    if (frame->duration > 0)
        return microseconds(frame->duration, link->time_base);
    return rate.num > 0 && rate.den > 0 ? microseconds(1, av_inv_q(rate)) : DEFAULT_INTERVAL;
}

/* Stated rates mean little for sensors. The median of three gaps ignores a dropout, and most jitter. */
static void note_gap(FFSegdepthInput *in, int64_t gap)
{
    in->interval = av_clip64(gap, FFMIN(in->gaps[0], in->gaps[1]), FFMAX(in->gaps[0], in->gaps[1]));
    in->gaps[1]  = in->gaps[0];
    in->gaps[0]  = gap;
}

/**
 * Move an input's next frame to in->after, unless it repeats the time of the last.
 *
 * @return 1 for a frame, 0 if there is none yet or the input has ended
 */
static int take_frame(FFSegdepthPairing *p, FFSegdepthInput *in, AVFilterLink *link)
{
    AVFrame *frame;
    int64_t time, pts;
    int status, first, key;
    int ret = ff_inlink_consume_frame(link, &frame);

    if (ret <= 0) {
        if (!ret && ff_inlink_acknowledge_status(link, &status, &pts)) {
            in->ended = 1;
            return status == AVERROR_EOF ? 0 : status;
        }
        return ret;
    }

    first = ff_filter_link(link)->frame_count_out == 1;
    if (frame->pts != AV_NOPTS_VALUE)
        time = microseconds(frame->pts, link->time_base);
    else
        time = FFMIN(in->last_time + in->interval, MAX_TIME);

    /* Of pictures with one time, a container may move the later ones by a tick. Only the first can be found again. */
    if (!first && in != p->in && !in->lockstep && time >= in->last_time && time - in->last_time <= SAME_INSTANT) {
        av_frame_free(&frame);
        return 1;
    }

    if (first) {
        in->interval = in->gaps[0] = nominal_interval(link, frame);
        in->gaps[1]                = MAX_TIME;
    } else if (time > in->last_time) {
        note_gap(in, time - in->last_time);
    }

    key              = !!(frame->flags & AV_FRAME_FLAG_KEY);
    in->after        = (FFSegdepthTimedFrame){ frame, time, key && (p->every_key || !in->last_was_key) };
    in->last_was_key = key;
    in->last_time    = time;
    return 1;
}

static void advance(FFSegdepthInput *in)
{
    av_frame_free(&in->before.frame);
    in->passed_key |= in->after.key;
    in->before = in->after;
    in->after  = (FFSegdepthTimedFrame){ 0 };
}

/**
 * Read until the frames on both sides of a time are known.
 *
 * @return 1 when they are, 0 if the input must first deliver more
 */
static int surround(FFSegdepthPairing *p, FFSegdepthInput *in, AVFilterLink *link, int64_t time)
{
    for (;;) {
        int ret;

        if (in->after.frame && !in->lockstep && in->after.time <= time)
            advance(in);
        if (in->after.frame || in->ended ||
            (in->before.frame && !in->lockstep && in->before.time >= time - SAME_INSTANT))
            return 1;

        if ((ret = take_frame(p, in, link)) < 0)
            return ret;
        if (!ret && !in->ended)
            return 0;
    }
}

static void choose(const FFSegdepthPairing *p, FFSegdepthInput *in, int64_t lead_time)
{
    const FFSegdepthTimedFrame *before = &in->before, *after = &in->after, *nearest = before;
    int64_t time         = lead_time + in->offset;
    int64_t max_distance = p->max_distance ? p->max_distance : in->interval - in->interval / 4;

    if (after->frame && (!before->frame || after->time - time < time - before->time))
        nearest = after;

    in->frame      = nearest->frame;
    in->time       = nearest->time;
    in->is_near    = in->frame && FFABS(in->time - time) <= max_distance;
    in->is_outside = !before->frame || (in->ended && !after->frame && before->time < time);

    /* A seek to a key frame loses everything earlier, even the depth frame paired with it. */
    if (after->key && milliseconds(after->time) <= milliseconds(lead_time)) {
        in->passed_key = 1;
        in->after.key  = 0;
    }
    in->reached_key = in->passed_key;
    in->passed_key  = 0;
}

static int out_of_step(AVFilterContext *ctx, const FFSegdepthPairing *p, int index)
{
    av_log(ctx, AV_LOG_ERROR, "Inputs %s and %s do not have their frames at the same times (near %.3f s). "
                              "All views need the same frames; align them with fps, trim or setpts.\n",
           ctx->input_pads[0].name, ctx->input_pads[index].name, p->in[0].last_time / (double)AV_TIME_BASE);
    return AVERROR(EINVAL);
}

static int request(AVFilterContext *ctx, int index)
{
    for (int i = 0; i < ctx->nb_outputs; i++) {
        if (ff_outlink_frame_wanted(ctx->outputs[i])) {
            ff_inlink_request_frame(ctx->inputs[index]);
            return 0;
        }
    }
    return FFERROR_NOT_READY;
}

static void close_inputs(AVFilterContext *ctx, FFSegdepthPairing *p)
{
    for (int i = 0; i < ctx->nb_inputs; i++)
        ff_inlink_set_status(ctx->inputs[i], AVERROR_EOF);
    ff_segdepth_pairing_uninit(p);
}

/* The leading input has ended: nothing that the others still hold is needed. */
static int finish(AVFilterContext *ctx, FFSegdepthPairing *p)
{
    int64_t pts = ff_filter_link(ctx->inputs[0])->current_pts;

    for (int i = 1; i < ctx->nb_inputs; i++) {
        int ret = p->in[i].lockstep ? surround(p, &p->in[i], ctx->inputs[i], 0) : 1;
        if (ret <= 0)
            return ret < 0 ? ret : request(ctx, i);
        if (p->in[i].lockstep && p->in[i].after.frame)
            return out_of_step(ctx, p, i);
    }

    close_inputs(ctx, p);
    for (int i = 0; i < ctx->nb_outputs; i++)
        if (!ff_outlink_get_status(ctx->outputs[i]))
            ff_outlink_set_status(ctx->outputs[i], AVERROR_EOF, pts);
    return 0;
}

int ff_segdepth_pairing_activate(AVFilterContext *ctx, FFSegdepthPairing *p)
{
    FFSegdepthInput *lead = &p->in[0];
    int nb_open           = 0, ret;

    for (int i = 0; i < ctx->nb_outputs; i++)
        nb_open += !ff_outlink_get_status(ctx->outputs[i]);
    if (!nb_open) {
        close_inputs(ctx, p);
        return 0;
    }

    if (!lead->after.frame) {
        if ((ret = take_frame(p, lead, ctx->inputs[0])) < 0)
            return ret;
        if (!ret)
            return lead->ended ? finish(ctx, p) : request(ctx, 0);
        if (p->on_lead && (ret = p->on_lead(ctx, lead->after.frame)) < 0)
            return ret;
    }

    for (int i = 1; i < ctx->nb_inputs; i++) {
        ret = surround(p, &p->in[i], ctx->inputs[i], lead->after.time + p->in[i].offset);
        if (ret <= 0)
            return ret < 0 ? ret : request(ctx, i);
    }

    for (int i = 0; i < ctx->nb_inputs; i++) {
        choose(p, &p->in[i], lead->after.time);
        if (p->in[i].lockstep && !p->in[i].is_near)
            return out_of_step(ctx, p, i);
    }

    ret = p->on_frames(ctx);
    for (int i = 0; i < ctx->nb_inputs; i++)
        if (!i || p->in[i].lockstep)
            av_frame_free(&p->in[i].after.frame);

    /* More frames, or the end, may already be waiting. */
    ff_filter_set_ready(ctx, 100);
    return ret;
}

void ff_segdepth_pairing_config_output(AVFilterLink *outlink)
{
    AVFilterLink *lead = outlink->src->inputs[0];

    outlink->time_base                  = lead->time_base;
    outlink->sample_aspect_ratio        = lead->sample_aspect_ratio;
    ff_filter_link(outlink)->frame_rate = ff_filter_link(lead)->frame_rate;
}

void ff_segdepth_pairing_uninit(FFSegdepthPairing *p)
{
    for (int i = 0; i < FF_ARRAY_ELEMS(p->in); i++) {
        av_frame_free(&p->in[i].before.frame);
        av_frame_free(&p->in[i].after.frame);
    }
}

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

/**
 * @file
 * Input 0 leads: each of its frames is handed on once, with its own time, along
 * with the nearest frame of every other input. Unlike framesync this does not
 * mispair under jitter or mixed time bases, and tells when nothing is near.
 */

#ifndef AVFILTER_SEGDEPTH_PAIRING_H
#define AVFILTER_SEGDEPTH_PAIRING_H

#include "segdepth_common.h"

#define FF_SEGDEPTH_ROUNDING 1000 ///< microseconds by which containers may move two frames apart

typedef struct FFSegdepthTimedFrame {
    AVFrame *frame;
    int64_t time; ///< in microseconds, as are all times here
    int key;      ///< a key frame that no leading frame has reached yet
} FFSegdepthTimedFrame;

typedef struct FFSegdepthInput {
    /* Set by the filter. */
    int lockstep;   ///< needs exactly one frame for each leading frame, near it in time
    int64_t offset; ///< added to the leading frame's time; see on_lead

    /* For on_frames. The pairing keeps the frames. */
    AVFrame *frame; ///< the nearest frame; NULL only if the input has none at all
    int64_t time;
    int64_t interval; ///< the input's recent frame interval
    int is_near;      ///< frame is within max_distance
    int is_outside;   ///< the time sought lies before the input's first frame or after its last
    int reached_key;  ///< this leading frame is the first at or after a key frame

    /* Private. */
    FFSegdepthTimedFrame before, after;
    int64_t last_time, gaps[2];
    int last_was_key, passed_key, ended;
} FFSegdepthInput;

typedef struct FFSegdepthPairing {
    /**
     * Optional: called when a leading frame arrives, to set the inputs' offsets.
     */
    int (*on_lead)(AVFilterContext *ctx, const AVFrame *lead);
    /**
     * Called once for each leading frame, which is in[0].frame, to send the output.
     */
    int (*on_frames)(AVFilterContext *ctx);

    int64_t max_distance; ///< 0 for three quarters of each input's frame interval
    int every_key;        ///< also report key frames that directly follow a key frame

    FFSegdepthInput in[2 * SEGDEPTH_MAX_VIEWS];
} FFSegdepthPairing;

/**
 * Give an output the time base, frame rate and aspect ratio of input 0.
 */
void ff_segdepth_pairing_config_output(AVFilterLink *outlink);

/**
 * The body of a filter's activate(). The structure starts zeroed.
 */
int ff_segdepth_pairing_activate(AVFilterContext *ctx, FFSegdepthPairing *p);

void ff_segdepth_pairing_uninit(FFSegdepthPairing *p);

#endif /* AVFILTER_SEGDEPTH_PAIRING_H */

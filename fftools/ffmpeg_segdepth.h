/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the ffmpeg program does differently for segdepth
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
 * Depth is a measurement, so a frame that is doubled, dropped or blended is a wrong result rather than a blemish.
 * configure-patch/edits/program.py adds the calls of these functions. Only ffmpeg.h includes this file.
 */

#ifndef FFTOOLS_FFMPEG_SEGDEPTH_H
#define FFTOOLS_FFMPEG_SEGDEPTH_H

struct InputFilter;
struct InputStream;
struct OutputFilter;
struct OutputStream;

#if LIBAVCODEC_VERSION_MAJOR < 62
#define SEGDEPTH_ENC_CTX(ost) ((ost)->enc_ctx)
#else
#define SEGDEPTH_ENC_CTX(ost) ((ost)->enc ? (ost)->enc->enc_ctx : NULL)
#endif

/**
 * Part of an InputStream.
 */
typedef struct SegdepthInput {
    int wants_base;    ///< a decoder option asks for the base picture
    int portable_idct; ///< the decoder's options make it give the same pixels on every processor

    /* Written by the demuxer's thread, and read when that has ended. */
    int64_t nb_packets;
    int64_t nb_headless; ///< wanted packets that came before the first key packet
    int seen_key;
    int64_t last_pts, last_duration;
} SegdepthInput;

/**
 * Part of an InputFilter.
 */
typedef struct SegdepthPad {
    int is_colour; ///< leads to a colour input of one of segdepth's filters
    int guides;    ///< and that filter is segdepthguide
    int takes_any_size, takes_any_format;
} SegdepthPad;

/**
 * Part of an OutputFilter. The graph's thread owns it while it runs.
 */
typedef struct SegdepthOutput {
    int is_encoded;      ///< the encoder is segdepth
    int is_lossy;        ///< and has a -qp or a bit rate, without which it does not use the colour
    int any_format;      ///< and the user gave no -pix_fmt
    int free_rate;       ///< the user said nothing of frame rates
    int holds_any_times; ///< the container does not need a fixed frame rate
    int is_limited;      ///< -frames or -t may end the output before its input

    int is_depth;
    int keeps_frames; ///< each frame is given out exactly once
    int would_fill;   ///< where ffmpeg by itself would have filled gaps with copies
    int64_t last_pts;
    int64_t nb_corrupt;
    int nb_configurations;
    int warned_base, warned_gap, warned_moved, warned_rate;
} SegdepthOutput;

/* ffmpeg_segdepth_output.c */

/**
 * Adapt the command line's options before they are applied to an encoder.
 */
int segdepth_adapt_options(void *log_ctx, const AVCodec *encoder, AVDictionary **options);

/**
 * Call once a video stream is bound to its filter graph.
 */
void segdepth_init_output(struct OutputStream *ost, const OptionsContext *o, AVFormatContext *oc);

/**
 * Call each time that a graph has been configured.
 */
void segdepth_check_graph(struct OutputFilter *ofilter, AVFilterContext *sink);

/**
 * Call with the first frame, before the time base is chosen.
 */
void segdepth_choose_timing(struct OutputFilter *ofilter, const AVFrame *frame,
                            enum VideoSyncMethod *method, AVRational *time_base);

/**
 * Call with each frame, once ffmpeg has chosen its time and its number of copies.
 */
void segdepth_check_frame(struct OutputFilter *ofilter, const AVFrame *frame, int64_t *pts, int64_t nb_copies);

/* ffmpeg_segdepth_losses.c */

/**
 * Call after the seek for -ss.
 */
int segdepth_seek_to_key(AVFormatContext *ic, int64_t timestamp);

/**
 * Call with each demuxed packet of a stream in use, before its times are shifted.
 */
int segdepth_watch_packet(struct InputStream *ist, const AVPacket *pkt);

/**
 * Call when all threads have ended.
 * @return FFMPEG_ERROR_RATE_EXCEEDED if depth frames were lost, else 0
 */
int segdepth_report_losses(void);

/* ffmpeg_segdepth_colour.c */

void segdepth_note_decoder_options(struct InputStream *ist, const AVDictionary *options);

/**
 * If ist is guided depth and its file holds the colour, give a simple graph a further input for each view.
 * @return how many, or an error
 */
int segdepth_add_colour_inputs(const struct InputStream *ist, char **graph_desc);

struct InputStream *segdepth_colour_of(const struct InputStream *ist, int view);

/**
 * Call with a graph's new buffer source. If the graph has those further inputs, this adds segdepthrecon.
 * @param last the filter that `in` will be fed from
 * @return 1 if the input is such a colour, which must not be trimmed; else 0, or an error
 */
int segdepth_insert_finisher(struct InputFilter *ifilter, AVFilterContext **last, AVFilterInOut *in);

/**
 * Call before `last` is linked to `in`.
 */
void segdepth_note_pad(struct InputFilter *ifilter, const AVFilterContext *last, const AVFilterInOut *in);

int segdepth_is_colour_pad(const AVFilterContext *filter, int index);

/**
 * Warn if a configured graph guides depth with colour that decodes differently on other processors.
 */
void segdepth_check_colour_codecs(struct OutputFilter *ofilter);

#endif /* FFTOOLS_FFMPEG_SEGDEPTH_H */

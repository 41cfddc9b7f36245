/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Input device that reads a file's finished depth, or a view rendered from it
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
 * A player decodes one video stream, but finishing needs the depth and each view's colour. This device makes them look
 * like one stream. It is the filter graph movie, segdepthrecon and viewsynth, which is built anew for each seek.
 */

#include "libavfilter/avfilter.h"
#include "libavfilter/buffersink.h"
#include "libavformat/demux.h"
#include "libavformat/internal.h"
#include "libavformat/segdepth_streams.h"
#include "libavutil/avstring.h"
#include "libavutil/mem.h"
#include "libavutil/opt.h"

typedef struct SegdepthDeviceContext {
    const AVClass *class;
    char *view;

    AVFormatContext *file;               ///< only for its description: the movie filter opens the file again
    int streams[1 + SEGDEPTH_MAX_VIEWS]; ///< the depth, then the colours
    int nb_colours;
    AVFilterGraph *graph;
    AVFilterContext *sink;
} SegdepthDeviceContext;

/* The end of a chain of filters. Once it has an error, what is appended is ignored. */
typedef struct Chain {
    AVFilterContext *filter;
    int pad;
    int error;
} Chain;

static Chain start(AVFilterGraph *graph, const char *name, const char *options)
{
    Chain chain = { 0 };

    chain.error = avfilter_graph_create_filter(&chain.filter, avfilter_get_by_name(name), name, options, NULL, graph);
    return chain;
}

static Chain output(Chain chain, int pad)
{
    chain.pad = pad;
    return chain;
}

static void feed(Chain from, Chain *to, int pad)
{
    if (to->error >= 0)
        to->error = from.error < 0 ? from.error : avfilter_link(from.filter, from.pad, to->filter, pad);
}

static Chain append(Chain from, const char *name, const char *options)
{
    Chain next = from.error < 0 ? from : start(from.filter->graph, name, options);

    feed(from, &next, 0);
    return next;
}

/* Turns and mirrors a stream as its container says, and as ffmpeg did for the encoder. */
static Chain upright(Chain chain, const AVStream *st)
{
    const AVPacketSideData *sd = av_packet_side_data_get(st->codecpar->coded_side_data,
                                                         st->codecpar->nb_coded_side_data, AV_PKT_DATA_DISPLAYMATRIX);
    const int32_t *matrix;
    int transposed;

    if (!sd || sd->size < 9 * sizeof(*matrix))
        return chain;
    matrix     = (const int32_t *)sd->data;
    transposed = llabs(matrix[1]) > llabs(matrix[0]);

    if (transposed)
        chain = append(chain, "transpose", "cclock_flip");
    if (matrix[transposed ? 3 : 0] < 0)
        chain = append(chain, "hflip", NULL);
    return matrix[transposed ? 1 : 4] < 0 ? append(chain, "vflip", NULL) : chain;
}

static Chain open_movie(AVFormatContext *ctx, double seconds)
{
    SegdepthDeviceContext *s = ctx->priv_data;
    Chain movie              = { avfilter_graph_alloc_filter(s->graph, avfilter_get_by_name("movie"), "movie") };
    char options[64 + 12 * FF_ARRAY_ELEMS(s->streams)];

    snprintf(options, sizeof(options), "seek_point=%f:streams=%d", seconds, s->streams[0]);
    for (int view = 0; view < s->nb_colours; view++)
        av_strlcatf(options, sizeof(options), "+%d", s->streams[1 + view]);

    /* The file's name stays out of the text, where it would need escaping. */
    movie.error = movie.filter ? av_opt_set(movie.filter->priv, "filename", ctx->url, 0) : AVERROR(ENOMEM);
    if (movie.error >= 0)
        movie.error = avfilter_init_str(movie.filter, options);
    return movie;
}

static Chain finish_and_render(SegdepthDeviceContext *s, Chain movie)
{
    const AVStream *depth = s->file->streams[s->streams[0]];
    Chain finisher, renderer = { 0 };
    char options[64];

    snprintf(options, sizeof(options), "views=%d:stack=%d:on_mismatch=base", s->nb_colours, !s->view);
    finisher = append(movie, "segdepthrecon", options);
    if (s->view) {
        char *all = av_asprintf("%s:views=%d", s->view, s->nb_colours);

        renderer = all ? start(s->graph, "viewsynth", all) : (Chain){ .error = AVERROR(ENOMEM) };
        av_free(all);
    }

    for (int view = 0; view < s->nb_colours; view++) {
        Chain colour = upright(output(movie, 1 + view), s->file->streams[s->streams[1 + view]]);

        if (s->view)
            colour = append(colour, "split", NULL);
        feed(colour, &finisher, 1 + view);
        if (s->view) {
            feed(upright(output(finisher, view), depth), &renderer, 2 * view);
            feed(output(colour, 1), &renderer, 2 * view + 1);
        }
    }
    return s->view ? renderer : upright(finisher, depth);
}

static int build_graph(AVFormatContext *ctx, double seconds)
{
    SegdepthDeviceContext *s = ctx->priv_data;
    Chain chain;

    s->sink = NULL;
    avfilter_graph_free(&s->graph);
    if (!(s->graph = avfilter_graph_alloc()))
        return AVERROR(ENOMEM);

    chain = open_movie(ctx, seconds);
    chain = s->nb_colours ? finish_and_render(s, chain) : upright(chain, s->file->streams[s->streams[0]]);
    chain = append(chain, "buffersink", NULL);
    if (chain.error < 0 || (chain.error = avfilter_graph_config(s->graph, ctx)) < 0)
        return chain.error;
    s->sink = chain.filter;
    return 0;
}

static av_cold int choose_streams(AVFormatContext *ctx)
{
    SegdepthDeviceContext *s = ctx->priv_data;
    int depth                = 0, views;

    while (depth < s->file->nb_streams && s->file->streams[depth]->codecpar->codec_id != AV_CODEC_ID_SEGDEPTH)
        depth++;
    if (depth == s->file->nb_streams) {
        av_log(ctx, AV_LOG_ERROR, "%s holds no segdepth stream.\n", ctx->url);
        return AVERROR_STREAM_NOT_FOUND;
    }
    s->streams[0] = depth;

    /* Plain depth needs its colour only for rendering. */
    views = FFMAX(ff_segdepth_guided_views(s->file->streams[depth]), !!s->view);
    if (ff_segdepth_colour_stream(s->file, depth, 0) >= 0) {
        for (s->nb_colours = 0; s->nb_colours < views; s->nb_colours++)
            s->streams[1 + s->nb_colours] = ff_segdepth_colour_stream(s->file, depth, s->nb_colours);
    } else if (s->view) {
        av_log(ctx, AV_LOG_ERROR, "Rendering needs %d colour stream(s) in the same file as the depth.\n", views);
        return AVERROR_STREAM_NOT_FOUND;
    }
    return 0;
}

static av_cold int segdepth_open_file(AVFormatContext *ctx)
{
    SegdepthDeviceContext *s = ctx->priv_data;
    AVRational time_base;
    AVStream *st;
    int ret;

    if ((ret = avformat_open_input(&s->file, ctx->url, NULL, NULL)) < 0)
        return ret;
    if (s->file->pb && !s->file->pb->seekable) {
        av_log(ctx, AV_LOG_ERROR, "This device reads files. For a pipe or a live stream, use ffmpeg with -map.\n");
        return AVERROR(ESPIPE);
    }
    if ((ret = avformat_find_stream_info(s->file, NULL)) < 0 ||
        (ret = choose_streams(ctx)) < 0 ||
        (ret = build_graph(ctx, 0)) < 0)
        return ret;
    if (!(st = avformat_new_stream(ctx, NULL)))
        return AVERROR(ENOMEM);

    time_base = av_buffersink_get_time_base(s->sink);
    avpriv_set_pts_info(st, 64, time_base.num, time_base.den);
    st->start_time           = s->file->streams[s->streams[0]]->start_time;
    st->avg_frame_rate       = av_buffersink_get_frame_rate(s->sink);
    st->r_frame_rate         = st->avg_frame_rate;
    st->sample_aspect_ratio  = av_buffersink_get_sample_aspect_ratio(s->sink);
    st->codecpar->codec_type = AVMEDIA_TYPE_VIDEO;
    st->codecpar->codec_id   = AV_CODEC_ID_WRAPPED_AVFRAME;
    st->codecpar->format     = av_buffersink_get_format(s->sink);
    st->codecpar->width      = av_buffersink_get_w(s->sink);
    st->codecpar->height     = av_buffersink_get_h(s->sink);
    ctx->duration            = s->file->duration;
    return 0;
}

static void free_frame(void *opaque, uint8_t *data)
{
    AVFrame *frame = (AVFrame *)data;

    av_frame_free(&frame);
}

static int segdepth_read_packet(AVFormatContext *ctx, AVPacket *pkt)
{
    SegdepthDeviceContext *s = ctx->priv_data;
    AVFrame *frame;
    int ret;

    if (!s->sink)
        return AVERROR(EIO);
    if (!(frame = av_frame_alloc()))
        return AVERROR(ENOMEM);
    if ((ret = av_buffersink_get_frame(s->sink, frame)) < 0 ||
        !(pkt->buf = av_buffer_create((uint8_t *)frame, sizeof(*frame), free_frame, NULL, 0))) {
        av_frame_free(&frame);
        return ret < 0 ? ret : AVERROR(ENOMEM);
    }

    pkt->data     = pkt->buf->data;
    pkt->size     = sizeof(*frame);
    pkt->flags    = AV_PKT_FLAG_KEY | AV_PKT_FLAG_TRUSTED;
    pkt->pts      = frame->pts;
    pkt->dts      = frame->pts;
    pkt->duration = frame->duration;
    return 0;
}

static int segdepth_read_seek(AVFormatContext *ctx, int index, int64_t timestamp, int flags)
{
    SegdepthDeviceContext *s = ctx->priv_data;
    int64_t origin           = s->file->start_time == AV_NOPTS_VALUE ? 0 : s->file->start_time;
    double seconds           = (double)timestamp * av_q2d(ctx->streams[index]->time_base) - (double)origin / AV_TIME_BASE;

    return build_graph(ctx, FFMAX(seconds, 0));
}

static av_cold int segdepth_read_close(AVFormatContext *ctx)
{
    SegdepthDeviceContext *s = ctx->priv_data;

    avfilter_graph_free(&s->graph);
    avformat_close_input(&s->file);
    return 0;
}

/* clang-format off */
static const AVOption options[] = {
    { "view", "render a view with these options of the viewsynth filter, instead of giving the depth",
      offsetof(SegdepthDeviceContext, view), AV_OPT_TYPE_STRING, { 0 }, 0, 0, AV_OPT_FLAG_DECODING_PARAM },
    { NULL },
};
/* clang-format on */

static const AVClass segdepth_device_class = {
    .class_name = "segdepth indev",
    .item_name  = av_default_item_name,
    .option     = options,
    .version    = LIBAVUTIL_VERSION_INT,
    .category   = AV_CLASS_CATEGORY_DEVICE_VIDEO_INPUT,
};

const FFInputFormat ff_segdepth_demuxer = {
    .p.name         = "segdepth",
    .p.long_name    = NULL_IF_CONFIG_SMALL("Finished segdepth, or a view rendered from it"),
    .p.flags        = AVFMT_NOFILE | AVFMT_NO_BYTE_SEEK | AVFMT_NOGENSEARCH,
    .p.priv_class   = &segdepth_device_class,
    .priv_data_size = sizeof(SegdepthDeviceContext),
    .flags_internal = FF_INFMT_FLAG_INIT_CLEANUP,
    .read_header    = segdepth_open_file,
    .read_packet    = segdepth_read_packet,
    .read_seek      = segdepth_read_seek,
    .read_close     = segdepth_read_close,
};

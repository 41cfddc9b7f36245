/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Colour on its way to segdepth's filters, and guided depth that finishes by itself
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
 * A simple filter graph has one input. To finish guided depth in it, its text gains a null sink for each view, which
 * makes ffmpeg schedule that many more inputs. When the graph is built, segdepthrecon takes the place of the sinks,
 * straight after the depth's source: the base picture must reach it before it is turned, cropped or filtered.
 */

#include <string.h>

#include "libavformat/segdepth_streams.h"
#include "libavutil/avstring.h"
#include "libavutil/bprint.h"
#include "libavutil/mem.h"

#include "ffmpeg.h"

#define PLACEHOLDER "nullsink@segdepth_colour"
#define FINISHER    "segdepthrecon"

static int option_has(const AVDictionary *options, const char *name, const char *values)
{
    const AVDictionaryEntry *option = av_dict_get(options, name, NULL, 0);

    return option && av_match_name(option->value, values);
}

void segdepth_note_decoder_options(InputStream *ist, const AVDictionary *options)
{
    static const char yes[]        = "1,true,y,yes,enable,enabled,on";
    const AVDictionaryEntry *flags = av_dict_get(options, "flags", NULL, 0);

    ist->segdepth.wants_base = option_has(options, "base_only", yes) || option_has(options, "list_regions", yes) ||
                               option_has(options, "export_regions", yes) ||
                               option_has(options, "draw", "1,2,partition,labels");
    ist->segdepth.portable_idct = option_has(options, "idct", "simple") && flags && strstr(flags->value, "bitexact");
}

InputStream *segdepth_colour_of(const InputStream *ist, int view)
{
    int index = ff_segdepth_colour_stream(ist->file->ctx, ist->index, view);

    return index >= 0 && index < ist->file->nb_streams ? ist->file->streams[index] : NULL;
}

int segdepth_add_colour_inputs(const InputStream *ist, char **graph_desc)
{
    int views  = ff_segdepth_guided_views(ist->st);
    int length = (int)strlen(*graph_desc), ret;
    AVBPrint text;

    if (!views || ist->segdepth.wants_base || !avfilter_get_by_name(FINISHER))
        return 0;
    for (int view = 0; view < views; view++) {
        const InputStream *colour = segdepth_colour_of(ist, view);

        if (!colour || !colour->dec || colour->user_set_discard == AVDISCARD_ALL || colour->par->format < 0)
            return 0;
    }

    while (length && strchr("; \t\r\n", (*graph_desc)[length - 1]))
        length--;
    av_bprint_init(&text, 0, AV_BPRINT_SIZE_UNLIMITED);
    av_bprintf(&text, "%.*s", length, *graph_desc);
    for (int view = 0; view < views; view++)
        av_bprintf(&text, ";" PLACEHOLDER "%d", view);

    av_freep(graph_desc);
    ret = av_bprint_finalize(&text, graph_desc);
    return ret < 0 ? ret : views;
}

int segdepth_insert_finisher(InputFilter *ifilter, AVFilterContext **last, AVFilterInOut *in)
{
    const FilterGraph *fg = ifilter->graph;
    AVFilterGraph *graph  = (*last)->graph;
    AVFilterContext *finisher;
    char options[64];
    int ret;

    for (int i = 1; i < fg->nb_inputs; i++) {
        if (fg->inputs[i] == ifilter && av_strstart(in->filter_ctx->name, PLACEHOLDER, NULL)) {
            avfilter_free(in->filter_ctx);
            in->filter_ctx = avfilter_graph_get_filter(graph, FINISHER);
            in->pad_idx    = i;
            return in->filter_ctx ? 1 : AVERROR(EINVAL);
        }
    }
    if (fg->inputs[0] != ifilter || !avfilter_graph_get_filter(graph, PLACEHOLDER "0"))
        return 0;

    snprintf(options, sizeof(options), "views=%d:stack=1:on_mismatch=base", fg->nb_inputs - 1);
    if ((ret = avfilter_graph_create_filter(&finisher, avfilter_get_by_name(FINISHER), FINISHER, options, NULL, graph)) < 0 ||
        (ret = avfilter_link(*last, 0, finisher, 0)) < 0)
        return ret;
    *last = finisher;
    return 0;
}

int segdepth_is_colour_pad(const AVFilterContext *filter, int index)
{
    return av_match_name(filter->filter->name, "segdepthguide,segdepthrecon,viewsynth,depthrefine") &&
           av_strstart(avfilter_pad_get_name(filter->input_pads, index), "colo", NULL);
}

void segdepth_note_pad(InputFilter *ifilter, const AVFilterContext *last, const AVFilterInOut *in)
{
    SegdepthPad *s = &ifilter->segdepth;

    if (!strcmp(last->filter->name, "trim"))
        last = last->inputs[0]->src;

    /* Rebuilding the graph would lose the depth frames that wait in it. But filters that turn or crop need it. */
    s->is_colour        = segdepth_is_colour_pad(in->filter_ctx, in->pad_idx);
    s->guides           = s->is_colour && !strcmp(in->filter_ctx->filter->name, "segdepthguide");
    s->takes_any_size   = s->is_colour && !last->nb_inputs;
    s->takes_any_format = s->takes_any_size && av_strstart(in->filter_ctx->filter->name, "segdepth", NULL);
}

/* The standards of these codecs leave the rounding of the inverse DCT open, and FFmpeg's differs between processors. */
static int has_inexact_idct(enum AVCodecID id)
{
    return av_match_name(avcodec_get_name(id), "mjpeg,mjpegb,amv,mpeg1video,mpeg2video,mpeg4,h261,h263,h263p,flv1,"
                                               "msmpeg4v1,msmpeg4v2,msmpeg4v3,wmv1,dvvideo,dnxhd,speedhq");
}

static enum AVCodecID inexact_colour_of(const FilterGraph *fg)
{
    int nb_looped = 0;

    for (int i = 0; i < fg->nb_inputs; i++)
        nb_looped += fg->inputs[i]->segdepth.guides;

    for (InputStream *ist = ist_iter(NULL); ist; ist = ist_iter(ist)) {
        for (int i = 0; i < ist->nb_filters; i++) {
            if (ist->filters[i]->graph == fg && ist->filters[i]->segdepth.guides) {
                if (has_inexact_idct(ist->par->codec_id) && !ist->segdepth.portable_idct)
                    return ist->par->codec_id;
                nb_looped--;
            }
        }
    }

    /* Colour that comes from no input file comes through -dec, from an encoder. */
    for (OutputStream *other = ost_iter(NULL); other && nb_looped && nb_decoders; other = ost_iter(other)) {
        const AVCodecContext *encoder = SEGDEPTH_ENC_CTX(other);

        if (encoder && has_inexact_idct(encoder->codec_id))
            return encoder->codec_id;
    }
    return AV_CODEC_ID_NONE;
}

void segdepth_check_colour_codecs(OutputFilter *ofilter)
{
    enum AVCodecID colour = inexact_colour_of(ofilter->graph);

    if (colour != AV_CODEC_ID_NONE)
        av_log(ofilter, AV_LOG_WARNING,
               "%s colour decodes to slightly different pixels on other processors, where this depth could not be "
               "finished. Use H.264, HEVC, AV1 or FFV1 colour; or put '-idct simple -flags +bitexact' before the "
               "colour's -i, now and whenever the depth is finished.\n",
               avcodec_get_name(colour));
}

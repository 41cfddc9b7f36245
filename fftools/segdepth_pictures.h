/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Keeping depth unharmed on its way from and to picture files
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
 * Picture decoders scale samples for display unless they are given the option
 * stored_values. ffmpeg gives it to those whose frames are going to be taken as
 * depth, which is known from the filter graphs before any decoder is opened.
 */

#ifndef FFTOOLS_SEGDEPTH_PICTURES_H
#define FFTOOLS_SEGDEPTH_PICTURES_H

#include <string.h>

#include "libavfilter/avfilter.h"
#include "libavutil/avstring.h"
#include "libavutil/mem.h"
#include "libavutil/opt.h"
#include "libavutil/pixdesc.h"

#include "ffmpeg.h"

/**
 * Where an input of a filter graph leads, up to the first segdepth filter on each path.
 */
typedef struct SegdepthRoute {
    int to_depth_pad;
    uint64_t outputs; ///< a bit for each of the graph's first 64 outputs
} SegdepthRoute;

static inline int segdepth_is_own_filter(const AVFilterContext *filter)
{
    const char *name = filter->filter->name;

    return av_strstart(name, "depth", NULL) || av_strstart(name, "segdepth", NULL) || !strcmp(name, "viewsynth");
}

/* visited has a flag for each filter of the graph, since paths may join and loop. */
static inline void segdepth_follow(SegdepthRoute *route, const AVFilterContext *filter, const char *pad,
                                   const AVFilterInOut *outputs, uint8_t *visited)
{
    unsigned index = 0;
    uint64_t bit   = 1;

    if (segdepth_is_own_filter(filter)) {
        route->to_depth_pad |= !av_strstart(pad, "colo", NULL);
        return;
    }

    while (filter->graph->filters[index] != filter)
        index++;
    if (visited[index])
        return;
    visited[index] = 1;

    for (const AVFilterInOut *output = outputs; output; output = output->next, bit <<= 1)
        if (output->filter_ctx == filter)
            route->outputs |= bit;
    for (unsigned i = 0; i < filter->nb_outputs; i++)
        if (filter->outputs[i])
            segdepth_follow(route, filter->outputs[i]->dst, avfilter_pad_get_name(filter->outputs[i]->dstpad, 0), outputs, visited);
}

/**
 * @param input   an open input of a parsed graph
 * @param outputs the list of its open outputs
 */
static inline int segdepth_trace(SegdepthRoute *route, const AVFilterInOut *input, const AVFilterInOut *outputs)
{
    const AVFilterContext *filter = input->filter_ctx;
    uint8_t *visited              = av_mallocz(filter->graph->nb_filters);

    if (!visited)
        return AVERROR(ENOMEM);
    segdepth_follow(route, filter, avfilter_pad_get_name(filter->input_pads, input->pad_idx), outputs, visited);
    av_free(visited);
    return 0;
}

/**
 * The output's bit, as in SegdepthRoute, if its encoder is segdepth; else 0.
 */
static inline uint64_t segdepth_output_bit(const OutputFilter *ofilter, const AVCodec *encoder)
{
    const FilterGraph *fg = ofilter->graph;

    for (int i = 0; i < FFMIN(fg->nb_outputs, 64); i++)
        if (fg->outputs[i] == ofilter && encoder && encoder->id == AV_CODEC_ID_SEGDEPTH)
            return UINT64_C(1) << i;
    return 0;
}

/**
 * Call before a stream is bound to a graph's input. The first use opens the decoder, and so decides for all.
 *
 * @param coded the graph's outputs that go to the segdepth encoder
 */
static inline void segdepth_note_use(InputStream *ist, const SegdepthRoute *route, uint64_t coded)
{
    const AVClass *class = ist->dec ? ist->dec->priv_class : NULL;
    const int as_depth   = route->to_depth_pad || route->outputs & coded;

    if (!class || !av_opt_find(&class, "stored_values", NULL, 0, AV_OPT_SEARCH_FAKE_OBJ))
        return;
    if (!ist->decoder)
        ist->segdepth_is_depth = as_depth;
    else if (ist->segdepth_is_depth != as_depth)
        av_log(ist, AV_LOG_WARNING, "This stream is used both as depth and as a picture, but is read only as %s, "
                                    "whose values or channels may differ. Open the file with one -i for each use.\n",
               ist->segdepth_is_depth ? "depth" : "a picture");
}

/**
 * Warn if a configured graph sends grey floats through libswscale, which clips them to 0..1.
 */
static inline void segdepth_check_scalers(void *log_ctx, const AVFilterGraph *graph)
{
    for (unsigned i = 0; i < graph->nb_filters; i++) {
        const AVFilterContext *filter = graph->filters[i];
        const AVPixFmtDescriptor *desc;
        const AVFilterLink *in, *out;

        if (strcmp(filter->filter->name, "scale"))
            continue;
        in   = filter->inputs[0];
        out  = filter->outputs[0];
        desc = av_pix_fmt_desc_get(in->format);
        if (!(desc->flags & AV_PIX_FMT_FLAG_FLOAT) || desc->nb_components > 2 ||
            (in->format == out->format && in->w == out->w && in->h == out->h))
            continue;
        av_log(log_ctx, AV_LOG_WARNING,
               "Scaling %s to %s takes 0 for black and 1 for white, which destroys float depth. To keep it, use "
               "-vf depthconvert=unit=0.001 for 16-bit millimetres, or -vf depthconvert=format=grayf32 for a PFM or "
               "EXR file. To look at it, use -vf depthcolor.\n",
               desc->name, av_get_pix_fmt_name(out->format));
        return;
    }
}

#endif /* FFTOOLS_SEGDEPTH_PICTURES_H */

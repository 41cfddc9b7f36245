/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Pads, formats and side data of the segdepth filters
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
#include "libavutil/imgutils.h"

#include "formats.h"
#include "segdepth_common.h"
#include "video.h"

#define HAVE_LINK_SIDE_DATA (LIBAVFILTER_VERSION_MAJOR >= 11)

int ff_segdepth_append_input(AVFilterContext *ctx, const char *prefix, int index)
{
    AVFilterPad pad = {
        .name = av_asprintf("%s%d", prefix, index),
        .type = AVMEDIA_TYPE_VIDEO,
    };

    return pad.name ? ff_append_inpad_free_name(ctx, &pad) : AVERROR(ENOMEM);
}

/* Pads that refer to the same lists are negotiated as one. Without a model, the lists allow anything. */
static int set_lists(AVFilterFormatsConfig *pad, AVFilterFormats *formats, const AVFilterFormatsConfig *model)
{
    int ret = ff_formats_ref(formats, &pad->formats);

    if (ret >= 0)
        ret = ff_formats_ref(model ? model->color_spaces : ff_all_color_spaces(), &pad->color_spaces);
    if (ret >= 0)
        ret = ff_formats_ref(model ? model->color_ranges : ff_all_color_ranges(), &pad->color_ranges);
#if LIBAVFILTER_VERSION_INT >= AV_VERSION_INT(11, 6, 100)
    if (ret >= 0)
        ret = ff_formats_ref(model ? model->alpha_modes : ff_all_alpha_modes(), &pad->alpha_modes);
#endif
    return ret;
}

int ff_segdepth_set_formats(int (*accepts)(enum AVPixelFormat), AVFilterFormatsConfig *input,
                            AVFilterFormatsConfig **outputs, int nb_outputs)
{
    int ret = 0;

    if (!input->formats) {
        AVFilterFormats *formats = NULL;

        for (int format = 0; av_pix_fmt_desc_get(format) && ret >= 0; format++)
            if (accepts(format))
                ret = ff_add_format(&formats, format);
        if (ret >= 0)
            ret = set_lists(input, formats, NULL);
        /* The input settles a round before the outputs are tied to it. Otherwise a
         * conversion that a later filter needs may be inserted before this one. */
        return ret >= 0 && nb_outputs ? AVERROR(EAGAIN) : ret;
    }

    for (int i = 0; i < nb_outputs && ret >= 0; i++)
        if (!outputs[i]->formats)
            ret = set_lists(outputs[i], input->formats, input);
    return ret;
}

int ff_segdepth_set_format(enum AVPixelFormat format, AVFilterFormatsConfig *output)
{
    return output->formats ? 0 : set_lists(output, ff_make_formats_list_singleton(format), NULL);
}

SegdepthBytes ff_segdepth_link_header(const AVFilterLink *link)
{
#if HAVE_LINK_SIDE_DATA
    return ff_segdepth_bytes(av_frame_side_data_get(link->side_data, link->nb_side_data,
                                                    AV_FRAME_DATA_SEGDEPTH_INFO));
#else
    return ff_segdepth_bytes(NULL);
#endif
}

int ff_segdepth_set_link_header(AVFilterLink *link, SegdepthBytes header)
{
#if HAVE_LINK_SIDE_DATA
    av_frame_side_data_remove(&link->side_data, &link->nb_side_data, AV_FRAME_DATA_SEGDEPTH_INFO);
    if (header.size) {
        AVFrameSideData *sd = av_frame_side_data_new(&link->side_data, &link->nb_side_data,
                                                     AV_FRAME_DATA_SEGDEPTH_INFO, header.size, 0);
        if (!sd)
            return AVERROR(ENOMEM);
        memcpy(sd->data, header.data, header.size);
    }
#endif
    return 0;
}

void ff_segdepth_strip(AVFrame *frame)
{
    const AVDictionaryEntry *tag;

    av_frame_remove_side_data(frame, AV_FRAME_DATA_SEGDEPTH_INFO);
    av_frame_remove_side_data(frame, AV_FRAME_DATA_SEGDEPTH_GUIDE);
    av_frame_remove_side_data(frame, AV_FRAME_DATA_SEGDEPTH_LAYER);
    av_frame_remove_side_data(frame, AV_FRAME_DATA_SEGDEPTH_REGIONS);
    while ((tag = av_dict_get(frame->metadata, "segdepth.", NULL, AV_DICT_IGNORE_SUFFIX)))
        if (av_dict_set(&frame->metadata, tag->key, NULL, 0) < 0)
            break;
}

static int make_opaque(AVFrame *frame)
{
    const AVPixFmtDescriptor *desc = av_pix_fmt_desc_get(frame->format);
    ptrdiff_t linesize[4];

    if (!(desc->flags & AV_PIX_FMT_FLAG_ALPHA) || desc->flags & AV_PIX_FMT_FLAG_PAL)
        return 0;
    for (int i = 0; i < 4; i++)
        linesize[i] = frame->linesize[i];
    return av_image_fill_black(frame->data, linesize, frame->format, AVCOL_RANGE_JPEG,
                               frame->width, frame->height);
}

AVFrame *ff_segdepth_new_frame(AVFilterLink *outlink, const AVFrame *src)
{
    AVFrame *out   = ff_get_video_buffer(outlink, outlink->w, outlink->h);
    AVFrame *props = av_frame_clone(src);

    /* Stripping a clone first spares a bytewise copy of the large side data. */
    if (props)
        ff_segdepth_strip(props);
    if (!out || !props || av_frame_copy_props(out, props) < 0 || make_opaque(out) < 0) {
        av_frame_free(&out);
    } else if (out->format != src->format) {
        out->color_range = outlink->color_range;
        out->colorspace  = outlink->colorspace;
    }
    av_frame_free(&props);
    return out;
}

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

/* Pads that refer to the same list are negotiated as one. */
static int share_list(AVFilterFormats *list, size_t field, AVFilterFormatsConfig *first,
                      AVFilterFormatsConfig **others, int nb_others)
{
    int ret = ff_formats_ref(list, (AVFilterFormats **)((char *)first + field));

    for (int i = 0; i < nb_others && ret >= 0; i++)
        ret = ff_formats_ref(list, (AVFilterFormats **)((char *)others[i] + field));
    return ret;
}

static int share_formats(AVFilterFormats *formats, AVFilterFormatsConfig *first,
                         AVFilterFormatsConfig **others, int nb_others)
{
#define SHARE(list, field) share_list(list, offsetof(AVFilterFormatsConfig, field), first, others, nb_others)
    int ret;

    if ((ret = SHARE(formats, formats)) < 0 ||
        (ret = SHARE(ff_all_color_spaces(), color_spaces)) < 0 ||
        (ret = SHARE(ff_all_color_ranges(), color_ranges)) < 0)
        return ret;
#if LIBAVFILTER_VERSION_INT >= AV_VERSION_INT(11, 6, 100)
    ret = SHARE(ff_all_alpha_modes(), alpha_modes);
#endif
    return ret;
}

int ff_segdepth_set_formats(int (*accepts)(enum AVPixelFormat), AVFilterFormatsConfig *input,
                            AVFilterFormatsConfig **outputs, int nb_outputs)
{
    AVFilterFormats *formats = NULL;

    for (int format = 0; av_pix_fmt_desc_get(format); format++) {
        int ret = accepts(format) ? ff_add_format(&formats, format) : 0;
        if (ret < 0)
            return ret;
    }
    return share_formats(formats, input, outputs, nb_outputs);
}

int ff_segdepth_set_format(enum AVPixelFormat format, AVFilterFormatsConfig *output)
{
    return share_formats(ff_make_formats_list_singleton(format), output, NULL, 0);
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

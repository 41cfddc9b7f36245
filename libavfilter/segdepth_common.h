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

#ifndef AVFILTER_SEGDEPTH_COMMON_H
#define AVFILTER_SEGDEPTH_COMMON_H

#include "libavcodec/segdepth.h"

#include "avfilter.h"
#include "filters.h"
#include "version.h"

/* FFmpeg 7.1 has no FFFilter. FF_SEGDEPTH_PUBLIC(name) designates a field of
 * AVFilter (name, description, priv_class, flags) in either version. */
#if LIBAVFILTER_VERSION_MAJOR < 11
#define FFSegdepthFilter          AVFilter
#define FF_SEGDEPTH_PUBLIC(field) .field
#else
#define FFSegdepthFilter          FFFilter
#define FF_SEGDEPTH_PUBLIC(field) .p.field
#endif

/**
 * Append a video input named after prefix and index, such as "depth0".
 */
int ff_segdepth_append_input(AVFilterContext *ctx, const char *prefix, int index);

/**
 * Let an input take every format for which accepts() holds, in any range and
 * colour space and whatever the other inputs carry, so that nothing is converted.
 *
 * @param accepts ff_segdepth_is_depth_format, ff_segdepth_is_colour_format or the like
 * @param outputs nb_outputs outputs that take the input's format; may be NULL
 * @return AVERROR(EAGAIN) the first time if there are outputs; query_formats() passes it on, and is called again
 */
int ff_segdepth_set_formats(int (*accepts)(enum AVPixelFormat), AVFilterFormatsConfig *input,
                            AVFilterFormatsConfig **outputs, int nb_outputs);

/**
 * Give an output one fixed format.
 */
int ff_segdepth_set_format(enum AVPixelFormat format, AVFilterFormatsConfig *output);

/**
 * The stream header that describes a link's frames. It is empty if there is
 * none, and always in FFmpeg 7.1, where only frames carry it.
 */
SegdepthBytes ff_segdepth_link_header(const AVFilterLink *link);

/**
 * Replace the stream header of an output, which starts as that of the first
 * input. Empty bytes remove it. Call it from config_props().
 */
int ff_segdepth_set_link_header(AVFilterLink *link, SegdepthBytes header);

/**
 * Remove all segdepth side data and tags, which describe the picture that a filter took in.
 */
void ff_segdepth_strip(AVFrame *frame);

/**
 * Allocate an output frame with the properties of src, stripped as above. Any alpha is opaque.
 */
AVFrame *ff_segdepth_new_frame(AVFilterLink *outlink, const AVFrame *src);

#endif /* AVFILTER_SEGDEPTH_COMMON_H */

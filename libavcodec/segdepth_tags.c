/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The tags of a decoded segdepth frame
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

#include "segdepth_tags.h"

typedef struct Tags {
    AVDictionary **dictionary;
    int error; ///< the first; later tags are then ignored
} Tags;

static void set_text(void *opaque, const char *name, const char *value)
{
    Tags *tags = opaque;
    char key[128];

    snprintf(key, sizeof(key), "segdepth.%s", name);
    if (tags->error >= 0)
        tags->error = av_dict_set(tags->dictionary, key, value, 0);
}

static void set_number(Tags *tags, const char *name, double number)
{
    char value[32];

    snprintf(value, sizeof(value), "%.10g", number);
    set_text(tags, name, value);
}

static void set_if_known(Tags *tags, const char *name, double number)
{
    if (number > 0)
        set_number(tags, name, number);
}

static void set_description(Tags *tags, const SegdepthInfo *info, const char *invalid)
{
    static const char *const kinds[] = { NULL, "distance", "inverse", "disparity" };
    const char *no_value             = info->float_bits ? "nan" : "none";

    set_text(tags, "depth_kind", kinds[info->meaning.kind]);
    set_if_known(tags, "views", info->views);
    set_if_known(tags, "cameras", info->cameras);
    set_if_known(tags, "depth_unit", info->meaning.unit);
    set_if_known(tags, "znear", info->meaning.znear);
    set_if_known(tags, "zfar", info->meaning.zfar);
    set_if_known(tags, "depth_step", info->step);
    set_text(tags, "invalid", *invalid ? invalid : no_value);
}

/* Format 1 does not say what it guarantees. */
static void set_guarantee(Tags *tags, const SegdepthInfo *info, const char *tolerance)
{
    if (info->version < 2)
        return;
    set_number(tags, "lossless", info->lossless);
    if (!info->lossless && info->max_error >= 0)
        set_number(tags, "max_error", info->max_error);
    if (*tolerance)
        set_text(tags, "tolerance", tolerance);
}

int ff_segdepth_export_tags(void *log_ctx, AVDictionary **dictionary, const SegdepthPicture *picture)
{
    SegdepthBytes header = picture->header;
    char invalid[SEGDEPTH_MAX_TEXT], tolerance[SEGDEPTH_MAX_TEXT];
    Tags tags = { dictionary };
    SegdepthInfo info;
    SegdepthStatus status;

    if ((status = segdepth_read_header(header, &info)) < 0 ||
        (status = segdepth_header_text(header, SEGDEPTH_TEXT_INVALID, invalid, sizeof(invalid))) < 0 ||
        (status = segdepth_header_text(header, SEGDEPTH_TEXT_TOLERANCE, tolerance, sizeof(tolerance))) < 0)
        return ff_segdepth_check(log_ctx, status);

    set_text(&tags, "method", picture->method);
    for (int i = 0; i < picture->figure_count; i++)
        set_number(&tags, picture->figures[i].name, picture->figures[i].value);
    set_description(&tags, &info, invalid);
    set_guarantee(&tags, &info, tolerance);
    status = segdepth_camera_tags(header, set_text, &tags);
    return status < 0 ? ff_segdepth_check(log_ctx, status) : FFMIN(tags.error, 0);
}

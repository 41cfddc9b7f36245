/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Depth in OpenEXR files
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

#include <string.h>

#include "libavutil/avstring.h"
#include "libavutil/intfloat.h"
#include "libavutil/mem.h"
#include "libavutil/pixdesc.h"

#include "bytestream.h"
#include "exr_depth.h"

#define FLAG_MULTIPART   0x1000
#define COMPRESSION_DWAA 8
#define COMPRESSION_DWAB 9
#define CHANNEL_FIELDS   16 ///< bytes after a channel's name
#define LETTER(c)        (1U << ((c) - 'A'))

/* How surely a channel is the depth. */
enum Rank {
    RANK_NONE,
    RANK_ALONE,      ///< nothing else is there, but for alpha
    RANK_LIKE_DEPTH, ///< VRayZDepth, WorldDepth.R
    RANK_DEPTH,      ///< depth, ViewLayer.Depth.Z
    RANK_Z,          ///< the name that OpenEXR reserves for it
    RANK_NAMED,      ///< the user's choice
};

typedef struct Part {
    GetByteContext channels;
    int compression;
    unsigned nb_chunks;
} Part;

typedef struct Search {
    const char *layer;
    int score; ///< of the best channel so far, which the next three describe
    const char *name;
    int part, channel;
    const char *rival; ///< another channel that scores the same
    char listing[512]; ///< the names of all channels
} Search;

/* NULL at the empty name that ends a list, and at the end of the data. */
static const char *read_name(GetByteContext *gb)
{
    const uint8_t *name = gb->buffer;
    const int left      = bytestream2_get_bytes_left(gb);
    const uint8_t *end  = left ? memchr(name, 0, left) : NULL;

    bytestream2_skip(gb, end ? end - name + 1 : left);
    return end && *name ? (const char *)name : NULL;
}

static const char *read_channel(GetByteContext *gb)
{
    const char *name = read_name(gb);

    bytestream2_skip(gb, CHANNEL_FIELDS);
    return name;
}

/* Damage is left for the decoder to report: here it only ends the list of parts. */
static int read_part(GetByteContext *gb, Part *part)
{
    const char *name;

    *part = (Part){ 0 };
    while ((name = read_name(gb)) && read_name(gb)) {
        unsigned size = bytestream2_get_le32(gb);

        if (size > bytestream2_get_bytes_left(gb))
            return 0;
        if (!strcmp(name, "channels"))
            bytestream2_init(&part->channels, gb->buffer, size);
        else if (!strcmp(name, "compression"))
            part->compression = bytestream2_peek_byte(gb);
        else if (!strcmp(name, "chunkCount"))
            part->nb_chunks = bytestream2_peek_le32(gb);
        bytestream2_skip(gb, size);
    }
    return !!part->channels.buffer;
}

/* The rest of a name that lies in the layer, or NULL. */
static const char *within_layer(const char *name, const char *layer)
{
    const size_t length = strlen(layer);

    if (strncmp(name, layer, length) != 0)
        return NULL;
    name += length;
    if (!length || layer[length - 1] == '.' || !*name)
        return name;
    return *name == '.' ? name + 1 : NULL;
}

static enum Rank rank_of_word(const char *start, const char *end)
{
    if (end - start < 5 || av_strncasecmp(end - 5, "depth", 5))
        return RANK_NONE;
    return end - start == 5 || end[-6] == '.' ? RANK_DEPTH : RANK_LIKE_DEPTH;
}

/* Four times the rank, and then which channel of a depth layer is the likeliest to hold it. */
static int score_of(const char *name, unsigned letters, int alone)
{
    static const char leaves[] = "RYVZ";
    const char *end            = name + strlen(name);
    const char *leaf           = end - name > 2 && end[-2] == '.' ? strchr(leaves, av_toupper(end[-1])) : NULL;
    const enum Rank rank       = rank_of_word(name, leaf ? end - 2 : end);
    const unsigned xy          = LETTER('X') | LETTER('Y');

    if (!*name)
        return 4 * RANK_NAMED;
    if (!av_strcasecmp(name, "Z") && (letters & xy) != xy)
        return 4 * RANK_Z;
    if (rank)
        return 4 * rank + (leaf ? leaf - leaves : 0);
    return alone && av_strcasecmp(name, "A") ? 4 * RANK_ALONE : 0;
}

/* The decoder's own test, on the channels whose names are one letter. */
static int is_picture(unsigned letters)
{
    const unsigned rgb = LETTER('R') | LETTER('G') | LETTER('B');
    const unsigned xyz = LETTER('X') | LETTER('Y') | LETTER('Z');
    const unsigned yuv = LETTER('Y') | LETTER('U') | LETTER('V');

    return !(rgb & ~letters) || !(xyz & ~letters) || !(yuv & ~letters) || (letters & (rgb | xyz | yuv)) == LETTER('Y');
}

/* Returns whether the part holds colour or luma. */
static int search_part(Search *search, const Part *part, int part_index)
{
    GetByteContext gb = part->channels;
    const char *name, *rest;
    unsigned letters = 0;
    int count        = 0;

    while ((name = read_channel(&gb))) {
        av_strlcatf(search->listing, sizeof(search->listing), "%s%s", *search->listing ? ", " : "", name);
        if (!(rest = within_layer(name, search->layer)))
            continue;
        count += !!av_strcasecmp(rest, "A");
        if (av_toupper(*rest) >= 'A' && av_toupper(*rest) <= 'Z' && !rest[1])
            letters |= LETTER(av_toupper(*rest));
    }

    gb = part->channels;
    for (int index = 0; (name = read_channel(&gb)); index++) {
        const int score = (rest = within_layer(name, search->layer)) ? score_of(rest, letters, count == 1) : 0;

        if (score && score == search->score)
            search->rival = name;
        if (score <= search->score)
            continue;
        search->score   = score;
        search->name    = name;
        search->part    = part_index;
        search->channel = index;
        search->rival   = NULL;
    }
    return is_picture(letters);
}

/* In a file of several parts, an offset table for each follows the last header. Returns where this one's is. */
static int find_part(GetByteContext gb, int index, Part *found)
{
    int64_t bytes = 0;
    Part part;

    for (int i = 0; read_part(&gb, &part); i++) {
        if (i < index)
            bytes = FFMIN(bytes + 8LL * part.nb_chunks, INT_MAX);
        else if (i == index)
            *found = part;
    }
    return FFMIN(bytes + bytestream2_tell(&gb), INT_MAX);
}

int ff_exr_find_depth(AVCodecContext *avctx, EXRDepth *depth, const AVPacket *pkt, const char *layer, int *selected)
{
    Search search = { .layer = layer };
    GetByteContext headers, gb;
    int multipart, has_picture = 0;
    Part part = { 0 };

    depth->channel     = -1;
    depth->table_start = 0;
    bytestream2_init(&headers, pkt->data, pkt->size);
    bytestream2_skip(&headers, 4);
    multipart = bytestream2_get_le32(&headers) & FLAG_MULTIPART;

    gb = headers;
    for (int i = 0; (multipart || !i) && read_part(&gb, &part); i++) {
        const int chosen = !multipart || i == *selected;

        if (chosen || !*selected)
            has_picture |= search_part(&search, &part, i) && chosen;
    }

    /* Beside a picture, a part of one channel may be anything, such as a mask. */
    if (has_picture && search.part && !*selected && search.score == 4 * RANK_ALONE)
        search.score = 0;
    if (!depth->stored_values && (has_picture || !search.score))
        return 0;
    if (!search.score && !has_picture && *search.listing) {
        av_log(avctx, AV_LOG_ERROR, "No channel is named as depth is. Put -layer NAME before -i, with one of: %s.\n",
               search.listing);
        return AVERROR_INVALIDDATA;
    }
    if (search.score && search.rival && depth->stored_values) {
        av_log(avctx, AV_LOG_ERROR, "Both %s and %s may be the depth. Put -layer NAME, or -part N, before -i.\n",
               search.name, search.rival);
        return AVERROR_INVALIDDATA;
    }

    if (search.score && multipart)
        *selected = search.part;
    if (multipart)
        depth->table_start = find_part(headers, *selected, &part);
    if (!search.score)
        return 0;
    if (part.compression == COMPRESSION_DWAA || part.compression == COMPRESSION_DWAB) {
        av_log(avctx, AV_LOG_ERROR, "Channel %s cannot be read from DWA compression. Save the file with ZIP, "
                                    "or convert it: exrmaketiled -z zip in.exr out.exr\n",
               search.name);
        return AVERROR_PATCHWELCOME;
    }
    av_log_once(avctx, AV_LOG_INFO, AV_LOG_DEBUG, &depth->log.channel, "Reading channel %s.\n", search.name);
    depth->channel = search.channel;
    return 0;
}

static void integers_to_floats(AVCodecContext *avctx, EXRDepth *depth, AVFrame *frame)
{
    const int step = av_pix_fmt_desc_get(frame->format)->comp[0].step;
    int rounded    = 0;

    for (int plane = 0; plane < av_pix_fmt_count_planes(frame->format); plane++) {
        for (int y = 0; y < frame->height; y++) {
            uint8_t *row = frame->data[plane] + (ptrdiff_t)y * frame->linesize[plane];

            for (int i = 0; i < frame->width * step; i += 4) {
                const uint32_t number = AV_RN32(row + i);
                const float value     = number;

                rounded |= (double)value != number;
                AV_WN32(row + i, av_float2int(value));
            }
        }
    }
    if (rounded)
        ff_stored_values_warn_rounded(avctx, &depth->log);
}

int ff_exr_decode_depth(AVCodecContext *avctx, EXRDepth *depth, AVFrame *frame,
                        int (*decode_block)(AVCodecContext *, void *, int, int), void *arg, int nb_blocks)
{
    int *results = av_calloc(nb_blocks, sizeof(*results));
    int ret      = 0;

    if (!results)
        return AVERROR(ENOMEM);
    avctx->execute2(avctx, decode_block, arg, results, nb_blocks);
    for (int i = 0; i < nb_blocks; i++)
        ret = FFMIN(ret, results[i]);
    av_free(results);

    if (ret < 0) {
        av_log(avctx, AV_LOG_ERROR, "Some rows cannot be decoded; the file is damaged or cut short.\n");
        return ret;
    }
    if (depth->integers) {
        integers_to_floats(avctx, depth, frame);
        ff_stored_values_narrow(avctx, frame, depth->stored_values, &depth->log);
    }
    return 0;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * TIFF images of one float, signed or wide sample a pixel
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

#include <float.h>
#include <math.h>

#include "libavutil/imgutils.h"
#include "libavutil/intfloat.h"
#include "libavutil/mem.h"

#include "decode.h"
#include "thread.h"
#include "tiff.h"
#include "tiff_common.h"
#include "tiff_numbers.h"

/* TIFF 6.0, sections 14 and 19, and Adobe's Technical Note 3. */
#define TAG_SAMPLE_FORMAT    0x153
#define FORMAT_UNSIGNED      1
#define FORMAT_SIGNED        2
#define FORMAT_FLOAT         3
#define FORMAT_UNDEFINED     4
#define PREDICTOR_DIFFERENCE 2
#define PREDICTOR_FLOAT      3
#define SUBFILE_REDUCED      1

/* An array of integers in the file. */
typedef struct List {
    GetByteContext gb;
    unsigned type, count;
} List;

typedef struct Directory {
    int le;
    unsigned subfile, width, height, bits, samples, format, compression, photometric, predictor;
    unsigned block_width, block_height; ///< of a strip or tile
    int tiled;
    List offsets, sizes;
    unsigned next;
} Directory;

static Directory read_directory(const AVPacket *pkt, unsigned offset, int le)
{
    Directory d = { .le = le, .bits = 1, .samples = 1, .format = FORMAT_UNSIGNED, .compression = TIFF_RAW };
    GetByteContext gb;

    d.photometric = TIFF_PHOTOMETRIC_BLACK_IS_ZERO;
    bytestream2_init(&gb, pkt->data, pkt->size);
    bytestream2_skip(&gb, offset);
    for (int left = ff_tget_short(&gb, le); left > 0; left--) {
        unsigned tag, value;
        List list;
        int next, ret = ff_tread_tag(&gb, le, &tag, &list.type, &list.count, &next);

        list.gb = gb;
        value   = ff_tget(&gb, list.type, le);
        bytestream2_seek(&gb, next, SEEK_SET);
        if (ret < 0)
            continue;

        /* clang-format off */
        switch (tag) {
        case TIFF_SUBFILE:           d.subfile      = value; break;
        case TIFF_WIDTH:             d.width        = value; break;
        case TIFF_HEIGHT:            d.height       = value; break;
        case TIFF_BPP:               d.bits         = value; break;
        case TIFF_SAMPLES_PER_PIXEL: d.samples      = value; break;
        case TAG_SAMPLE_FORMAT:      d.format       = value; break;
        case TIFF_COMPR:             d.compression  = value; break;
        case TIFF_PHOTOMETRIC:       d.photometric  = value; break;
        case TIFF_PREDICTOR:         d.predictor    = value; break;
        case TIFF_TILE_WIDTH:        d.block_width  = value; break;
        case TIFF_TILE_LENGTH:
        case TIFF_ROWSPERSTRIP:      d.block_height = value; break;
        case TIFF_TILE_OFFSETS:
        case TIFF_STRIP_OFFS:        d.offsets      = list;  break;
        case TIFF_TILE_BYTE_COUNTS:
        case TIFF_STRIP_SIZE:        d.sizes        = list;  break;
        default:                                             break;
        }
        /* clang-format on */
    }
    d.next = ff_tget_long(&gb, le);

    if (d.format == FORMAT_UNDEFINED)
        d.format = FORMAT_UNSIGNED;
    d.tiled = d.block_width > 0;
    if (!d.tiled) {
        d.block_width  = d.width;
        d.block_height = d.block_height ? FFMIN(d.block_height, d.height) : d.height;
    }
    return d;
}

static int has_more_pages(const AVPacket *pkt, const Directory *first)
{
    Directory d = *first;

    /* Thumbnails and overviews are no pages. The limit ends a chain that loops. */
    for (int i = 0; i < 32 && d.next && d.next < pkt->size; i++) {
        d = read_directory(pkt, d.next, d.le);
        if (d.width && !(d.subfile & SUBFILE_REDUCED))
            return 1;
    }
    return 0;
}

static int is_readable(const Directory *d)
{
    const int whole_bytes = d->bits == 8 || d->bits == 16 || d->bits == 32 || d->bits == 64;
    const int known_type  = d->format == FORMAT_FLOAT ? d->bits > 8 : d->format == FORMAT_UNSIGNED || d->format == FORMAT_SIGNED;
    const int lossless    = d->compression == TIFF_RAW || d->compression == TIFF_PACKBITS || d->compression == TIFF_LZW ||
                         d->compression == TIFF_DEFLATE || d->compression == TIFF_ADOBE_DEFLATE || d->compression == TIFF_LZMA;

    return d->samples == 1 && d->photometric <= TIFF_PHOTOMETRIC_BLACK_IS_ZERO && whole_bytes && known_type &&
           lossless && d->predictor <= PREDICTOR_FLOAT;
}

static float half_to_float(unsigned half)
{
    const int exponent = half >> 10 & 31, fraction = half & 1023;
    float magnitude = ldexpf(exponent ? fraction + 1024 : 2 * fraction, exponent - 25);

    if (exponent == 31)
        magnitude = fraction ? NAN : INFINITY;
    return half & 0x8000 ? -magnitude : magnitude;
}

/* Sets *rounded if the float is not the very number. */
static float to_float(const Directory *d, uint64_t word, int *rounded)
{
    const uint64_t sign = UINT64_C(1) << (d->bits - 1);
    double number;

    if (d->format == FORMAT_FLOAT && d->bits < 64)
        return d->bits == 16 ? half_to_float(word) : av_int2float(word);
    if (d->format == FORMAT_FLOAT)
        number = av_int2double(word);
    else
        number = d->format == FORMAT_SIGNED && word & sign ? -(double)((~word & (sign - 1)) + 1) : (double)word;

    if (!isfinite(number))
        return number;
    *rounded |= fabs(number) > FLT_MAX || (float)number != number;
    return av_clipd(number, -FLT_MAX, FLT_MAX);
}

/* Undoes the predictor in one row of a block, and stores its first count samples. Returns whether any was rounded. */
static int store_row(const Directory *d, uint8_t *src, int count, enum AVPixelFormat format, uint8_t *dst)
{
    const int bytes     = d->bits / 8;
    const uint64_t mask = UINT64_MAX >> (64 - d->bits);
    /* The float predictor gathers the row's highest bytes, then the next, and so on, whatever the file's order. */
    const int gathered    = d->predictor == PREDICTOR_FLOAT;
    const int sample_step = gathered ? 1 : bytes;
    const int byte_step   = gathered ? (int)d->block_width : d->le ? -1
                                                                   : 1;
    uint64_t previous     = 0;
    int rounded           = 0;

    for (int i = 1; gathered && i < bytes * d->block_width; i++)
        src[i] += src[i - 1];
    if (byte_step < 0)
        src += bytes - 1;

    for (int x = 0; x < count; x++) {
        uint64_t word = 0;

        for (int i = 0; i < bytes; i++)
            word = word << 8 | src[x * sample_step + i * byte_step];
        if (d->predictor == PREDICTOR_DIFFERENCE)
            previous = word = (word + previous) & mask;

        if (format == AV_PIX_FMT_GRAY8)
            dst[x] = word;
        else if (format == AV_PIX_FMT_GRAY16)
            AV_WN16(dst + 2 * x, word);
        else
            AV_WN32(dst + 4 * x, av_float2int(to_float(d, word, &rounded)));
    }
    return rounded;
}

static int decode_blocks(AVCodecContext *avctx, TiffNumbers *s, Directory *d, AVFrame *frame, const AVPacket *pkt,
                         TiffUnpack unpack, uint8_t *block)
{
    const int row_size = d->block_width * (d->bits / 8);
    const int step     = av_pix_fmt_desc_get(frame->format)->comp[0].step;

    for (int top = 0; top < frame->height; top += d->block_height) {
        const int rows = FFMIN(d->block_height, frame->height - top);

        for (int left = 0; left < frame->width; left += d->block_width) {
            const unsigned offset = ff_tget(&d->offsets.gb, d->offsets.type, d->le);
            const unsigned size   = ff_tget(&d->sizes.gb, d->sizes.type, d->le);
            int ret;

            if (offset > pkt->size || size > pkt->size - offset) {
                av_log(avctx, AV_LOG_ERROR, "Some rows lie beyond the end; the file is damaged or cut short.\n");
                return AVERROR_INVALIDDATA;
            }
            /* Tiles are stored whole, even where they pass the picture's edge. */
            ret = unpack(avctx, frame, block, row_size, d->tiled ? (int)d->block_height : rows, pkt->data + offset, size);
            if (ret < 0)
                return ret;
            for (int y = 0; y < rows; y++)
                if (store_row(d, block + (ptrdiff_t)y * row_size, FFMIN(d->block_width, frame->width - left),
                              frame->format, frame->data[0] + (ptrdiff_t)(top + y) * frame->linesize[0] + left * step))
                    ff_stored_values_warn_rounded(avctx, &s->log);
        }
    }
    return 0;
}

static int decode_image(AVCodecContext *avctx, TiffNumbers *s, Directory *d, AVFrame *frame, const AVPacket *pkt,
                        TiffUnpack unpack)
{
    const int64_t nb_blocks = (int64_t)((d->width - 1) / d->block_width + 1) * ((d->height - 1) / d->block_height + 1);
    uint8_t *block;
    int ret;

    if (d->offsets.count < nb_blocks || d->sizes.count < nb_blocks) {
        av_log(avctx, AV_LOG_ERROR, "The list of strips or tiles is incomplete.\n");
        return AVERROR_INVALIDDATA;
    }
    if ((ret = ff_thread_get_buffer(avctx, frame, 0)) < 0)
        return ret;
    if (!(block = av_calloc((size_t)d->block_width * d->block_height, d->bits / 8)))
        return AVERROR(ENOMEM);
    ret = decode_blocks(avctx, s, d, frame, pkt, unpack, block);
    av_free(block);

    if (ret >= 0 && d->format == FORMAT_SIGNED && s->stored_values)
        ff_stored_values_warn_negative(avctx, frame, &s->log);
    /* Signed 16-bit samples stay floats: a sequence of them is likely to have negative ones only now and then. */
    if (ret >= 0 && d->format != FORMAT_FLOAT && d->bits > 16)
        ff_stored_values_narrow(avctx, frame, s->stored_values, &s->log);
    return ret;
}

int ff_tiff_decode_numbers(AVCodecContext *avctx, TiffNumbers *s, AVFrame *frame, int *got_frame, const AVPacket *pkt,
                           unsigned ifd, int le, int chosen_page, TiffUnpack unpack)
{
    Directory d        = read_directory(pkt, ifd, le);
    const int plain    = d.format == FORMAT_UNSIGNED && d.bits <= 16;
    const int inverted = d.photometric == TIFF_PHOTOMETRIC_WHITE_IS_ZERO;
    const int refused  = d.bits > 16 || (d.tiled && plain && !inverted);
    int ret;

    if (s->stored_values && !chosen_page && has_more_pages(pkt, &d))
        av_log_once(avctx, AV_LOG_WARNING, AV_LOG_DEBUG, &s->log.pages,
                    "This file has several pages, and only the first is read. -page N before -i reads another. For "
                    "all of them, run 'tiffsplit FILE page' and read -pattern_type glob -i 'page*.tif'.\n");

    if (!is_readable(&d)) {
        if (!s->stored_values || plain || (d.format == FORMAT_FLOAT && d.bits == 32))
            return 0;
        av_log(avctx, AV_LOG_ERROR, "Signed, half or wide samples can be read only from a grey image of one channel.\n");
        return AVERROR_PATCHWELCOME;
    }
    if (!refused && !(s->stored_values && (!plain || inverted)))
        return 0;

    /* The decompressors count a row's bits in an int. */
    if (d.block_width > INT_MAX / 64 - 1)
        return AVERROR_INVALIDDATA;
    if ((ret = av_image_check_size2(d.block_width, d.block_height, avctx->max_pixels, AV_PIX_FMT_NONE, 0, avctx)) < 0 ||
        (ret = ff_set_dimensions(avctx, d.width, d.height)) < 0)
        return ret;
    avctx->pix_fmt = !plain ? AV_PIX_FMT_GRAYF32 : d.bits == 8 ? AV_PIX_FMT_GRAY8
                                                               : AV_PIX_FMT_GRAY16;
    if (avctx->skip_frame >= AVDISCARD_ALL)
        return 1;

    if ((ret = decode_image(avctx, s, &d, frame, pkt, unpack)) < 0)
        return ret;
    *got_frame = 1;
    return 1;
}

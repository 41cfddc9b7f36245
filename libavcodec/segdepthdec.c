/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * segdepth depth map decoder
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

#include "libavutil/internal.h"
#include "libavutil/opt.h"

#include "avcodec.h"
#include "codec_internal.h"
#include "decode.h"
#include "segdepth.h"

typedef struct SegdepthDecContext {
    const AVClass *class;
    int base_only;
    int draw;
    int export_regions;
    int list_regions;

    SegdepthDecoder *decoder;
    SegdepthInfo info;
    AVDictionary *stream_tags;
    int told_guided, told_skipping;
} SegdepthDecContext;

static enum AVPixelFormat output_format(const SegdepthDecContext *s)
{
    if (s->draw == SEGDEPTH_DRAW_LABELS)
        return AV_PIX_FMT_GRAY16;
    if (s->info.float_bits)
        return AV_PIX_FMT_GRAYF32;

    switch (s->info.bit_depth) {
    case 8:
        return AV_PIX_FMT_GRAY8;
    case 9:
        return AV_PIX_FMT_GRAY9;
    case 10:
        return AV_PIX_FMT_GRAY10;
    case 12:
        return AV_PIX_FMT_GRAY12;
    case 14:
        return AV_PIX_FMT_GRAY14;
    case 16:
        return AV_PIX_FMT_GRAY16;
    default:
        return AV_PIX_FMT_NONE;
    }
}

static int set_number(AVDictionary **tags, const char *name, double number)
{
    char key[64], value[32];

    snprintf(key, sizeof(key), "segdepth.%s", name);
    snprintf(value, sizeof(value), "%.10g", number);
    return av_dict_set(tags, key, value, 0);
}

static av_cold int make_stream_tags(AVDictionary **tags, const SegdepthInfo *info)
{
    static const char *const kinds[] = { NULL, "distance", "inverse", "disparity" };
    const struct {
        const char *name;
        double value;
    } if_known[] = {
        { "views", info->views },
        { "cameras", info->cameras },
        { "depth_unit", info->meaning.unit },
        { "znear", info->meaning.znear },
        { "zfar", info->meaning.zfar },
        { "depth_step", info->step },
    };
    int ret = av_dict_set(tags, "segdepth.depth_kind", kinds[info->meaning.kind], 0);

    for (int i = 0; i < FF_ARRAY_ELEMS(if_known) && ret >= 0; i++)
        if (if_known[i].value > 0)
            ret = set_number(tags, if_known[i].name, if_known[i].value);
    if (ret < 0)
        return ret;
    if (info->float_bits || info->invalid == SEGDEPTH_INVALID_NONE)
        return av_dict_set(tags, "segdepth.invalid", info->float_bits ? "nan" : "none", 0);
    return set_number(tags, "invalid", info->invalid);
}

static av_cold int open_stream(AVCodecContext *avctx)
{
    SegdepthDecContext *s = avctx->priv_data;
    SegdepthBytes header  = { avctx->extradata, avctx->extradata_size };
    int ret;

    if ((ret = ff_segdepth_check(avctx, segdepth_read_header(header, &s->info))) < 0 ||
        (ret = ff_set_dimensions(avctx, s->info.width, s->info.height * s->info.views)) < 0 ||
        (ret = make_stream_tags(&s->stream_tags, &s->info)) < 0)
        return ret;

    avctx->profile = s->info.profile;
    avctx->pix_fmt = output_format(s);
    if (avctx->pix_fmt == AV_PIX_FMT_NONE) {
        av_log(avctx, AV_LOG_ERROR, "FFmpeg has no grey format of %d bits.\n", s->info.bit_depth);
        return AVERROR_PATCHWELCOME;
    }
    avctx->bits_per_raw_sample = av_pix_fmt_desc_get(avctx->pix_fmt)->comp[0].depth;
    /* Containers repeat the tags of the encoder's input, but the output is always plain grey. */
    avctx->color_range            = AVCOL_RANGE_JPEG;
    avctx->colorspace             = AVCOL_SPC_UNSPECIFIED;
    avctx->chroma_sample_location = AVCHROMA_LOC_UNSPECIFIED;

    return ff_segdepth_check(avctx, segdepth_decoder_open(&s->decoder, header, avctx->thread_count));
}

/* In MPEG-TS the header is not known until a key packet has been read. */
static av_cold int segdepth_decode_init(AVCodecContext *avctx)
{
    return avctx->extradata_size ? open_stream(avctx) : 0;
}

static int export_tags(const SegdepthDecContext *s, AVFrame *frame, const SegdepthPicture *picture)
{
    int ret = av_dict_set(&frame->metadata, "segdepth.method", picture->method, 0);

    for (int i = 0; i < picture->figure_count && ret >= 0; i++)
        ret = set_number(&frame->metadata, picture->figures[i].name, picture->figures[i].value);
    return ret < 0 ? ret : av_dict_copy(&frame->metadata, s->stream_tags, 0);
}

static int export_regions(AVCodecContext *avctx, AVFrame *frame)
{
    SegdepthDecContext *s = avctx->priv_data;
    SegdepthBytes regions;
    int ret;

    if (!s->export_regions && !s->list_regions)
        return 0;
    ret = ff_segdepth_check(avctx, segdepth_decoder_regions(s->decoder, &regions));
    if (ret >= 0 && s->export_regions)
        ret = ff_segdepth_set_side_data(frame, AV_FRAME_DATA_SEGDEPTH_REGIONS, regions);
    if (ret >= 0 && s->list_regions)
        ret = ff_segdepth_list_regions(frame, regions);
    return ret;
}

static int skip_packet(AVCodecContext *avctx, const AVPacket *pkt)
{
    SegdepthDecContext *s = avctx->priv_data;

    if (pkt->flags & AV_PKT_FLAG_KEY) {
        av_log(avctx, AV_LOG_ERROR, "damaged stream: a packet marked as a key frame is not one\n");
        return AVERROR_INVALIDDATA;
    }
    av_log_once(avctx, AV_LOG_INFO, AV_LOG_DEBUG, &s->told_skipping, "Skipping to the next key frame.\n");
    return pkt->size;
}

static int segdepth_decode_frame(AVCodecContext *avctx, AVFrame *frame, int *got_frame, AVPacket *pkt)
{
    SegdepthDecContext *s = avctx->priv_data;
    SegdepthPicture picture;
    SegdepthImage image;
    SegdepthStatus status;
    int ret;

    if (!s->decoder && (ret = open_stream(avctx)) < 0)
        return ret;
    if (avctx->skip_frame >= (pkt->flags & AV_PKT_FLAG_KEY ? AVDISCARD_ALL : AVDISCARD_NONINTRA)) {
        segdepth_decoder_flush(s->decoder);
        return pkt->size;
    }

    status = segdepth_decode(s->decoder, (SegdepthBytes){ pkt->data, pkt->size }, &picture);
    if (status == SEGDEPTH_SKIPPED)
        return skip_packet(avctx, pkt);
    if ((ret = ff_segdepth_check(avctx, status)) < 0 ||
        (ret = ff_get_buffer(avctx, frame, 0)) < 0)
        return ret;

    image = ff_segdepth_image(frame);
    if (s->base_only)
        picture.layer = ff_segdepth_bytes(NULL);
    if ((ret = ff_segdepth_check(avctx, segdepth_decoder_draw(s->decoder, s->draw, &image))) < 0 ||
        (ret = ff_segdepth_set_side_data(frame, AV_FRAME_DATA_SEGDEPTH_LAYER, picture.layer)) < 0 ||
        (ret = export_tags(s, frame, &picture)) < 0 ||
        (ret = export_regions(avctx, frame)) < 0)
        return ret;
    if (s->draw != SEGDEPTH_DRAW_LABELS &&
        (ret = ff_segdepth_set_side_data(frame, AV_FRAME_DATA_SEGDEPTH_INFO, picture.header)) < 0)
        return ret;
    if (picture.layer.size)
        av_log_once(avctx, AV_LOG_INFO, AV_LOG_DEBUG, &s->told_guided,
                    "Guided depth: the decoder gives base pictures, which segdepthrecon finishes with the colour.\n");

    frame->pict_type = picture.key ? AV_PICTURE_TYPE_I : AV_PICTURE_TYPE_P;
    frame->flags     = picture.key ? frame->flags | AV_FRAME_FLAG_KEY : frame->flags & ~AV_FRAME_FLAG_KEY;
    *got_frame       = 1;
    return pkt->size;
}

static void segdepth_decode_flush(AVCodecContext *avctx)
{
    SegdepthDecContext *s = avctx->priv_data;

    if (s->decoder)
        segdepth_decoder_flush(s->decoder);
}

static av_cold int segdepth_decode_close(AVCodecContext *avctx)
{
    SegdepthDecContext *s = avctx->priv_data;

    segdepth_decoder_close(s->decoder);
    s->decoder = NULL;
    av_dict_free(&s->stream_tags);
    return 0;
}

#define OFFSET(x) offsetof(SegdepthDecContext, x)
#define VD        (AV_OPT_FLAG_VIDEO_PARAM | AV_OPT_FLAG_DECODING_PARAM)

/* clang-format off */
static const AVOption options[] = {
    { "base_only", "give the base picture of guided depth as if it were the finished one",
      OFFSET(base_only), AV_OPT_TYPE_BOOL, { .i64 = 0 }, 0, 1, VD },
    FF_SEGDEPTH_DRAW_OPTIONS(OFFSET(draw), VD),
    { "export_regions", "attach the label map and the surfaces to each frame as side data",
      OFFSET(export_regions), AV_OPT_TYPE_BOOL, { .i64 = 0 }, 0, 1, VD },
    { "list_regions", "list each region's surface coefficients in the frame's tags",
      OFFSET(list_regions), AV_OPT_TYPE_BOOL, { .i64 = 0 }, 0, 1, VD },
    { NULL },
};
/* clang-format on */

static const AVClass segdepth_decoder_class = {
    .class_name = "segdepth decoder",
    .item_name  = av_default_item_name,
    .option     = options,
    .version    = LIBAVUTIL_VERSION_INT,
};

const FFCodec ff_segdepth_decoder = {
    .p.name = "segdepth",
    CODEC_LONG_NAME("segdepth depth map"),
    .p.type         = AVMEDIA_TYPE_VIDEO,
    .p.id           = AV_CODEC_ID_SEGDEPTH,
    .p.capabilities = AV_CODEC_CAP_DR1 | AV_CODEC_CAP_OTHER_THREADS,
    .p.priv_class   = &segdepth_decoder_class,
    .priv_data_size = sizeof(SegdepthDecContext),
    .init           = segdepth_decode_init,
    FF_CODEC_DECODE_CB(segdepth_decode_frame),
    .flush         = segdepth_decode_flush,
    .close         = segdepth_decode_close,
    .caps_internal = FF_CODEC_CAP_INIT_CLEANUP | FF_CODEC_CAP_AUTO_THREADS,
};

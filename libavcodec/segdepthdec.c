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
#include "segdepth_tags.h"

typedef struct SegdepthDecContext {
    const AVClass *class;
    int base_only;
    int draw;
    int export_regions;
    int list_regions;

    SegdepthDecoder *decoder;
    SegdepthInfo info;
    int64_t last_pts, last_duration;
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

static av_cold int open_stream(AVCodecContext *avctx, SegdepthBytes header)
{
    SegdepthDecContext *s = avctx->priv_data;
    int ret;

    if ((ret = ff_segdepth_check(avctx, segdepth_read_header(header, &s->info))) < 0 ||
        (ret = ff_set_dimensions(avctx, s->info.width, s->info.height * s->info.views)) < 0)
        return ret;

    avctx->profile = s->info.profile;
    avctx->pix_fmt = output_format(s);
    if (avctx->pix_fmt == AV_PIX_FMT_NONE) {
        av_log(avctx, AV_LOG_ERROR, "FFmpeg has no grey format of %d bits.\n", s->info.bit_depth);
        return AVERROR_PATCHWELCOME;
    }
    avctx->bits_per_raw_sample = av_pix_fmt_desc_get(avctx->pix_fmt)->comp[0].depth;
    /* Containers repeat the tags of the encoder's input, but the output is always plain grey. */
    avctx->color_range            = s->info.limited_range ? AVCOL_RANGE_MPEG : AVCOL_RANGE_JPEG;
    avctx->colorspace             = AVCOL_SPC_UNSPECIFIED;
    avctx->chroma_sample_location = AVCHROMA_LOC_UNSPECIFIED;

    return ff_segdepth_check(avctx, segdepth_decoder_open(&s->decoder, header, avctx->thread_count));
}

/* In a live stream the header may not be known until a key packet has been read. */
static av_cold int segdepth_decode_init(AVCodecContext *avctx)
{
    return avctx->extradata_size ? open_stream(avctx, (SegdepthBytes){ avctx->extradata, avctx->extradata_size }) : 0;
}

/* Returns 1 if the packet has brought a header, and 0 if it is to be skipped. */
static int open_late(AVCodecContext *avctx, const AVPacket *pkt)
{
    SegdepthPacketInfo packet = { .key = 1, .header = { avctx->extradata, avctx->extradata_size } };
    int ret                   = 0;

    if (!packet.header.size)
        ret = ff_segdepth_check(avctx, segdepth_inspect_packet((SegdepthBytes){ pkt->data, pkt->size }, &packet));
    if (ret < 0 || !packet.key)
        return ret;
    if (!packet.header.size) {
        av_log(avctx, AV_LOG_ERROR, "There is no stream header. Give it as extradata, or encode with -repeat_header 1.\n");
        return AVERROR_INVALIDDATA;
    }
    return (ret = open_stream(avctx, packet.header)) < 0 ? ret : 1;
}

/* Two cuts of one stream that were joined lack packets too, but leave no gap in time. */
static int report_lost(AVCodecContext *avctx, AVFrame *frame, const AVPacket *pkt, int64_t lost)
{
    SegdepthDecContext *s = avctx->priv_data;

    if (pkt->pts != AV_NOPTS_VALUE && s->last_pts != AV_NOPTS_VALUE && s->last_duration > 0 &&
        (double)pkt->pts - (double)s->last_pts < 1.5 * (double)s->last_duration) {
        av_log(avctx, AV_LOG_WARNING, "%" PRId64 " frame(s) before this key frame were cut out.\n", lost);
        return 0;
    }
    av_log(avctx, AV_LOG_ERROR, "%" PRId64 " frame(s) before this key frame were lost.\n", lost);
    if (avctx->err_recognition & AV_EF_EXPLODE)
        return AVERROR_INVALIDDATA;
    return av_dict_set_int(&frame->metadata, "segdepth.lost", lost, 0);
}

static int check_soundness(AVCodecContext *avctx, AVFrame *frame, const AVPacket *pkt, const SegdepthPicture *picture)
{
    SegdepthDecContext *s = avctx->priv_data;
    int ret               = picture->lost ? report_lost(avctx, frame, pkt, picture->lost) : 0;

    s->last_pts      = pkt->pts;
    s->last_duration = pkt->duration;
    if (av_dict_get(frame->metadata, "segdepth.miscoded", NULL, 0)) {
        av_log(avctx, AV_LOG_ERROR, "A fault of segdepth 1.0.0 has put wrong depth into this frame. "
                                    "Encode it again from its source.\n");
        frame->flags |= AV_FRAME_FLAG_CORRUPT;
        frame->decode_error_flags |= FF_DECODE_ERROR_INVALID_BITSTREAM;
    }
    return ret;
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

    /* Packets that come without a container may have any flags. */
    if (s->decoder && pkt->flags & AV_PKT_FLAG_KEY) {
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

    if (!s->decoder && (ret = open_late(avctx, pkt)) <= 0)
        return ret < 0 ? ret : skip_packet(avctx, pkt);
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
        (ret = ff_segdepth_export_tags(avctx, &frame->metadata, &picture)) < 0 ||
        (ret = check_soundness(avctx, frame, pkt, &picture)) < 0 ||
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

/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Bitstream filter that drops segdepth's guided layers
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

#include "libavutil/mem.h"
#include "libavutil/opt.h"

#include "bsf.h"
#include "bsf_internal.h"
#include "segdepth.h"

typedef struct SegdepthLayersContext {
    const AVClass *class;
    int layers;
    SegdepthThinner *thinner;
} SegdepthLayersContext;

static av_cold int segdepth_layers_init(AVBSFContext *ctx)
{
    SegdepthLayersContext *s = ctx->priv_data;
    AVCodecParameters *par   = ctx->par_out;
    SegdepthBytes header     = { ctx->par_in->extradata, ctx->par_in->extradata_size };
    SegdepthInfo info;
    int ret;

    if ((ret = ff_segdepth_check(ctx, segdepth_thinner_open(&s->thinner, header, s->layers))) < 0)
        return ret;
    header = segdepth_thinner_header(s->thinner);
    if ((ret = ff_segdepth_check(ctx, segdepth_read_header(header, &info))) < 0)
        return ret;
    par->profile = info.profile;

    av_freep(&par->extradata);
    par->extradata_size = 0;
    par->extradata      = av_mallocz(header.size + AV_INPUT_BUFFER_PADDING_SIZE);
    if (!par->extradata)
        return AVERROR(ENOMEM);
    memcpy(par->extradata, header.data, header.size);
    par->extradata_size = header.size;
    return 0;
}

static int segdepth_layers_filter(AVBSFContext *ctx, AVPacket *out)
{
    SegdepthLayersContext *s = ctx->priv_data;
    SegdepthBytes thinned;
    SegdepthStatus status;
    AVPacket *in;
    int ret = ff_bsf_get_packet(ctx, &in);

    if (ret < 0)
        return ret;

    status = segdepth_thin(s->thinner, (SegdepthBytes){ in->data, in->size }, &thinned);
    ret    = status == SEGDEPTH_SKIPPED ? AVERROR(EAGAIN) : ff_segdepth_check(ctx, status);
    if (ret >= 0 && (ret = av_new_packet(out, thinned.size)) >= 0) {
        memcpy(out->data, thinned.data, thinned.size);
        if ((ret = av_packet_copy_props(out, in)) < 0)
            av_packet_unref(out);
    }
    av_packet_free(&in);
    return ret;
}

static void segdepth_layers_flush(AVBSFContext *ctx)
{
    SegdepthLayersContext *s = ctx->priv_data;

    if (s->thinner)
        segdepth_thinner_flush(s->thinner);
}

static av_cold void segdepth_layers_close(AVBSFContext *ctx)
{
    SegdepthLayersContext *s = ctx->priv_data;

    segdepth_thinner_close(s->thinner);
    s->thinner = NULL;
}

/* clang-format off */
static const AVOption options[] = {
    { "layers", "how many guided layers to keep; 0 leaves an unguided stream",
      offsetof(SegdepthLayersContext, layers), AV_OPT_TYPE_INT, { .i64 = 0 }, 0, INT_MAX,
      AV_OPT_FLAG_VIDEO_PARAM | AV_OPT_FLAG_BSF_PARAM },
    { NULL },
};
/* clang-format on */

static const AVClass segdepth_layers_class = {
    .class_name = "segdepth_layers",
    .item_name  = av_default_item_name,
    .option     = options,
    .version    = LIBAVUTIL_VERSION_INT,
};

const FFBitStreamFilter ff_segdepth_layers_bsf = {
    .p.name         = "segdepth_layers",
    .p.codec_ids    = (const enum AVCodecID[]){ AV_CODEC_ID_SEGDEPTH, AV_CODEC_ID_NONE },
    .p.priv_class   = &segdepth_layers_class,
    .priv_data_size = sizeof(SegdepthLayersContext),
    .init           = segdepth_layers_init,
    .filter         = segdepth_layers_filter,
    .flush          = segdepth_layers_flush,
    .close          = segdepth_layers_close,
};

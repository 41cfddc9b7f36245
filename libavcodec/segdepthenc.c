/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * segdepth depth map encoder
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

#include "libavutil/avassert.h"
#include "libavutil/internal.h"
#include "libavutil/mem.h"
#include "libavutil/opt.h"
#include "libavutil/thread.h"

#include "avcodec.h"
#include "codec_internal.h"
#include "encode.h"
#include "segdepth.h"
#include "segdepth_alpha.h"

typedef struct SegdepthEncContext {
    const AVClass *class;
    SegdepthEncoderSettings settings;
    double max_error; ///< as an integer option, 1.5 would be rounded up
    int qmin;         ///< the generic option ends at 69
    int views, guided;
    AVDictionary *method_params;

    SegdepthEncoder *encoder;
    SegdepthGuide *guide; ///< only to make the header that -views or -guided describes
    SegdepthInfo info;
    int checks_invalid;
    AVFrame *held; ///< the frame whose packet is still to come, if any
    int warned_alpha, warned_base;
} SegdepthEncContext;

/* A context from avcodec_alloc_context3(NULL) has libavcodec's defaults and not ours. qblur, which nobody sets, tells. */
static av_cold int drop_generic_defaults(AVCodecContext *avctx)
{
    AVCodecContext *generic = avcodec_alloc_context3(NULL);

    if (!generic)
        return AVERROR(ENOMEM);

    if (avctx->qblur == generic->qblur) {
        if (avctx->bit_rate == generic->bit_rate) {
            av_log(avctx, AV_LOG_WARNING, "Ignoring libavcodec's default bit rate. To ask for that very rate, "
                                          "pass the codec to avcodec_alloc_context3().\n");
            avctx->bit_rate = 0;
        }
        avctx->qmin       = avctx->qmin == generic->qmin ? -1 : avctx->qmin;
        avctx->qmax       = avctx->qmax == generic->qmax ? -1 : avctx->qmax;
        avctx->keyint_min = avctx->keyint_min == generic->keyint_min ? 0 : avctx->keyint_min;
        avctx->refs       = avctx->refs == generic->refs ? 0 : avctx->refs;
    }
    avcodec_free_context(&generic);
    return 0;
}

static av_cold void warn_if_set(AVCodecContext *avctx, const char *option, int is_set)
{
    if (is_set)
        av_log(avctx, AV_LOG_WARNING,
               "-%s has no effect on segdepth. If it is meant for the colour, give it that stream's number.\n", option);
}

/* Generic options that this encoder would otherwise ignore in silence. */
static av_cold int refuse_foreign_options(AVCodecContext *avctx)
{
    const char *complaint;

    if (avctx->flags & AV_CODEC_FLAG_QSCALE || avctx->global_quality)
        complaint = "-q is not supported; use -qp";
    else if (avctx->flags & (AV_CODEC_FLAG_PASS1 | AV_CODEC_FLAG_PASS2))
        complaint = "-pass is not supported; -b:v needs only one";
    else if (avctx->rc_max_rate || avctx->rc_min_rate || avctx->rc_buffer_size)
        complaint = "-maxrate, -minrate and -bufsize are not supported; use -b:v alone";
    else if (avctx->compression_level != FF_COMPRESSION_DEFAULT)
        complaint = "-compression_level is not supported; use -preset";
    else if (!avctx->qmax)
        complaint = "-qmax 0 leaves no choice; use -qp 0";
    else
        return 0;

    av_log(avctx, AV_LOG_ERROR, "%s. If it is meant for the colour, give it that stream's number.\n", complaint);
    return AVERROR(EINVAL);
}

static av_cold int export_header(AVCodecContext *avctx, SegdepthBytes header)
{
    SegdepthEncContext *s = avctx->priv_data;
    int ret               = ff_segdepth_check(avctx, segdepth_read_header(header, &s->info));

    if (ret < 0)
        return ret;
    warn_if_set(avctx, "profile", avctx->profile != AV_PROFILE_UNKNOWN && avctx->profile != s->info.profile);
    avctx->profile = s->info.profile;
    /* The MOV muxer writes a palette for this input format, which is unreadable at any other size. */
    if (avctx->pix_fmt == AV_PIX_FMT_PAL8)
        avctx->bits_per_coded_sample = 8;

    avctx->extradata = av_mallocz(header.size + AV_INPUT_BUFFER_PADDING_SIZE);
    if (!avctx->extradata)
        return AVERROR(ENOMEM);
    memcpy(avctx->extradata, header.data, header.size);
    avctx->extradata_size = header.size;
    return 0;
}

/* For integer depth, one number means what it means as the integer option, where -1 is none. */
static av_cold int take_single_invalid(SegdepthEncContext *s, SegdepthEncoderSettings *settings)
{
    int ret;

    if (settings->is_float || !settings->invalid_values || strpbrk(settings->invalid_values, ",|"))
        return 0;
    ret                      = av_opt_set(s, "invalid", settings->invalid_values, 0);
    settings->invalid        = s->settings.invalid;
    settings->invalid_values = NULL;
    return ret;
}

/* Where no header from segdepthguide has arrived, -views and -guided stand in for it. */
static av_cold int describe_views(AVCodecContext *avctx, SegdepthEncoderSettings *settings)
{
    SegdepthEncContext *s       = avctx->priv_data;
    SegdepthInfo source         = { 0 };
    SegdepthGuideSettings guide = {
        .width        = settings->width,
        .bit_depth    = settings->bit_depth,
        .is_float     = settings->is_float,
        .views        = FFMAX(s->views, 1),
        .camera_file  = settings->camera_file,
        .camera_names = settings->camera_name,
        .meaning      = settings->meaning,
        .threads      = 1,
        .warner       = settings->warner,
    };
    int ret;

    if (guide.views == 1 && !s->guided)
        return 0;
    if (settings->source_header.size &&
        (ret = ff_segdepth_check(avctx, segdepth_read_header(settings->source_header, &source))) < 0)
        return ret;
    if (source.profile != SEGDEPTH_PROFILE_PLAIN && (!s->views || source.views == s->views))
        return 0;
    if (settings->height % guide.views) {
        av_log(avctx, AV_LOG_ERROR, "A picture of %d rows cannot hold %d views.\n", settings->height, guide.views);
        return AVERROR(EINVAL);
    }
    guide.height = settings->height / guide.views;

    /* vstack passes on the header of its first input, whose camera is not that of the others. */
    if (source.cameras && guide.views > 1 && !guide.camera_file) {
        av_log(avctx, AV_LOG_ERROR, "Only the first view's camera has arrived. Name them all with -cameras, "
                                    "or stack the views with segdepthguide.\n");
        return AVERROR(EINVAL);
    }
    for (int view = 0; view < guide.views && source.views == 1; view++)
        guide.source_headers[view] = settings->source_header;

    if ((ret = ff_segdepth_check(avctx, segdepth_guide_open(&s->guide, &guide))) < 0)
        return ret;
    settings->source_header = segdepth_guide_header(s->guide);
    settings->camera_file   = NULL;
    settings->camera_name   = NULL;
    return 0;
}

static av_cold int segdepth_encode_init(AVCodecContext *avctx)
{
    SegdepthEncContext *s            = avctx->priv_data;
    SegdepthEncoderSettings settings = s->settings;
    SegdepthImage layout             = ff_segdepth_layout(avctx->pix_fmt, avctx->width, avctx->height);
    char *method_params              = NULL;
    int ret;

    if ((ret = drop_generic_defaults(avctx)) < 0)
        return ret;
    warn_if_set(avctx, "keyint_min", avctx->keyint_min);
    warn_if_set(avctx, "refs", avctx->refs);
    warn_if_set(avctx, "level", avctx->level != AV_LEVEL_UNKNOWN);
    if ((ret = refuse_foreign_options(avctx)) < 0 ||
        (ret = av_dict_get_string(s->method_params, &method_params, '=', ':')) < 0)
        return ret;

    settings.width             = layout.width;
    settings.height            = layout.height;
    settings.bit_depth         = layout.bit_depth;
    settings.is_float          = layout.is_float;
    settings.source_header     = ff_segdepth_bytes(av_frame_side_data_get(avctx->decoded_side_data,
                                                                          avctx->nb_decoded_side_data,
                                                                          AV_FRAME_DATA_SEGDEPTH_INFO));
    settings.max_error         = (int)floor(s->max_error);
    settings.bit_rate          = avctx->bit_rate;
    settings.qp_min            = FFMAX3(s->qmin, avctx->qmin, 0);
    settings.qp_max            = av_clip(avctx->qmax, 0, SEGDEPTH_MAX_QP);
    settings.limited_range     = avctx->color_range == AVCOL_RANGE_MPEG;
    settings.frame_rate        = avctx->framerate.den ? av_q2d(avctx->framerate) : 0;
    settings.method_parameters = method_params;
    settings.key_interval      = avctx->gop_size;
    settings.slices            = avctx->slices;
    settings.threads           = avctx->thread_count;
    settings.warner            = (SegdepthWarner){ ff_segdepth_warn, avctx };

    s->checks_invalid = settings.invalid == SEGDEPTH_INVALID_AUTO && !settings.invalid_values && !settings.source_header.size;
    if ((ret = take_single_invalid(s, &settings)) >= 0 && (ret = describe_views(avctx, &settings)) >= 0)
        ret = ff_segdepth_check(avctx, segdepth_encoder_open(&s->encoder, &settings));
    av_free(method_params);
    return ret < 0 ? ret : export_header(avctx, segdepth_encoder_header(s->encoder));
}

/* The stream's header was fixed before the first frame came, so what that frame says can only be checked. */
static int check_invalid(AVCodecContext *avctx, const AVFrame *frame)
{
    SegdepthEncContext *s = avctx->priv_data;
    SegdepthBytes header  = ff_segdepth_side_data(frame, AV_FRAME_DATA_SEGDEPTH_INFO);
    char ours[SEGDEPTH_MAX_TEXT], theirs[SEGDEPTH_MAX_TEXT];
    SegdepthInfo source;

    if (!s->checks_invalid || !header.size || segdepth_read_header(header, &source) < 0 ||
        source.bit_depth != s->info.bit_depth || !source.float_bits != !s->info.float_bits ||
        segdepth_header_text(header, SEGDEPTH_TEXT_INVALID, theirs, sizeof(theirs)) < 0 ||
        segdepth_header_text(segdepth_encoder_header(s->encoder), SEGDEPTH_TEXT_INVALID, ours, sizeof(ours)) < 0 ||
        !strcmp(ours, theirs) || (source.float_bits && !*theirs)) {
        s->checks_invalid = 0;
        return 0;
    }
    av_log(avctx, AV_LOG_ERROR, "The frames have invalid=%s, which the encoder did not know when it was opened. Set "
                                "that option, or first put the frame's AV_FRAME_DATA_SEGDEPTH_INFO into "
                                "decoded_side_data, which also keeps units and cameras.\n",
           *theirs ? theirs : "none");
    return AVERROR(EINVAL);
}

static SegdepthFrame describe_frame(AVCodecContext *avctx, const AVFrame *frame)
{
    SegdepthEncContext *s = avctx->priv_data;
    SegdepthBytes guide   = ff_segdepth_side_data(frame, AV_FRAME_DATA_SEGDEPTH_GUIDE);
    SegdepthBytes header  = ff_segdepth_side_data(frame, AV_FRAME_DATA_SEGDEPTH_INFO);

    ff_segdepth_check_alpha(avctx, frame, &s->warned_alpha);
    /* Views that vstack has stacked have the header of the first. */
    if (s->guide && !guide.size)
        header = segdepth_guide_header(s->guide);
    if (av_frame_get_side_data(frame, AV_FRAME_DATA_SEGDEPTH_LAYER))
        av_log_once(avctx, AV_LOG_WARNING, AV_LOG_DEBUG, &s->warned_base, FF_SEGDEPTH_BASE_WARNING);

    return (SegdepthFrame){
        .depth     = ff_segdepth_image(frame),
        .time      = frame->pts == AV_NOPTS_VALUE ? 0 : av_rescale_q(frame->pts, avctx->time_base, AV_TIME_BASE_Q),
        .force_key = frame->pict_type == AV_PICTURE_TYPE_I,
        .header    = header,
        .guide     = guide,
    };
}

static int export_packet(AVCodecContext *avctx, AVPacket *pkt, const SegdepthPacket *packet, const AVFrame *frame)
{
    int ret = ff_get_encode_buffer(avctx, pkt, packet->bytes.size, 0);

    if (ret < 0)
        return ret;
    memcpy(pkt->data, packet->bytes.data, packet->bytes.size);
    if (packet->key)
        pkt->flags |= AV_PKT_FLAG_KEY;
    pkt->pts      = frame->pts;
    pkt->duration = frame->duration;
    return ff_encode_reordered_opaque(avctx, pkt, frame);
}

static int segdepth_encode_frame(AVCodecContext *avctx, AVPacket *pkt, const AVFrame *frame, int *got_packet)
{
    SegdepthEncContext *s = avctx->priv_data;
    SegdepthFrame input;
    SegdepthPacket packet;
    int ret;

    if (frame && (ret = check_invalid(avctx, frame)) < 0)
        return ret;
    if (frame)
        input = describe_frame(avctx, frame);
    if ((ret = ff_segdepth_check(avctx, segdepth_encode(s->encoder, frame ? &input : NULL, &packet))) < 0)
        return ret;

    if (packet.bytes.size) {
        av_assert0(s->held || frame);
        *got_packet = 1;
        if ((ret = export_packet(avctx, pkt, &packet, s->held ? s->held : frame)) < 0 || !s->held)
            return ret;
    }
    av_frame_free(&s->held);
    if (frame && !(s->held = av_frame_clone(frame)))
        return AVERROR(ENOMEM);
    return 0;
}

static av_cold int segdepth_encode_close(AVCodecContext *avctx)
{
    SegdepthEncContext *s = avctx->priv_data;

    segdepth_encoder_close(s->encoder);
    segdepth_guide_close(s->guide);
    s->encoder = NULL;
    s->guide   = NULL;
    av_frame_free(&s->held);
    return 0;
}

static enum AVPixelFormat pix_fmts[AV_PIX_FMT_NB + 1];
static int nb_pix_fmts;

static av_cold void list_pix_fmts(void)
{
    for (int format = 0; format < AV_PIX_FMT_NB; format++)
        if (ff_segdepth_is_depth_format(format))
            pix_fmts[nb_pix_fmts++] = format;
    pix_fmts[nb_pix_fmts] = AV_PIX_FMT_NONE;
}

static int segdepth_get_supported_config(const AVCodecContext *avctx, const AVCodec *codec,
                                         enum AVCodecConfig config, unsigned flags,
                                         const void **out, int *out_num)
{
    static AVOnce listed = AV_ONCE_INIT;

    if (config != AV_CODEC_CONFIG_PIX_FORMAT)
        return ff_default_get_supported_config(avctx, codec, config, flags, out, out_num);

    ff_thread_once(&listed, list_pix_fmts);
    *out     = pix_fmts;
    *out_num = nb_pix_fmts;
    return 0;
}

#define OFFSET(x)                       offsetof(SegdepthEncContext, settings.x)
#define VE                              (AV_OPT_FLAG_VIDEO_PARAM | AV_OPT_FLAG_ENCODING_PARAM)
#define CONST(name, help, value, group) FF_SEGDEPTH_CONST(name, help, SEGDEPTH_##value, VE, group)

/* clang-format off */
static const AVOption options[] = {
    { "qp", "code with loss; the error doubles about every 6 steps, in sample units at any bit depth",
      OFFSET(qp), AV_OPT_TYPE_INT, { .i64 = SEGDEPTH_UNSET }, SEGDEPTH_UNSET, SEGDEPTH_MAX_QP, VE },
    { "max_error", "no sample is off by more than this; lossless without -qp or -b:v",
      offsetof(SegdepthEncContext, max_error), AV_OPT_TYPE_DOUBLE, { .dbl = SEGDEPTH_UNSET }, SEGDEPTH_UNSET, 65535, VE },
    { "tolerance", "no value is off by more than this, such as 2mm, 1%, 2mm+0.5% or 2mm@1m,20mm@5m",
      OFFSET(tolerance), AV_OPT_TYPE_STRING, { 0 }, 0, 0, VE },
    { "relative", "-qp counts as if the depth spanned 255 levels, whatever its scale",
      OFFSET(relative_qp), AV_OPT_TYPE_BOOL, { .i64 = 0 }, 0, 1, VE },
    { "qmin", "the finest qp that -b:v may choose",
      offsetof(SegdepthEncContext, qmin), AV_OPT_TYPE_INT, { .i64 = -1 }, -1, SEGDEPTH_MAX_QP, VE },
    { "self_check", "decode each packet as it is made, and fail on a difference",
      OFFSET(self_check), AV_OPT_TYPE_BOOL, { .i64 = 0 }, 0, 1, VE },
    { "repeat_header", "put the stream header into every key packet",
      OFFSET(repeat_header), AV_OPT_TYPE_BOOL, { .i64 = 0 }, 0, 1, VE },
    FF_SEGDEPTH_NO_READING_OPTIONS(OFFSET(invalid), VE),
    { "invalid_values", "several values that mean \"no reading\", such as 0,65535; ffmpeg takes them as -invalid too",
      OFFSET(invalid_values), AV_OPT_TYPE_STRING, { 0 }, 0, 0, VE },
    { "preset", "effort",
      OFFSET(preset), AV_OPT_TYPE_INT, { .i64 = SEGDEPTH_PRESET_MEDIUM }, 0, SEGDEPTH_PRESET_ULTRAFAST, VE, .unit = "preset" },
    CONST("ultrafast", "the quickest without -qp or -b:v", PRESET_ULTRAFAST, "preset"),
    CONST("fast",      "for recording",                    PRESET_FAST,      "preset"),
    CONST("medium",    "a balance",                        PRESET_MEDIUM,    "preset"),
    CONST("slow",      "for the smallest files",           PRESET_SLOW,      "preset"),
    { "tune", "which error to minimise",
      OFFSET(tune), AV_OPT_TYPE_INT, { .i64 = SEGDEPTH_TUNE_DEPTH }, 0, SEGDEPTH_TUNE_SYNTHESIS, VE, .unit = "tune" },
    CONST("depth",     "the error in depth",                               TUNE_DEPTH,     "tune"),
    CONST("synthesis", "the error in rendered views; needs segdepthguide", TUNE_SYNTHESIS, "tune"),
    { "max_shift", "for -tune synthesis without two cameras: how many pixels the near plane will move; 0 for 1/16 of the width",
      OFFSET(max_shift), AV_OPT_TYPE_DOUBLE, { .dbl = 0 }, 0, SEGDEPTH_MAX_SIDE, VE },
    { "method", "how to code; the published methods need segdepthguide",
      OFFSET(method), AV_OPT_TYPE_INT, { .i64 = SEGDEPTH_METHOD_AUTO }, 0, SEGDEPTH_METHOD_EDGEBLOCKS, VE, .unit = "method" },
    CONST("auto",        "segdepth's own tools",                            METHOD_AUTO,        "method"),
    CONST("merge",       "colour and depth region merging",                 METHOD_MERGE,       "method"),
    CONST("hierarchy",   "a rate-distortion cut through a tree of planes",  METHOD_HIERARCHY,   "method"),
    CONST("quadtree",    "the LAR quadtree with a colour-guided filter",    METHOD_QUADTREE,    "method"),
    CONST("silhouettes", "progressive silhouettes, in layers",              METHOD_SILHOUETTES, "method"),
    CONST("edgeblocks",  "segments, and blocks split at colour edges",      METHOD_EDGEBLOCKS,  "method"),
    { "method_params", "the published method's parameters, as name=value:name=value",
      offsetof(SegdepthEncContext, method_params), AV_OPT_TYPE_DICT, { 0 }, 0, 0, VE },
    { "depth_step", "the precision to keep of float depth; by default every bit",
      OFFSET(depth_step), AV_OPT_TYPE_DOUBLE, { .dbl = 0 }, 0, 1e30, VE },
    FF_SEGDEPTH_MEANING_OPTIONS(OFFSET(meaning), VE),
    { "cameras", "a camera file, one of whose cameras is stored in the stream",
      OFFSET(camera_file), AV_OPT_TYPE_STRING, { 0 }, 0, 0, VE },
    { "camera_name", "which camera of that file; by default its first source camera",
      OFFSET(camera_name), AV_OPT_TYPE_STRING, { 0 }, 0, 0, VE },
    { "poses", "a file with a camera pose for each frame",
      OFFSET(pose_file), AV_OPT_TYPE_STRING, { 0 }, 0, 0, VE },
    { "pose_start", "the time in that file, in seconds, of the stream's time 0; poses are then matched by time",
      OFFSET(pose_start), AV_OPT_TYPE_DOUBLE, { .dbl = 0 }, -1e12, 1e12, VE },
    { "views", "the picture is this many views, stacked top to bottom; by default as segdepthguide says",
      offsetof(SegdepthEncContext, views), AV_OPT_TYPE_INT, { .i64 = 0 }, 0, SEGDEPTH_MAX_VIEWS, VE },
    { "guided", "the frames will come from segdepthguide; for programs that cannot set decoded_side_data",
      offsetof(SegdepthEncContext, guided), AV_OPT_TYPE_BOOL, { .i64 = 0 }, 0, 1, VE },
    { "scene_cuts", "start a key frame where the scene changes",
      OFFSET(scene_cuts), AV_OPT_TYPE_BOOL, { .i64 = 1 }, 0, 1, VE },
    { NULL },
};
/* clang-format on */

static const AVClass segdepth_encoder_class = {
    .class_name = "segdepth encoder",
    .item_name  = av_default_item_name,
    .option     = options,
    .version    = LIBAVUTIL_VERSION_INT,
};

static const FFCodecDefault defaults[] = {
    { "b", "0" },
    { "g", "30" },
    { "keyint_min", "0" },
    { "qblur", "-1" },
    { "qmax", "-1" },
    { "qmin", "-1" },
    { "refs", "0" },
    { NULL },
};

/* Not const: up to FFmpeg 8.1, get_supported_config() is used to fill in deprecated fields. */
FFCodec ff_segdepth_encoder = {
    .p.name = "segdepth",
    CODEC_LONG_NAME("segdepth depth map"),
    .p.type         = AVMEDIA_TYPE_VIDEO,
    .p.id           = AV_CODEC_ID_SEGDEPTH,
    .p.capabilities = AV_CODEC_CAP_DR1 | AV_CODEC_CAP_DELAY | AV_CODEC_CAP_OTHER_THREADS |
                      AV_CODEC_CAP_ENCODER_REORDERED_OPAQUE,
    .p.priv_class   = &segdepth_encoder_class,
    .priv_data_size = sizeof(SegdepthEncContext),
    .init           = segdepth_encode_init,
    FF_CODEC_ENCODE_CB(segdepth_encode_frame),
    .close                = segdepth_encode_close,
    .get_supported_config = segdepth_get_supported_config,
    .defaults             = defaults,
    .caps_internal        = FF_CODEC_CAP_INIT_CLEANUP | FF_CODEC_CAP_AUTO_THREADS,
};

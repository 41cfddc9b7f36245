# SPDX-License-Identifier: LGPL-2.1-or-later
"""Depth in EXR, TIFF and Netpbm files.

The decoders gain the option stored_values, which ffmpeg sets for streams that are taken as depth. Without it, every
file that they read before gives the same picture. One fault is mended for every use: a binary Netpbm file whose
header has CR LF line ends had all its samples shifted by a byte.
"""
from pathlib import Path

from . import Edit

EXR = "libavcodec/exr.c"
TIFF = "libavcodec/tiff.c"
PNM = "libavcodec/pnmdec.c"
GRAPHS = "fftools/ffmpeg_filter.c"


def exr() -> list[Edit]:
    return [
        Edit("libavcodec/Makefile", r"\nOBJS-\$\(CONFIG_EXR_DECODER\).*\n",
             "OBJS-$(CONFIG_EXR_DECODER)             += exr_depth.o stored_values.o\n"),
        Edit(EXR, r'\n(?=#include "exrdsp.h")', '#include "exr_depth.h"\n'),
        Edit(EXR, r"\n    int selected_part;\n", "    EXRDepth depth;\n"),
        Edit(EXR, r"\nstatic const AVOption options\[\] = \{\n",
             "    FF_STORED_VALUES_OPTIONS(OFFSET(depth.stored_values)),\n"),
        Edit(EXR, r"\n(?=    if \(\(ret = decode_header\(s, picture\)\) < 0\))",
             "    if ((ret = ff_exr_find_depth(avctx, &s->depth, avpkt, s->layer, &s->selected_part)) < 0)\n"
             "        return ret;\n\n"),
        # Left to itself, the decoder takes the first part's rows whichever part is selected.
        Edit(EXR, r"\n(?=            if \(!s->is_multipart\)\n +break;)",
             "            if (s->depth.table_start)\n                break;\n"),
        # The one channel is decoded as luma is.
        Edit(EXR, r'\n(?= +if \(strcmp\(s->layer, ""\) != 0\) \{)',
             "                if (s->depth.channel >= 0) {\n"
             "                    layer_match    = 0;\n"
             "                    channel_index  = s->nb_channels == s->depth.channel ? 1 : -1;\n"
             "                    s->has_channel = M('Y');\n"
             "                } else\n"),
        Edit(EXR, r"\n(?=    switch \(s->pixel_type\) \{)",
             "    if (s->depth.table_start)\n"
             "        bytestream2_seek(gb, s->depth.table_start, SEEK_SET);\n"
             "    s->depth.integers = s->pixel_type == EXR_UINT && (s->depth.stored_values || s->depth.channel >= 0);\n"
             "    if (s->depth.integers)\n"
             "        s->pixel_type = EXR_FLOAT;\n\n"),
        # The rows outside the data window must be cleared before integers are converted.
        Edit(EXR, r"\n(?=    avctx->execute2\(avctx, decode_block,)",
             "    if (!s->depth.stored_values && s->depth.channel < 0)\n"),
        Edit(EXR, r"\n(?=    picture->pict_type = AV_PICTURE_TYPE_I;)",
             "    if ((s->depth.stored_values || s->depth.channel >= 0) &&\n"
             "        (ret = ff_exr_decode_depth(avctx, &s->depth, picture, decode_block, s->thread_data, "
             "nb_blocks)) < 0)\n"
             "        return ret;\n\n"),
    ]


def tiff() -> list[Edit]:
    return [
        Edit("libavcodec/Makefile", r"\nOBJS-\$\(CONFIG_TIFF_DECODER\).*\n",
             "OBJS-$(CONFIG_TIFF_DECODER)            += tiff_numbers.o stored_values.o\n"),
        Edit(TIFF, r'\n#include "tiff_data.h"\n', '#include "tiff_numbers.h"\n'),
        Edit(TIFF, r"\n    int get_thumbnail;\n", "    TiffNumbers numbers;\n"),
        Edit(TIFF, r"\nstatic const AVOption tiff_options\[\] = \{\n",
             "    FF_STORED_VALUES_OPTIONS(OFFSET(numbers.stored_values)),\n"),
        Edit(TIFF, r"\n(?=static int dng_decode_tiles\()",
             "static int unpack_numbers(AVCodecContext *avctx, AVFrame *frame, uint8_t *dst, int row_size, int rows,\n"
             "                          const uint8_t *src, int size)\n"
             "{\n"
             "    TiffContext *s = avctx->priv_data;\n\n"
             "    s->width = row_size;\n"
             "    s->bpp   = 8;\n"
             "    return tiff_unpack_strip(s, frame, dst, row_size, src, size, 0, rows);\n"
             "}\n\n"),
        Edit(TIFF, r"\n    is_dng = \(s->tiff_type == TIFF_TYPE_DNG .*\n\n(?=    for \(i = 0; i<s->geotag_count)",
             "    if (!is_dng && !s->is_bayer &&\n"
             "        (ret = ff_tiff_decode_numbers(avctx, &s->numbers, p, got_frame, avpkt, off, le,\n"
             "                                      s->get_page, unpack_numbers)))\n"
             "        return ret < 0 ? ret : avpkt->size;\n\n"),
        # -page relies on the PageNumber tag, which most stacks lack.
        Edit(TIFF, r"\n    int retry_for_subifd, retry_for_page;\n", "    int pages_passed = 0;\n"),
        Edit(TIFF, r"\n    s->cur_page    = 0;\n", "    s->cur_page   += pages_passed;\n"),
        Edit(TIFF, r"\n    if \(retry_for_page\) \{\n", "        pages_passed++;\n"),
    ]


def netpbm() -> list[Edit]:
    return [
        Edit("libavcodec/pnm.h", r"\ntypedef struct PNMContext \{\n",
             "    const AVClass *class;\n    int stored_values;\n"),
        # One white-space character ends the header. Taking the second of a CR LF for a sample shifts them all.
        Edit("libavcodec/pnm.c", r"\n(?=    /\* more check if YUV420 \*/)",
             "    if (s->bytestream_start[2] == '\\r' && s->bytestream_start[3] == '\\n' &&\n"
             "        s->bytestream[-1] == '\\r' && s->bytestream < s->bytestream_end && s->bytestream[0] == '\\n')\n"
             "        s->bytestream++;\n\n"),
        Edit(PNM, r'\n#include "pnm.h"\n',
             '#include "stored_values.h"\n\n'
             "static const AVOption options[] = {\n"
             "    FF_STORED_VALUES_OPTIONS(offsetof(PNMContext, stored_values)),\n"
             "    { NULL },\n"
             "};\n\n"
             "av_unused static const AVClass pnm_class = {\n"
             '    .class_name = "PNM decoder",\n'
             "    .item_name  = av_default_item_name,\n"
             "    .option     = options,\n"
             "    .version    = LIBAVUTIL_VERSION_INT,\n"
             "};\n"),
        Edit(PNM, r"\n(?=    avctx->bits_per_raw_sample = av_log2\(s->maxval\))",
             "    if (s->stored_values) {\n"
             "        s->scale = 1;\n"
             "        if (s->maxval > 0 && av_get_bits_per_pixel(av_pix_fmt_desc_get(avctx->pix_fmt)) > 1)\n"
             "            s->maxval = s->maxval > 255 ? 65535 : 255;\n"
             "    }\n"),
        Edit(PNM, r'\n(?=\n#include "avcodec.h")', '#include "libavutil/pixdesc.h"\n'),
        *(Edit(PNM, rf"\n(?=    \.p\.id += AV_CODEC_ID_{name},)", "    .p.priv_class   = &pnm_class,\n",
               mark=f"&pnm_class,\n    .p.id           = AV_CODEC_ID_{name},")
          for name in ("PGM", "PPM", "PAM", "PFM", "PHM")),
    ]


def program() -> list[Edit]:
    return [
        Edit("fftools/ffmpeg.h", r"\n    Decoder +\*decoder;\n", "    int                   segdepth_is_depth;\n"),
        Edit("fftools/ffmpeg_demux.c", r"\n(?=        ret = dec_init\(&ist->decoder,)",
             "        if (ist->segdepth_is_depth &&\n"
             '            (ret = av_dict_set(&ds->decoder_opts, "stored_values", "1", AV_DICT_DONT_OVERWRITE)) < 0)\n'
             "            return ret;\n\n"),
        Edit(GRAPHS, r'\n#include "ffmpeg.h"\n', '#include "segdepth_pictures.h"\n'),
        Edit(GRAPHS, r"\n(?=\} FilterGraphPriv;)", "\n    uint64_t segdepth_outputs;\n"),
        Edit(GRAPHS, r"\n(?=\} InputFilterPriv;)", "\n    SegdepthRoute segdepth_route;\n"),
        Edit(GRAPHS, r"\n(?=        ifilter->name += describe_filter_link\(fg, cur, 1\);)",
             "        if ((ret = segdepth_trace(&ifp_from_ifilter(ifilter)->segdepth_route, cur, outputs)) < 0)\n"
             "            goto fail;\n\n"),
        # A simple graph binds its input before its output, and a complex one after.
        Edit(GRAPHS, r"\n(?=    ret = ifilter_bind_ist\(fg->inputs\[0\], ist,)",
             "    fgp->segdepth_outputs = segdepth_output_bit(fg->outputs[0], opts->enc);\n"),
        Edit(GRAPHS, r"\n(?=    ofp->ts_offset += opts->ts_offset;)",
             "    fgp->segdepth_outputs |= segdepth_output_bit(ofilter, opts->enc);\n"),
        Edit(GRAPHS, r"\n(?=    ret = ist_filter_add\()",
             "    segdepth_note_use(ist, &ifp->segdepth_route, fgp->segdepth_outputs);\n"),
        Edit(GRAPHS, r"\n(?=    fgp->is_meta = graph_is_meta\()", "    segdepth_check_scalers(fg, fgt->graph);\n"),
    ]


def edits(tree: Path) -> list[Edit]:
    return exr() + tiff() + netpbm() + program()

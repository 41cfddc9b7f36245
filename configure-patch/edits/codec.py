# SPDX-License-Identifier: LGPL-2.1-or-later
"""The codec, its bitstream filter and their manual entries."""
from pathlib import Path

from . import Edit, manual_entry, needs_library


def edits(_tree: Path) -> list[Edit]:
    before_pcm = r'\n(?=\n    /\* various PCM "codecs" \*/)'
    return [
        Edit("libavcodec/codec_id.h", before_pcm, "    AV_CODEC_ID_SEGDEPTH,\n"),
        Edit("libavcodec/codec_desc.c", before_pcm,
             "    {\n"
             "        .id        = AV_CODEC_ID_SEGDEPTH,\n"
             "        .type      = AVMEDIA_TYPE_VIDEO,\n"
             '        .name      = "segdepth",\n'
             '        .long_name = NULL_IF_CONFIG_SMALL("segdepth depth map"),\n'
             "        .props     = AV_CODEC_PROP_LOSSY | AV_CODEC_PROP_LOSSLESS,\n"
             "        .profiles  = NULL_IF_CONFIG_SMALL(((const AVProfile[]){\n"
             '            { 0, "Plain" }, { 1, "Guided" }, { 2, "Multiview" }, { AV_PROFILE_UNKNOWN } })),\n'
             "    },\n", "AV_CODEC_ID_SEGDEPTH"),
        # Before 9.0, libavcodec writes an encoder's formats into it at start-up, so it cannot be const.
        Edit("libavcodec/allcodecs.c", r"\n(?=extern const FFCodec ff_sgi_encoder;)",
             "extern FFCodec ff_segdepth_encoder;\nextern const FFCodec ff_segdepth_decoder;\n", "ff_segdepth_encoder"),
        Edit("libavcodec/bitstream_filters.c", r"\n(?=extern const FFBitStreamFilter ff_setts_bsf;)",
             "extern const FFBitStreamFilter ff_segdepth_layers_bsf;\n"),
        Edit("libavcodec/Makefile", r"\n(?=OBJS-\$\(CONFIG_SGI_DECODER\))",
             "include $(SRC_PATH)/libavcodec/segdepth.mak\n"),
        *map(needs_library, ("segdepth_decoder", "segdepth_encoder", "segdepth_layers_bsf")),
        manual_entry("encoders", "segdepth", before="snow"),
        manual_entry("decoders", "segdepth", before="v210"),
        manual_entry("bitstream_filters", "segdepth", before="setts"),
    ]

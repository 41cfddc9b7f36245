# SPDX-License-Identifier: LGPL-2.1-or-later
"""How the ffmpeg program brings frames to the encoder."""
from pathlib import Path

from . import Edit


def edits(_tree: Path) -> list[Edit]:
    return [
        # From 8.0 on, ffmpeg gives a link's side data only to the first output of each filter graph.
        Edit("fftools/ffmpeg_enc.c", r"\n(?=    if \(ist\)\n        dec = ist->decoder;)",
             "    if (frame && av_frame_get_side_data(frame, AV_FRAME_DATA_SEGDEPTH_INFO)) {\n"
             "        ret = av_frame_side_data_clone(&enc_ctx->decoded_side_data, &enc_ctx->nb_decoded_side_data,\n"
             "                                       av_frame_get_side_data(frame, AV_FRAME_DATA_SEGDEPTH_INFO),\n"
             "                                       AV_FRAME_SIDE_DATA_FLAG_UNIQUE);\n"
             "        if (ret < 0)\n"
             "            return ret;\n"
             "    }\n\n"),
        # When the input changes in mid-stream, ffmpeg scales and converts it to match the first frame, which would
        # alter depth in silence. For segdepth it does so only if the user asked for a size or a format.
        Edit("fftools/ffmpeg_filter.c", r"\n(?=\} OutputFilterPriv;)",
             "\n    int segdepth_any_size, segdepth_any_format;\n"),
        Edit("fftools/ffmpeg_filter.c", r"\n(?= +ofp->width += opts->width;)",
             "        if (opts->enc && opts->enc->id == AV_CODEC_ID_SEGDEPTH) {\n"
             "            ofp->segdepth_any_size   = !opts->width;\n"
             "            ofp->segdepth_any_format = opts->format == AV_PIX_FMT_NONE &&\n"
             "                                       opts->color_range == AVCOL_RANGE_UNSPECIFIED &&\n"
             "                                       opts->color_space == AVCOL_SPC_UNSPECIFIED;\n"
             "        }\n"),
        Edit("fftools/ffmpeg_filter.c", r"\n(?=    if \(\(ofp->width \|\| ofp->height\) &&)",
             "    if (ofp->segdepth_any_size)\n"
             "        ofp->width = ofp->height = 0;\n"
             "    if (ofp->segdepth_any_format) {\n"
             "        ofp->format      = AV_PIX_FMT_NONE;\n"
             "        ofp->color_range = AVCOL_RANGE_UNSPECIFIED;\n"
             "        ofp->color_space = AVCOL_SPC_UNSPECIFIED;\n"
             "    }\n\n"),
    ]

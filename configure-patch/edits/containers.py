# SPDX-License-Identifier: LGPL-2.1-or-later
"""The codec's names in the containers."""
from pathlib import Path

from . import Edit


def edits(_tree: Path) -> list[Edit]:
    tag = "    { AV_CODEC_ID_SEGDEPTH,     MKTAG('%s', '%s', '%s', '%s') },\n"
    return [
        Edit("libavformat/riff.c", r"\n(?=    \{ AV_CODEC_ID_FFV1, )", tag % tuple("SGDP")),
        Edit("libavformat/matroska.c", r'\{"V_FFV1" .*\n', '    {"V_SEGDEPTH"       , AV_CODEC_ID_SEGDEPTH},\n'),
        Edit("libavformat/isom_tags.c", r"ff_codec_movvideo_tags\[\] = \{\n", tag % tuple("sgdp")),
        Edit("libavformat/movenc.c", r"codec_mp4_tags\[\] = \{\n", tag % tuple("sgdp")),
    ]

# SPDX-License-Identifier: LGPL-2.1-or-later
"""Keeps the stereo pairs that viewsynth tags readable by any ffmpeg."""
from pathlib import Path

from . import Edit, series

# Since version 8 a filter's stereo tag reaches both the muxer and x264, and ffmpeg then fails with "File exists" on
# reading a stream that has it twice. Matroska's is the one that players look for.
TAG_ONCE = """\
    if (frame && !strcmp(enc->codec->name, "libx264") && !strcmp(((Muxer *)of)->fc->oformat->name, "matroska") &&
        av_frame_side_data_get(enc->decoded_side_data, enc->nb_decoded_side_data, AV_FRAME_DATA_STEREO3D))
        av_frame_remove_side_data(frame, AV_FRAME_DATA_STEREO3D);

"""


def edits(tree: Path) -> list[Edit]:
    if series(tree) < (8, 0):
        return []
    return [
        Edit("fftools/ffmpeg_enc.c", r'#include "ffmpeg.h"\n', '#include "ffmpeg_mux.h"\n'),
        Edit("fftools/ffmpeg_enc.c", r'action = frame \? "encode" : "flush";\n    int ret;\n\n', TAG_ONCE),
    ]

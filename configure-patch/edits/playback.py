# SPDX-License-Identifier: LGPL-2.1-or-later
"""The input device that gives a player finished depth, and ffplay's pointer to it."""
from pathlib import Path

from . import Edit, before, manual_entry

FILTERS = ("hflip", "movie", "segdepthrecon", "split", "transpose", "vflip", "viewsynth")


def edits(_tree: Path) -> list[Edit]:
    return [
        before("configure", "lavfi_indev_deps=",
               'segdepth_indev_deps="avfilter libsegdepth"\n'
               f'segdepth_indev_select="{" ".join(f"{name}_filter" for name in FILTERS)}"\n'),
        before("configure", "enabled lavfi_indev ",
               'enabled segdepth_indev      && prepend avdevice_deps "avfilter"\n'),
        # See fftools/ffmpeg_segdepth_colour.c.
        before("configure", "scale_filter_deps=", 'segdepthrecon_filter_select="nullsink_filter"\n'),
        Edit("libavdevice/alldevices.c", r" ff_lavfi_demuxer;\n", "extern const FFInputFormat  ff_segdepth_demuxer;\n"),
        before("libavdevice/Makefile", "OBJS-$(CONFIG_LAVFI_INDEV)", "OBJS-$(CONFIG_SEGDEPTH_INDEV) += segdepth.o\n"),
        manual_entry("indevs", "segdepth", before="sndio"),
        Edit("fftools/ffplay.c", r"\nstatic int queue_picture\(.*\n\{\n    Frame \*vp;\n",
             "    static int warned_base;\n\n"
             "    if (av_frame_get_side_data(src_frame, AV_FRAME_DATA_SEGDEPTH_LAYER))\n"
             "        av_log_once(NULL, AV_LOG_WARNING, AV_LOG_DEBUG, &warned_base,\n"
             '                    "This is only the base picture of a guided stream. "\n'
             '                    "If the file holds the colour, ffplay -f segdepth FILE shows it finished.\\n");\n'),
    ]

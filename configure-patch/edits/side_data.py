# SPDX-License-Identifier: LGPL-2.1-or-later
"""The types of frame side data."""
from pathlib import Path

from . import Edit

SIDE_DATA = (
    ("INFO", "segdepth stream information", "AV_SIDE_DATA_PROP_GLOBAL"),
    ("GUIDE", "segdepth colour guide", "0"),
    ("LAYER", "segdepth guided layer", "0"),
    ("REGIONS", "segdepth regions", "0"),
)


def edits(tree: Path) -> list[Edit]:
    side_data_file = "libavutil/side_data.c" if (tree / "libavutil/side_data.c").exists() else "libavutil/frame.c"
    return [
        Edit("libavutil/frame.h", r"(?s)\nenum AVFrameSideDataType \{.*?\n(?=\};)",
             "".join(f"\n    /**\n     * {name}; segdepth/segdepth.h gives the layout.\n     */\n"
                     f"    AV_FRAME_DATA_SEGDEPTH_{kind},\n" for kind, name, _ in SIDE_DATA)),
        Edit(side_data_file, r"\n(?=    \[AV_FRAME_DATA_SEI_UNREGISTERED\] )",
             "".join(f'    [AV_FRAME_DATA_SEGDEPTH_{kind}] = {{ "{name}", {props} }},\n'
                     for kind, name, props in SIDE_DATA)),
    ]

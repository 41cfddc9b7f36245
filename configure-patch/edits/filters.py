# SPDX-License-Identifier: LGPL-2.1-or-later
"""The filters. Each is libavfilter/vf_NAME.c (a source, vsrc_NAME.c) with docs/texi/filters_NAME.texi."""
import re
from pathlib import Path

from . import PROJECT, Edit, manual_entry, needs_library, read

CHAPTERS = {"vf": "Video Filters", "vsrc": "Video Sources"}


def next_section(manual: str, chapter: str, name: str) -> str:
    """The section that follows `name` in the alphabet, or the chapter's last."""
    text = manual.partition(f"@chapter {chapter}\n")[2].partition("@chapter ")[0]
    sections: list[str] = re.findall(r"(?m)^@section (\w+)$", text) or [chapter]
    return min((section for section in sections if section > name), default=sections[-1])


def edits(tree: Path) -> list[Edit]:
    filter_type = "AVFilter" if "extern const AVFilter ff_vf_" in read(tree, "libavfilter/allfilters.c") else "FFFilter"
    before_segment = r"\n(?=OBJS-\$\(CONFIG_SEGMENT_FILTER\))"
    manual = read(tree, "doc/filters.texi")
    found = [Edit("libavfilter/Makefile", before_segment, "include $(SRC_PATH)/libavfilter/segdepth.mak\n")]
    for source in sorted(PROJECT.glob("libavfilter/v*_*.c")):
        kind, _, name = source.stem.partition("_")
        found += [
            Edit("libavfilter/allfilters.c", r"\n(?=extern const \w+ ff_vf_segment;)",
                 f"extern const {filter_type} ff_{source.stem};\n"),
            Edit("libavfilter/Makefile", before_segment,
                 f"OBJS-$(CONFIG_{name.upper()}_FILTER) += {source.stem}.o $(SEGDEPTH_FILTER_OBJS)\n"),
            needs_library(f"{name}_filter"),
            manual_entry("filters", name, before=next_section(manual, CHAPTERS[kind], name)),
        ]
    return found

# SPDX-License-Identifier: LGPL-2.1-or-later
"""The configure option, and FATE."""
from pathlib import Path

from . import Edit


def edits(_tree: Path) -> list[Edit]:
    return [
        Edit("configure", r"\n(?=  --enable-libsnappy )",
             "  --enable-libsegdepth     enable the segdepth depth codec and filters [no]\n"),
        Edit("configure", r"\n(?=    libsnappy\n)", "    libsegdepth\n"),
        Edit("configure", r"\n(?=enabled libsnappy +&& require)",
             "enabled libsegdepth       && require_pkg_config libsegdepth segdepth "
             "segdepth/segdepth.h segdepth_version\n"),
        Edit("tests/Makefile", r"\n(?=include \$\(SRC_PATH\)/tests/fate/seek.mak)",
             "include $(SRC_PATH)/tests/fate/segdepth.mak\n"),
    ]

# SPDX-License-Identifier: LGPL-2.1-or-later
"""Lossy 8-bit video with one key frame, by depth PSNR."""
from ..coders import libaom
from ..context import Bench
from ..depth_quality import compare


def run(bench: Bench) -> None:
    compare(bench, bench.clips("video"), libaom(cpu_used=4))

# SPDX-License-Identifier: LGPL-2.1-or-later
"""Lossy 8-bit pictures, by depth PSNR."""
from ..coders import libaom
from ..context import Bench
from ..depth_quality import compare


def run(bench: Bench) -> None:
    compare(bench, bench.clips("still", "pair"), libaom(cpu_used=2))

# SPDX-License-Identifier: LGPL-2.1-or-later
"""Lossy 8-bit coding judged by depth PSNR, as the sections on pictures and on video both measure it."""
from functools import partial
from typing import Iterable

from .clips import Clip
from .coders import Coder, round_trip, segdepth, x265
from .context import Bench
from .curves import Curve, Point, bd_rate, span, sweep
from .frames import psnr, read_frames

X265_QPS = (30, 35, 40, 45)


def measure(clip: Clip, coder: Coder, quality: int) -> Point:
    coded = round_trip(clip, coder.at(quality))
    return Point(coded.size, psnr(clip.samples, read_frames(coded.depths[0])))


def compare(bench: Bench, clips: Iterable[Clip], other_peer: Coder) -> None:
    if not bench.available(x265()):
        return
    peers = [x265(), *bench.available(other_peer)]
    ours = [segdepth(preset) for preset in bench.presets] + [segdepth(bench.presets[-1], guided=True)]
    panels: dict[str, dict[str, Curve]] = {}
    for clip in clips:
        curves = panels[clip.name] = {"x265": [measure(clip, x265(), qp) for qp in X265_QPS]}
        for coder in peers[1:] + ours:
            if clip.has_colour or not coder.guided:
                curves[coder.name] = sweep(partial(measure, clip, coder), coder.qualities, span(curves["x265"]))
    for peer in peers:
        bench.report.percentages(
            f"BD-rate against {peer.name} (`{peer.options}`), within the PSNR that x265 spans from QP 45 to 30.",
            {name: {coder.name: bd_rate(curves[coder.name], curves[peer.name], span(curves["x265"]))
                    for coder in ours if coder.name in curves} for name, curves in panels.items()})
    bench.report.plot(panels, "depth PSNR (dB)")

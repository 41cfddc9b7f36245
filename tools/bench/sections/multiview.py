# SPDX-License-Identifier: LGPL-2.1-or-later
"""Several views in one stream against a stream for each, by the PSNR of views rendered between the cameras."""
from functools import partial
from pathlib import Path
from typing import Sequence

import numpy as np

from ..clips import Clip
from ..coders import Coder, inputs, pads, round_trip, segdepth, x265
from ..context import Bench
from ..curves import Curve, Point, bd_rate, span, sweep
from ..depth_quality import X265_QPS
from ..frames import RAW, Frames, psnr, read_frames
from ..programs import ffmpeg


def render(clip: Clip, depths: Sequence[Path]) -> Frames:
    """Midway between the first two cameras, the last two and the middle two, each from all the views."""
    files = [path for view, depth in enumerate(depths) for path in (depth, clip.colour(view))]
    rendered = clip.cache / "rendered.nut"
    pictures = []
    for left in sorted({0, clip.views // 2 - 1, clip.views - 2}):
        graph = f"{pads(len(files))}viewsynth=views={clip.views}:{clip.camera_options}:position={left + 0.5}"
        ffmpeg(*inputs(files), ["-filter_complex", graph], RAW, rendered)
        pictures.append(read_frames(rendered))
    return np.concatenate(pictures)


def measure(clip: Clip, reference: Frames, coder: Coder, joint: bool, qp: int) -> Point:
    views = list(range(clip.views))
    streams = [round_trip(clip, coder.at(qp), part) for part in ([views] if joint else [[view] for view in views])]
    depths = [depth for stream in streams for depth in stream.depths]
    return Point(sum(stream.size for stream in streams), psnr(reference, render(clip, depths)))


def run(bench: Bench) -> None:
    if not bench.available(x265()):
        return
    preset = "medium" if "medium" in bench.presets else bench.presets[0]
    guided, tuned = segdepth(preset, guided=True), segdepth(preset, "-tune synthesis", guided=True)
    ways = {"apart": (guided, False), "joint": (guided, True),
            "apart, tuned": (tuned, False), "joint, tuned": (tuned, True)}
    comparisons = [("joint", "apart"), ("joint, tuned", "apart, tuned"), ("joint, tuned", "apart"),
                   ("joint, tuned", "joint"), ("joint, tuned", "x265")]
    panels: dict[str, dict[str, Curve]] = {}
    for clip in bench.clips("pair", "multiview"):
        if clip.camera_options and clip.has_colour:
            point = partial(measure, clip, render(clip, [clip.depth(view) for view in range(clip.views)]))
            curves = panels[clip.name] = {"x265": [point(x265(), False, qp) for qp in X265_QPS]}
            for name, (coder, joint) in ways.items():
                curves[name] = sweep(partial(point, coder, joint), coder.qualities, span(curves["x265"]))
    bench.report.percentages(
        f"BD-rate at `-preset {preset}`, guided, within the PSNR that x265 spans from QP 45 to 30. The reference is "
        "`viewsynth`'s rendering from the original depth; tuned means `-tune synthesis`.",
        {name: {f"{a} / {b}": bd_rate(curves[a], curves[b], span(curves["x265"])) for a, b in comparisons}
         for name, curves in panels.items()})
    bench.report.plot(panels, "PSNR of rendered luma (dB)")

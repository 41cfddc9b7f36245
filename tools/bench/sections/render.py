# SPDX-License-Identifier: LGPL-2.1-or-later
"""View synthesis and colour-guided refinement."""
from pathlib import Path
from typing import Optional, Sequence

import numpy as np

from ..clips import Clip
from ..coders import inputs, round_trip, x265
from ..context import Bench
from ..frames import RAW, Frames, psnr, read_frames, write_frames
from ..programs import ffmpeg

COARSE_QP = 40
FACTOR = 4
TOLERANCE = 2
LUMA_WEIGHTS = (0.299, 0.587, 0.114)
MODES = ("select", "multilateral")


def filtered(clip: Clip, files: Sequence[Path], graph: str, name: str = "filtered") -> Path:
    path = clip.cache / f"{name}.nut"
    ffmpeg(*inputs(files), ["-filter_complex", graph], RAW, path)
    return path


def midway(clip: Clip, depths: Sequence[Path], colours: Sequence[Path]) -> Path:
    files = [path for pair in zip(depths, colours) for path in pair]
    return filtered(clip, files, f"viewsynth=views=2:{clip.camera_options}:position=0.5")


def photo_luma(path: Path) -> Frames:
    rgb = np.frombuffer(ffmpeg("-i", path, "-pix_fmt rgb24 -f rawvideo pipe:").output, "u1").reshape(-1, 3)
    return np.asarray(np.rint(rgb @ LUMA_WEIGHTS))


def against_photograph(clip: Clip) -> Optional[float]:
    photos = [clip.folder / f"photo-{name}.png" for name in ("v0", "v1", "middle")]
    if not all(path.exists() for path in photos):
        return None
    return psnr(photo_luma(midway(clip, [clip.depth(0), clip.depth(1)], photos[:2])), photo_luma(photos[2]))


def onto_second_camera(clip: Clip) -> list[float]:
    """View 0 alone: the other view is there for its camera, and has no reading."""
    empty = write_frames(clip.cache / "empty.nut", np.zeros((clip.frames, clip.height, clip.width)), clip.pix_fmt)
    files = [clip.depth(0), clip.colour(0), empty, clip.colour(0)]
    graph = f"viewsynth=views=2:{clip.camera_options}:position=1:invalid=0:fill=0"
    covered = read_frames(filtered(clip, files, graph + ":outputs=mask")) == 0
    warped = read_frames(filtered(clip, files, graph))
    return [psnr(warped[covered], read_frames(clip.colour(1))[covered]), 100 * float(covered.mean())]


def after_coding(clip: Clip) -> list[float]:
    colours = [clip.colour(view) for view in (0, 1)]
    reference = read_frames(midway(clip, [clip.depth(0), clip.depth(1)], colours))
    coded = [round_trip(clip, x265().at(COARSE_QP), [view]).depths[0] for view in (0, 1)]
    results = [psnr(read_frames(midway(clip, coded, colours)), reference)]
    for mode in MODES:
        refined = [filtered(clip, [coded[view], colours[view]], f"depthrefine=mode={mode}", f"refined{view}")
                   for view in (0, 1)]
        results.append(psnr(read_frames(midway(clip, refined, colours)), reference))
    return results


def after_enlarging(clip: Clip) -> list[float]:
    original = read_frames(clip.depth())
    small = filtered(clip, [clip.depth()], f"scale=iw/{FACTOR}:ih/{FACTOR}:flags=neighbor", "small")
    ways = [([small], f"scale={clip.width}:{clip.height}:flags={flags}") for flags in ("neighbor", "bicubic")]
    ways.append(([small, clip.colour()], "depthrefine"))
    errors = (read_frames(filtered(clip, files, graph)).astype(np.int32) - original for files, graph in ways)
    return [100 * float(np.mean(np.abs(error) > TOLERANCE)) for error in errors]


def table(bench: Bench, caption: str, columns: Sequence[str], rows: dict[str, list[float]]) -> None:
    if len(rows) > 1:
        rows = {**rows, "mean": [sum(column) / len(rows) for column in zip(*rows.values())]}
    bench.report.table(caption, ["clip", *columns],
                       [[name, *(f"{value:.2f}" for value in row)] for name, row in rows.items()])


def run(bench: Bench) -> None:
    pairs = [clip for clip in bench.clips("pair") if clip.camera_options and clip.has_colour]
    photographed = {clip.name: against_photograph(clip) for clip in pairs}
    table(bench, "Luma PSNR of the view rendered midway from two photographs, against the one taken there.", ["dB"],
          {name: [quality] for name, quality in photographed.items() if quality is not None})
    table(bench, "Camera 0 warped to camera 1, on the pixels that it covers.", ["luma dB", "covered %"],
          {clip.name: onto_second_camera(clip) for clip in pairs})
    if bench.available(x265()):
        table(bench, f"Luma PSNR of the view rendered midway from x265 depth at QP {COARSE_QP}, as decoded and after "
              "`depthrefine`, against the view from the original depth.", ["decoded", *MODES],
              {clip.name: after_coding(clip) for clip in pairs})
    table(bench, f"Depth reduced {FACTOR} times by dropping samples and enlarged again: percent of samples off by more "
          f"than {TOLERANCE}.", ["nearest", "bicubic", "depthrefine"],
          {clip.name: after_enlarging(clip) for clip in pairs})

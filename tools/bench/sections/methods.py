# SPDX-License-Identifier: LGPL-2.1-or-later
"""The five published methods, each by its paper's measure and against its paper's rival."""
import io
import json
import math
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Callable, Iterator, NamedTuple, Optional, Sequence

import numpy as np
from matplotlib import rc_context
from PIL import Image
from scipy.interpolate import PchipInterpolator

from ..clips import Clip
from ..coders import Coder, round_trip, segdepth, x265
from ..context import Bench
from ..curves import Curve, Point, bd_rate, best_points
from ..frames import Frames, psnr, read_frames, write_frames
from ..programs import BenchError, ffmpeg, ffprobe
from ..report import percent
from .render import midway

METHODS = ("merge", "hierarchy", "quadtree", "silhouettes", "edgeblocks")
DEPTH, RENDERED, PHOTO, VIF = "depth PSNR", "rendered PSNR", "PSNR against the photograph", "VIF against the photograph"
CLAIMS = [("merge", RENDERED, "H.264"), ("merge", DEPTH, "H.264"),
          ("hierarchy", RENDERED, "HEVC"), ("hierarchy", DEPTH, "HEVC"),
          ("quadtree", PHOTO, "H.264"), ("quadtree", VIF, "H.264"), ("quadtree", RENDERED, "H.264"),
          ("silhouettes", DEPTH, "H.264"), ("silhouettes", DEPTH, "JPEG 2000"),
          ("edgeblocks", DEPTH, "JPEG"), ("edgeblocks", RENDERED, "JPEG")]
# name: (method, the settings that its paper reports)
AS_PUBLISHED = {
    "merge, thresholds": ("merge", "initial_contrast=0.99:final_contrast=0.975:coefficient_bits=8"),
    "merge, counts": ("merge", "initial_regions=500:final_regions=80:coefficient_bits=8"),
    "silhouettes, 2 objects": ("silhouettes", "objects=2:layers=2"),
    "edgeblocks, every edge": ("edgeblocks", "edge_step=1:least_error=1"),
}
PUBLISHED_QP = 36
EDGE_MODES = ("contour", "displaced", "corrected", "spatial", "temporal", "listed")
QPS = (24, 30, 36, 42, 48)
SMALL_LEGEND = {"legend.loc": "lower right", "legend.fontsize": 7, "legend.labelspacing": 0.2}
# The message in which x264 lists its options would be a fifth of a small picture.
X264 = Coder("H.264", "libx264", "-preset veryslow -tune psnr -bsf:v filter_units=remove_types=6")


class Trip(NamedTuple):
    size: int
    depths: list[Path]
    tags: dict[str, str] = {}  # of a segdepth stream, without their prefix


@dataclass(frozen=True)
class Result:
    trip: Trip
    qualities: dict[str, float]


def through_ffmpeg(clip: Clip, coder: Coder, qp: int) -> Trip:
    streams = [round_trip(clip, coder.at(qp), [view]) for view in range(clip.views)]
    return Trip(sum(stream.size for stream in streams),
                [write_frames(stream.depths[0], read_frames(stream.depths[0]), "gray") for stream in streams])


def through_pillow(clip: Clip, **options: object) -> Trip:
    """libjpeg and OpenJPEG. FFmpeg's own JPEG encoder would add two planes of chroma."""
    size, depths = 0, []
    for view in range(clip.views):
        file = io.BytesIO()
        Image.fromarray(read_frames(clip.depth(view))[0]).save(file, **options)
        size += len(file.getvalue())
        depths.append(write_frames(clip.cache / f"decoded{view}.nut", np.array(Image.open(file))[None], "gray"))
    return Trip(size, depths)


def through_segdepth(clip: Clip, options: str, qp: int) -> Trip:
    coded = round_trip(clip, segdepth("medium", options, guided=True).at(qp), range(clip.views))
    tags = ffprobe("-show_frames", clip.cache / "coded.nut")["frames"][0]["tags"]
    return Trip(coded.size, coded.depths, {key.removeprefix("segdepth."): value for key, value in tags.items()})


def vif(picture: Path, reference: Path) -> float:
    """The mean of the four scales that FFmpeg reports."""
    log = ffmpeg("-v info -i", picture, "-i", reference, "-lavfi vif -f null -").log
    return float(np.mean([float(value) for value in re.findall(r"VIF scale=\d average:(\S+)", log)]))


class Judge:
    """Measures decoded depth in every way that the clip allows."""

    def __init__(self, clip: Clip) -> None:
        self.clip = clip
        originals = [clip.depth(view) for view in range(clip.views)]
        self.depth = np.concatenate([read_frames(path) for path in originals])
        self.rendered: Optional[Frames] = None
        self.photo: Optional[Path] = None
        if clip.views == 2 and clip.camera_options:
            self.rendered = read_frames(self.render(originals))
            if (clip.folder / "photo-middle.png").exists():
                self.photo = clip.cache / "photo.nut"
                ffmpeg("-i", clip.folder / "photo-middle.png", "-pix_fmt yuv420p -c:v rawvideo", self.photo)

    def render(self, depths: Sequence[Path]) -> Path:
        return midway(self.clip, depths, [self.clip.colour(view) for view in (0, 1)])

    def __call__(self, trip: Trip) -> Result:
        qualities = {DEPTH: psnr(self.depth, np.concatenate([read_frames(path) for path in trip.depths]))}
        if self.rendered is not None:
            view = self.render(trip.depths)
            luma = read_frames(view)
            qualities[RENDERED] = psnr(self.rendered, luma)
            if self.photo:
                qualities |= {PHOTO: psnr(read_frames(self.photo), luma), VIF: vif(view, self.photo)}
        return Result(trip, qualities)


def pictures(bench: Bench) -> Iterator[Clip]:
    """The first picture of each 8-bit clip. One that has only a photograph is guided by that."""
    for clip in bench.clips("pair", "still", "extra"):
        if not clip.has_colour and (clip.folder / "photo.png").exists():
            folder = bench.scratch / "guided" / clip.name
            folder.mkdir(parents=True)
            for path in clip.folder.iterdir():
                (folder / path.name.replace("photo.", "color0.")).symlink_to(path)
            clip = replace(clip, folder=folder)
        if clip.bits == 8 and clip.has_colour:
            yield clip.first(1)


def ways(clip: Clip, quick: bool) -> dict[str, tuple[Callable[[int], Trip], Sequence[int]]]:
    """name: (one trip, the settings to try)"""
    def method(options: str) -> tuple[Callable[[int], Trip], Sequence[int]]:
        return lambda qp: through_segdepth(clip, options, qp), (24, 48) if quick else QPS

    rival_qps = (14, 50) if quick else (20, 26, 32, 38, 44, 50)
    return {
        "H.264": (lambda qp: through_ffmpeg(clip, X264, qp), rival_qps),
        "HEVC": (lambda qp: through_ffmpeg(clip, x265(), qp), rival_qps),
        "JPEG": (lambda quality: through_pillow(clip, format="JPEG", quality=quality, optimize=True),
                 (3, 80) if quick else (3, 6, 12, 25, 50, 80)),
        "JPEG 2000": (lambda ratio: through_pillow(clip, format="JPEG2000", irreversible=True, quality_layers=[ratio]),
                      (10, 100) if quick else (15, 30, 60, 120, 240, 480)),
        "auto": method(""),
        **{name: method(f"-method {name}") for name in METHODS},
    }


def curve(results: Sequence[Result], measure: str, layer_alone: bool = False) -> Curve:
    return [Point(int(result.trip.tags["guided_bits"]) // 8 if layer_alone else result.trip.size,
                  result.qualities[measure]) for result in results]


def gain(ours: Curve, theirs: Curve, measure: str) -> str:
    """The mean difference in quality at equal size, over the sizes that both curves reach."""
    curves = [sorted(dict(points).items()) for points in (ours, theirs)]
    low, high = max(points[0][0] for points in curves), min(points[-1][0] for points in curves)
    if low >= high:
        return "n/a"
    sizes = np.linspace(math.log(low), math.log(high), 200)
    a, b = (PchipInterpolator(np.log([size for size, _ in points]), [quality for _, quality in points])(sizes).mean()
            for points in curves)
    return f"{a - b:+.3f}" if measure == VIF else f"{a - b:+.2f} dB"


def claim_rows(results: dict[str, dict[str, list[Result]]]) -> Iterator[list[str]]:
    for method, measure, rival in CLAIMS:
        for clip, coders in results.items():
            if measure in coders[rival][0].qualities:
                whole, alone, auto, theirs = (
                    curve(coders[name], measure, layer)
                    for name, layer in ((method, False), (method, True), ("auto", False), (rival, False)))
                yield [method, clip, measure, rival, *(
                    f"{percent(bd_rate(points, theirs))}, {gain(points, theirs, measure)}"
                    for points in (whole, alone, auto))]


def size_at(points: Curve, quality: float) -> str:
    sizes, qualities = zip(*best_points(points))
    if not qualities[0] <= quality <= qualities[-1]:
        return "n/a"
    return f"{math.exp(np.interp(quality, qualities, np.log(sizes))):.0f}"


def published_row(clip: str, name: str, result: Result, coders: dict[str, list[Result]]) -> list[object]:
    measure, rival = next((measure, rival) for method, measure, rival in CLAIMS
                          if method == AS_PUBLISHED[name][0] and measure in result.qualities)
    theirs = f"{rival} {size_at(curve(coders[rival], measure), result.qualities[measure])} by {measure}"
    tags = result.trip.tags
    decibels = [f"{result.qualities[measure]:.1f}" if measure in result.qualities else ""
                for measure in (DEPTH, RENDERED)]
    shares = [f"{mode} {float(tags[f'share_{mode}']) / max(1 - float(tags['share_smooth']), 1e-9):.0%}"
              for mode in EDGE_MODES if "share_smooth" in tags]
    return [name, clip, int(tags["guided_bits"]) // 8, round(float(tags["partition_bits"]) / 8), tags["regions"],
            *decibels, theirs, ", ".join(shares)]


def rival_rows(path: Path, clips: Sequence[str]) -> list[list[str]]:
    """Another renderer made these points, so they are compared only with the x265 points of the same file."""
    try:
        measured = json.loads(path.read_bytes())["synth"]
        rows = []
        for clip in clips:
            codecs = measured.get(clip, {}).get("codecs", {})
            if "3d-hevc" in codecs:
                theirs, hevc = (best_points([Point(*point) for point in codecs[name]]) for name in ("3d-hevc", "x265"))
                rows.append([clip, f"{percent(bd_rate(theirs, hevc))}, {gain(theirs, hevc, RENDERED)}"])
        return rows
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise BenchError(f"cannot take points from {path} ({error!r}); docs/methods.md gives its layout") from error


def run(bench: Bench) -> None:
    if len(bench.available(X264, x265())) < 2:
        return
    rivals = rival_rows(bench.rivals, bench.names) if bench.rivals else None
    results: dict[str, dict[str, list[Result]]] = {}
    published = []
    for clip in pictures(bench):
        if bench.quick and clip.views == 1:
            continue
        judge = Judge(clip)
        results[clip.name] = {name: [judge(trip(setting)) for setting in settings]
                              for name, (trip, settings) in ways(clip, bench.quick).items()}
        for name, (method, parameters) in AS_PUBLISHED.items():
            trip = through_segdepth(clip, f"-method {method} -method_params {parameters}", PUBLISHED_QP)
            published.append(published_row(clip.name, name, judge(trip), results[clip.name]))

    bench.report.table(
        "BD-rate and mean gain at equal size against each paper's rival, where the curves overlap. The layer alone "
        "leaves out the preview in the base layer, which the papers do not send.",
        ["method", "clip", "measure", "rival", "whole stream", "layer alone", "auto"], list(claim_rows(results)))
    bench.report.table(
        f"With the settings that the papers report, at QP {PUBLISHED_QP}.",
        ["settings", "clip", "layer bytes", "of them partition", "regions", DEPTH, RENDERED,
         "rival's bytes at that quality", "edge blocks"],
        sorted(published, key=lambda row: str(row[0])))
    if rivals is not None:
        bench.report.table("3D-HEVC against HEVC by rendered PSNR, from the given points.", ["clip", "3D-HEVC"], rivals)
    panels = {f"{clip}, {measure}": {name: curve(points, measure) for name, points in coders.items()}
              for measure in (DEPTH, RENDERED) for clip, coders in results.items()
              if measure in coders["auto"][0].qualities}
    with rc_context(SMALL_LEGEND):
        bench.report.plot(panels, "dB")

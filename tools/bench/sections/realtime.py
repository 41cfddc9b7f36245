# SPDX-License-Identifier: LGPL-2.1-or-later
# Debian's numcodecs carries no type information.
# mypy: disable-error-code="import"
"""Size and milliseconds for a frame of lossless sensor depth, beside what robots and data sets use."""
import statistics
import time
from dataclasses import dataclass
from functools import partial
from typing import Callable

import numpy as np
from numcodecs import Delta, Shuffle, Zstd

from ..clips import Clip
from ..coders import FFV1, PNG, Coder, segdepth, stream_size
from ..context import Bench
from ..programs import BUILD, BenchError, ffmpeg
from ..programs import run as run_program
from ..report import change, percent
from ..timing import cpu_seconds, decoding, encoding


@dataclass(frozen=True)
class Trip:
    """One pass over a clip."""

    size: int
    encode_seconds: float
    decode_seconds: float


def through_ffmpeg(bench: Bench, coder: Coder, all_keys: bool, clip: Clip) -> Trip:
    key_interval = 1 if all_keys else clip.frames
    coded = clip.cache / "coded.nut"
    ffmpeg("-i", clip.depth(), coder.arguments(key_interval), coded)
    return Trip(stream_size(coded), cpu_seconds(bench, encoding(clip.depth(), coder, key_interval)),
                cpu_seconds(bench, decoding(coded)))


def through_rvl(clip: Clip) -> Trip:
    bare = clip.cache / "bare.raw"
    clip.samples.astype(np.uint16).tofile(bare)
    done = run_program(BUILD / "tools/rvl", bare, clip.width * clip.height)
    size, encode_seconds, decode_seconds = done.output.split()
    return Trip(int(size), float(encode_seconds), float(decode_seconds))


def through_zstd(clip: Clip) -> Trip:
    """Differences along the rows, their low and high bytes apart, then level 1: the usual chain in Zarr and HDF5."""
    delta, shuffle, zstd = Delta("<u2"), Shuffle(2), Zstd(1)
    frames = clip.samples.astype("<u2")
    start = time.process_time()
    packets = [zstd.encode(shuffle.encode(delta.encode(frame))) for frame in frames]
    middle = time.process_time()
    decoded = [delta.decode(shuffle.decode(zstd.decode(packet))) for packet in packets]
    end = time.process_time()
    if not np.array_equal(np.reshape(decoded, frames.shape), frames):
        raise BenchError(f"{clip.name}: zstd did not give the frames back")
    return Trip(sum(map(len, packets)), middle - start, end - middle)


def row(name: str, clips: list[Clip], trips: list[Trip], anchors: list[Trip]) -> list[str]:
    cells = [name, percent(statistics.mean(change(trip.size, anchor.size) for trip, anchor in zip(trips, anchors)))]
    for way in ("encode_seconds", "decode_seconds"):
        seconds = [max(getattr(trip, way), 1e-6) for trip in trips]
        ratios = [getattr(anchor, way) / own for anchor, own in zip(anchors, seconds)]
        milliseconds = [1000 * own * 640 * 480 / clip.samples.size for clip, own in zip(clips, seconds)]
        cells += [f"{statistics.geometric_mean(milliseconds):.1f}",
                  f"{statistics.geometric_mean(ratios):.1f}x ({min(ratios):.1f}x)"]
    return cells


def run(bench: Bench) -> None:
    clips = list(bench.clips("sensor"))
    ways: dict[str, Callable[[Clip], Trip]] = {
        "FFV1": partial(through_ffmpeg, bench, FFV1, False),
        "PNG": partial(through_ffmpeg, bench, PNG, True),
        "RVL": through_rvl,
        "zstd": through_zstd,
    }
    for preset in bench.exact_presets:
        ways[preset] = partial(through_ffmpeg, bench, segdepth(preset), False)
        ways[f"{preset}, -g 1"] = partial(through_ffmpeg, bench, segdepth(preset), True)
    # Clip by clip, so that the times in a ratio are taken close together.
    trips = [{name: way(clip) for name, way in ways.items()} for clip in clips]
    anchors = [trip["FFV1"] for trip in trips]
    bench.report.table(
        "Processor time on one thread, for each 640x480 samples. Speeds are against FFV1: the geometric mean, and "
        "the worst clip. RVL and zstd run outside FFmpeg, and check nothing.",
        ["codec", "size against FFV1", "encode, ms", "speed", "decode, ms", "speed"],
        [row(name, clips, [trip[name] for trip in trips], anchors) for name in ways if clips])

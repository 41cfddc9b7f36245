# SPDX-License-Identifier: LGPL-2.1-or-later
"""Threads, large pictures, long recordings and worst cases, on generated input."""
from dataclasses import replace
from typing import Iterator

import numpy as np

from ..clips import Clip, generate_clip
from ..coders import Coder, encode, segdepth
from ..context import Bench
from ..frames import Frames, write_frames
from ..timing import Stage, cpu_seconds, decoding, encoding, peak_bytes, wall_seconds

MEGABYTE = 1e6
LOSSY_SCENE = "--seed 6 --pan 1"
SENSOR_SCENE = "--seed 7 --pan 0.5 --millimetres --noise 1.5 --holes"


def scene(bench: Bench, lossy: bool, width: int, height: int, frames: int) -> Clip:
    shrink = 5 if bench.quick else 1
    size, frames = f"{width // shrink}x{height // shrink}", min(frames, bench.frames)
    return generate_clip(f"scaling-{lossy}-{size}-{frames}",
                         f"{LOSSY_SCENE if lossy else SENSOR_SCENE} --size {size} --frames {frames}", bench.scratch)


def modes(bench: Bench) -> Iterator[tuple[str, bool, Coder]]:
    for preset in bench.presets:
        if preset != "slow":
            yield f"lossless {preset}", False, segdepth(preset)
            yield f"lossy {preset}", True, segdepth(preset).at(37)


def stages(clip: Clip, coder: Coder, threads: int = 1) -> tuple[Stage, Stage]:
    """Encoding, and decoding of a file that is this clip's own until its next encoding."""
    coded = encode(clip, coder).rename(clip.cache / f"{clip.name}.nut")
    return encoding(clip.depth(), coder, clip.frames, threads), decoding(coded, threads)


def threads(bench: Bench) -> None:
    rows = []
    for title, lossy, coder in modes(bench):
        clip = scene(bench, lossy, 640, 480, 30)
        gains = [wall_seconds(bench, one) / wall_seconds(bench, two)
                 for one, two in zip(stages(clip, coder, 1), stages(clip, coder, 2))]
        rows.append([title, *(f"{gain:.2f}x" for gain in gains)])
    bench.report.table("Throughput of two threads over one, at 640x480. This needs two idle cores.",
                       ["mode", "encode", "decode"], rows)


def growth(bench: Bench) -> None:
    rows = []
    for title, lossy, coder in modes(bench):
        small, large = scene(bench, lossy, 640, 480, 5), scene(bench, lossy, 2024, 1518, 5)
        for direction, before, after in zip(("encode", "decode"), stages(small, coder), stages(large, coder)):
            memory = peak_bytes(before), peak_bytes(after)
            rows.append([f"{title}, {direction}", f"{cpu_seconds(bench, after) / cpu_seconds(bench, before):.1f}x",
                         *(f"{size / MEGABYTE:.0f}" for size in memory),
                         f"{memory[1] / (large.width * large.height):.0f}"])
    bench.report.table("From 640x480 to 2024x1518, which is ten times the pixels.",
                       ["mode", "time", "MB, small", "MB, large", "bytes a pixel, large"], rows)


def endurance(bench: Bench) -> None:
    few, many = (9, 90) if bench.quick else (100, 10000)
    rows = []
    for title, lossy, coder in modes(bench):
        clip = scene(bench, lossy, 160, 120, 10)
        rows.append([title, *(f"{peak_bytes(stage, max(1, frames // clip.frames)) / MEGABYTE:.1f}"
                              for stage in stages(clip, coder) for frames in (few, many))])
    bench.report.table("Peak memory in MB after few frames and after many, at 160x120.",
                       ["mode", *(f"{work} {frames}" for work in ("encode", "decode") for frames in (few, many))], rows)


def hard_pictures(clip: Clip) -> dict[str, Frames]:
    """Each frame is the inverse of the last, so that prediction in time does not help."""
    time, y, x = np.mgrid[:clip.frames, :clip.height, :clip.width]
    top = 2 ** clip.bits - 1
    return {"noise": np.random.default_rng(1).integers(0, top + 1, x.shape),
            "checkerboard": 1 + (time + x + y) % 2 * (top - 1), "stripes": 1 + (time + x) % 2 * (top - 1)}


def worst_cases(bench: Bench) -> None:
    rows = []
    for title, lossy, coder in modes(bench):
        clip = scene(bench, lossy, 640, 480, 2)
        encode_stage, decode_stage = stages(clip, coder)
        ordinary = cpu_seconds(bench, encode_stage), cpu_seconds(bench, decode_stage)
        cells = []
        for frames in hard_pictures(clip).values():
            source = write_frames(bench.scratch / "hard.nut", frames, clip.pix_fmt)
            hard = replace(encode_stage, files=[source]), decoding(encode(clip, coder, source=source))
            ratios = [cpu_seconds(bench, stage) / usual for stage, usual in zip(hard, ordinary)]
            cells.append(f"{ratios[0]:.1f}x / {ratios[1]:.1f}x")
        rows.append([title, *cells])
    bench.report.table("Processor time to encode / decode two frames, over that for a generated scene of their size.",
                       ["mode", "noise", "checkerboard", "stripes"], rows)


def run(bench: Bench) -> None:
    for part in (threads, growth, endurance, worst_cases):
        part(bench)

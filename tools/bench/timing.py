# SPDX-License-Identifier: LGPL-2.1-or-later
"""The time and memory that one stage of an ffmpeg command takes.

Each stage is measured against a baseline: the same command without that stage. The difference leaves out FFmpeg's
start-up and the reading of input, for segdepth and its peers alike. The input is looped until the difference is long
enough that a codec's own set-up hardly counts either.
"""
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Sequence

from .coders import Coder, inputs
from .context import Bench
from .programs import Run, ffmpeg_command, run, words

MOST_PASSES = 2000


@dataclass(frozen=True)
class Stage:
    """What follows the inputs on the command line, with and without the stage."""

    files: Sequence[Path]
    work: list[str]
    baseline: list[str]
    threads: int = 1

    def command(self, arguments: list[str], passes: int) -> list[str]:
        options = f"-stream_loop {passes - 1} -threads {self.threads}"
        return ffmpeg_command(f"-filter_complex_threads {self.threads} -filter_threads {self.threads}",
                              *inputs(self.files, options), arguments, "-f null -")


def encoding(source: Path, coder: Coder, key_interval: int, threads: int = 1) -> Stage:
    return Stage([source], words(coder.arguments(key_interval, threads)), words("-fps_mode passthrough"), threads)


def decoding(coded: Path, threads: int = 1) -> Stage:
    return Stage([coded], words("-fps_mode passthrough"), words("-c copy"), threads)


def filtering(files: Sequence[Path], graph: str, threads: int = 1) -> Stage:
    every_input = [word for index in range(len(files)) for word in ("-map", f"{index}:v")]
    passthrough = words("-fps_mode passthrough")
    return Stage(files, ["-filter_complex", graph, *passthrough], every_input + passthrough, threads)


def seconds_a_pass(bench: Bench, stage: Stage, cost: Callable[[Run, Run], float]) -> float:
    enough = 0.02 if bench.quick else 1.0

    def measure(passes: int) -> float:
        return cost(run(stage.command(stage.work, passes)), run(stage.command(stage.baseline, passes)))

    passes = 1
    while (seconds := measure(passes)) < enough and passes < MOST_PASSES:
        passes = min(MOST_PASSES, math.ceil(passes * 1.3 * enough / max(seconds, enough / 20)))
    # The middle of three: a difference can err either way. A long run is steady enough as it is.
    if not bench.quick and seconds < 5 * enough:
        seconds = sorted([seconds, measure(passes), measure(passes)])[1]
    return max(seconds, 1e-6) / passes


def cpu_seconds(bench: Bench, stage: Stage) -> float:
    """Processor time for one pass over the input."""
    return seconds_a_pass(bench, stage, lambda work, baseline: work.cpu_seconds - baseline.cpu_seconds)


def wall_seconds(bench: Bench, stage: Stage) -> float:
    """Elapsed time for one pass. Nothing is subtracted, because FFmpeg reads input while the stage runs."""
    return seconds_a_pass(bench, stage, lambda work, _: work.wall_seconds)


def peak_bytes(stage: Stage, passes: int = 1) -> int:
    """Resident memory beyond the baseline's. GNU time starts ffmpeg, which would else inherit Python's peak."""
    work, baseline = (int(run("/usr/bin/time -f %M", stage.command(arguments, passes)).log.split()[-1])
                      for arguments in (stage.work, stage.baseline))
    return 1024 * max(work - baseline, 0)

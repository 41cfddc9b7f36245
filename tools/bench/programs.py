# SPDX-License-Identifier: LGPL-2.1-or-later
"""Run the built programs."""
import json
import os
import resource
import shlex
import subprocess
import time
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Union

BUILD = Path(__file__).resolve().parents[2] / os.environ.get("SEGDEPTH_BUILD", "build")

# A string is split at spaces as a shell would split it. A Path, a number or each item of a list stays one word.
Argument = Union[str, Path, int, list[Any]]


class BenchError(Exception):
    """A fault that the user can act on; shown without a traceback."""


@dataclass(frozen=True)
class Run:
    output: bytes
    log: str
    cpu_seconds: float
    wall_seconds: float


def words(*arguments: Argument) -> list[str]:
    result: list[str] = []
    for argument in arguments:
        if isinstance(argument, str):
            result += shlex.split(argument)
        else:
            result += map(str, argument if isinstance(argument, list) else [argument])
    return result


def children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(*arguments: Argument) -> Run:
    command = words(*arguments)
    cpu, wall = children_cpu_seconds(), time.perf_counter()
    try:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    except FileNotFoundError as error:
        raise BenchError(f"{command[0]} is missing; run `make packages all tools`") from error
    log = done.stderr.decode(errors="replace")
    if done.returncode:
        raise BenchError(f"{log}failed: {shlex.join(command)}")
    return Run(done.stdout, log, children_cpu_seconds() - cpu, time.perf_counter() - wall)


def ffmpeg_command(*arguments: Argument) -> list[str]:
    return words(BUILD / "bin/ffmpeg", "-nostdin -y -v error", *arguments)


def ffmpeg(*arguments: Argument) -> Run:
    return run(ffmpeg_command(*arguments))


def ffprobe(*arguments: Argument) -> dict[str, Any]:
    result: dict[str, Any] = json.loads(run(BUILD / "bin/ffprobe", "-v error -of json", *arguments).output)
    return result


@cache
def has_encoder(name: str) -> bool:
    return f" {name} ".encode() in ffmpeg("-encoders").output


def filter_value(value: object) -> str:
    """Escape text, such as a path, for use as an option's value inside a filter graph."""
    text = str(value)
    for special in ("\\':", "\\'[],;"):
        text = "".join("\\" + letter if letter in special else letter for letter in text)
    return text

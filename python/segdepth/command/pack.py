# SPDX-License-Identifier: LGPL-2.1-or-later
"""Makes an archive of depth maps, and checks it against them."""
import argparse
import dataclasses
import itertools
import math
import os
from pathlib import Path
from typing import Any, Iterator, Optional, Sequence

import numpy as np

from ..errors import ArgumentError, warn
from ..libav.common import Stream
from ..options import OPTIONS, allows_loss
from ..reader import Reader
from ..samples import as_numbers, coded_type
from ..writer import ArchiveWriter, container_of
from .find_source import add_choices, find_source
from .formats import Choice
from .source import Source, SourceFrame, blaming
from .verify import add_float32, as_float32, verify
from .work import whole_file, with_progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", nargs="+", metavar="SOURCE",
                        help="a folder or pattern of PNG, TIFF, PFM, EXR, .npy or .npz files; a TUM data set or its "
                             "depth.txt; an Azure Kinect recording")
    parser.add_argument("file", type=Path, metavar="FILE", help="the archive, ending in .mkv")
    parser.add_argument("--overwrite", action="store_true", help="replace FILE if it exists")
    add_choices(parser)
    add_float32(parser)
    group = parser.add_argument_group("the encoder's options; without any, no value changes")
    for keyword, option in OPTIONS.items():
        if option.help:
            spellings = dict.fromkeys((f"--{keyword.replace('_', '-')}", f"--{keyword}"))
            group.add_argument(*spellings, dest=keyword, metavar="X", help=option.help.replace("%", "%%"))


def run(arguments: argparse.Namespace) -> None:
    options = {keyword: value for keyword in OPTIONS if (value := getattr(arguments, keyword, None)) is not None}
    print(pack(arguments.source, arguments.file, Choice(arguments.array, arguments.channel), arguments.float32,
               arguments.overwrite, options))


def pack(names: Sequence[str], path: Path, choice: Choice, float32: bool, overwrite: bool,
         options: dict[str, Any]) -> str:
    """Returns a line that says what was done."""
    container = container_of(path)
    source = as_float32(find_source(names, choice)) if float32 else find_source(names, choice)
    if path.exists() and any(path.samefile(read) for read in source.paths):
        raise ArgumentError(f"{path} is its own source")
    if container != "matroska":
        source = dataclasses.replace(source, colour_stream=None, colour=lambda: iter(()), attachments={}, left_out=[
            *source.left_out, "names, colour and attached files, which only .mkv can keep"])
    if source.left_out:
        more = f" and {len(source.left_out) - 5} more" if len(source.left_out) > 5 else ""
        warn(f"not in the archive: {', '.join(source.left_out[:5])}{more}")

    with whole_file(path, overwrite) as unfinished:
        write(source, unfinished, container, merged(source.options, options))
        with Reader(unfinished) as reader:
            verdict = verify(reader, source, whole_source=container == "matroska", strict=not allows_loss(options))
        with unfinished.open("rb+") as file:
            os.fsync(file.fileno())  # the user may now delete the originals
    size, raw = path.stat().st_size, math.prod(reader.shape) * reader.dtype.itemsize
    unit = f" in units of {reader.unit:g} m" if reader.unit and reader.header.kind == "distance" else ""
    return (f"{path}: {len(reader)} frames of {reader.header.width}x{reader.header.height}{unit}, {size:,} bytes; "
            f"the depth takes {reader.track.size / raw:.1%} of its raw size. Verified: {verdict}")


def merged(known: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """The user's options override what the source knows."""
    displaced = {theirs for ours, theirs in (("cameras", "camera"), ("poses", "pose_start")) if ours in given}
    if given.get("depth_kind", known.get("depth_kind")) != known.get("depth_kind"):
        displaced.add("depth_unit")
    return {**{keyword: value for keyword, value in known.items() if keyword not in displaced}, **given}


def write(source: Source, path: Path, container: str, options: dict[str, Any]) -> None:
    streams = [source.colour_stream] if source.colour_stream else []
    # FFmpeg warns of an attachment of any other type but fonts and pictures.
    streams += [Stream("attachment", extradata=data, tags={"filename": name, "mimetype": "binary"})
                for name, data in source.attachments.items() if data]
    colour = source.colour()
    waiting = next(colour, None)
    with ArchiveWriter(path, container, streams, source.header, options) as writer:
        for frame, dtype in with_progress(typed(source.frames()), "packing", source.count):
            own_type = frame.depth.dtype.name
            note = frame.note if own_type == dtype.name else {"dtype": own_type, **frame.note}
            with blaming(frame.note.get("name", "the source")):
                writer.write_depth(frame.depth, frame.time, note, frame.header)
            while waiting and waiting.time <= (frame.time or 0):
                writer.write_colour(*waiting)
                waiting = next(colour, None)
        for picture in itertools.chain([waiting] if waiting else [], colour):
            writer.write_colour(*picture)


def typed(frames: Iterator[SourceFrame]) -> Iterator[tuple[SourceFrame, np.dtype[Any]]]:
    """Each frame with the stream's type, which the first decides."""
    dtype: Optional[np.dtype[Any]] = None
    for frame in frames:
        dtype = coded_type(as_numbers(frame.depth)) if dtype is None else dtype
        yield frame, dtype
    if dtype is None:
        raise ArgumentError("the source holds no frame")

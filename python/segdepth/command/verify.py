# SPDX-License-Identifier: LGPL-2.1-or-later
"""Proves that a file is whole, or that it equals its source."""
import argparse
import dataclasses
import itertools
from typing import Iterator, Optional

import numpy as np

from ..coders import MICROSECONDS
from ..errors import ArgumentError, DamagedError, MismatchError
from ..header import Header
from ..index import PacketCursor
from ..measure import check_against_source
from ..reader import Reader
from .find_source import add_choices, add_reading, find_source, frames_of, open_file
from .formats import Choice
from .source import Source, SourceFrame
from .work import with_progress


def add_float32(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--float32", action="store_true", help="round the source's values to single floats")


def as_float32(source: Source) -> Source:
    def frames() -> Iterator[SourceFrame]:
        return (frame._replace(depth=frame.depth.astype(np.float32)) for frame in source.frames())

    return dataclasses.replace(source, frames=frames)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("source", nargs="*", metavar="SOURCE", help="anything that pack takes")
    add_reading(parser)
    add_choices(parser)
    add_float32(parser)


def run(arguments: argparse.Namespace) -> None:
    source = find_source(arguments.source, Choice(arguments.array, arguments.channel)) if arguments.source else None
    with open_file(arguments) as reader:
        verdict = verify(reader, as_float32(source) if source and arguments.float32 else source)
        if source and source.colour_stream and reader.index.colour:
            check_companions(reader, source)
        print(f"{arguments.file}: {len(reader)} frames, {verdict}")


def fail(flaw: str) -> None:
    raise DamagedError(flaw)


def require_whole(reader: Reader) -> None:
    if reader.index.damage:
        raise DamagedError(f"{reader.path} is damaged: {reader.index.damage}")
    if not reader.index.closed_properly:
        raise DamagedError(f"{reader.path} was never closed, or was cut short, so frames after its {len(reader)} may "
                           "be missing. If they are all that you expect, pack it into a new file")
    if not len(reader):
        raise DamagedError(f"{reader.path} holds no frame")


def verify(reader: Reader, source: Optional[Source], whole_source: bool = False, strict: bool = True) -> str:
    """Raises at the first fault. Else says in a few words what holds.

    whole_source: names, times, colour and attached files must be the source's too.
    strict: loss that the file states no bound for is a fault.
    """
    require_whole(reader)
    frames = with_progress(frames_of(reader, fail), "verifying", len(reader))
    if source is None:
        for _ in frames:
            pass
        return "all sound"
    largest = 0.0
    for number, (ours, theirs) in enumerate(itertools.zip_longest(frames, source.frames())):
        if ours is None or theirs is None:
            raise MismatchError(f"the file has {len(reader)} frames, and its source {number if ours else 'more'}")
        try:
            largest = max(largest, check_frame(ours, theirs, whole_source, strict))
        except MismatchError as error:
            raise MismatchError(f"frame {number} ({theirs.note.get('name', 'unnamed')}): {error}") from None
    if whole_source:
        check_companions(reader, source)
    return f"the largest error is {largest:g}" if largest else "equal to the source"


def check_frame(ours: SourceFrame, theirs: SourceFrame, whole_source: bool, strict: bool) -> float:
    """Returns the largest error."""
    if ours.depth.shape != theirs.depth.shape:
        raise MismatchError(f"it has shape {ours.depth.shape}, and its source {theirs.depth.shape}")
    if whole_source and theirs.time is not None and abs((ours.time or 0) - theirs.time) > 1 / MICROSECONDS:
        raise MismatchError(f"it has the time {ours.time}, and its source {theirs.time}")
    if whole_source and ours.note.get("name") != theirs.note.get("name"):
        raise MismatchError(f"it has the name {ours.note.get('name')}")
    if np.array_equal(ours.depth, theirs.depth, equal_nan=True):
        return 0
    header = Header(ours.header)
    try:
        check_against_source(ours.depth, header, theirs.depth)
    except ArgumentError as error:  # the source holds values that the stream's type cannot
        raise MismatchError(str(error)) from None
    with np.errstate(invalid="ignore"):
        difference = np.abs(ours.depth.astype(np.float64) - theirs.depth)
    largest = float(difference.max(initial=0, where=np.isfinite(difference)))
    if strict and not (header.max_error or header.tolerance or header.step):
        raise MismatchError(f"it differs by up to {largest:g}, and the file states no bound; compare gives the errors")
    return largest


def check_companions(reader: Reader, source: Source) -> None:
    """Colour and attached files must be the same bytes."""
    attached = {stream.tags.get("filename"): stream.extradata for stream in reader.index.streams}
    for name, data in source.attachments.items():
        if attached.get(name, b"") != data:
            raise MismatchError(f"the file lacks {name}, or holds another")
    if source.colour_stream is None:
        return
    if not reader.index.colour:
        raise MismatchError("the file lacks the source's colour")
    track = reader.index.colour[0]
    packets = PacketCursor(reader.path, track)
    for number, picture in itertools.zip_longest(range(len(track.pts)), source.colour()):
        if number is None or picture is None or packets.get(number).data != picture.data:
            raise MismatchError(f"the colour differs from the source's{f' at {picture.name}' if picture else ''}")

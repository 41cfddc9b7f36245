# SPDX-License-Identifier: LGPL-2.1-or-later
"""Writes an archive's frames to a folder, under the names that they were packed from."""
import argparse
import itertools
import math
import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, Callable, Iterable, Iterator, Optional

import numpy as np

from ..arrays import within
from ..errors import ArgumentError, DamagedError
from ..index import PacketCursor, Track
from ..library import Array
from ..notes import Note
from ..reader import Reader
from .find_source import add_reading, frames_of, open_file
from .formats import FORMATS, Content
from .verify import require_whole
from .work import in_parallel, refuse_to_replace, whole_file, with_progress


@dataclass
class DepthFile:
    name: str
    count: int  # of planes; each view of each frame is one
    note: Note


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="made if it is missing")
    parser.add_argument("--format", choices=[suffix[1:] for suffix in FORMATS],
                        help="by default each frame's own; for frames without names png, or tiff for floats")
    parser.add_argument("--numbered", action="store_true", help="write only the depth, and number it from 0")
    parser.add_argument("--overwrite", action="store_true", help="replace files that exist")
    add_reading(parser)


def run(arguments: argparse.Namespace) -> None:
    with open_file(arguments) as reader:
        suffix = arguments.format and f".{arguments.format}"
        unpack(reader, arguments.folder, suffix, arguments.numbered, arguments.overwrite)


def unpack(reader: Reader, folder: Path, suffix: Optional[str], numbered: bool, overwrite: bool) -> None:
    depth_files, others = list(plan_depth(reader, suffix, numbered)), [] if numbered else list(plan_others(reader))
    paths = safe_paths(folder, [file.name for file in depth_files] + [name for name, _ in others])
    for path in paths.values():
        refuse_to_replace(path, overwrite)
        if path.exists() and path.samefile(reader.path):
            raise ArgumentError(f"{path} is the archive itself")

    def write(name: str, fill: Callable[[IO[bytes]], object]) -> None:
        paths[name].parent.mkdir(parents=True, exist_ok=True)
        with whole_file(paths[name], overwrite) as unfinished, unfinished.open("xb") as file:
            fill(file)

    def write_depth(job: tuple[DepthFile, Iterable[Array]]) -> None:
        file, planes = job
        write(file.name, partial(FORMATS[suffix_of(file.name)].write, content=content_of(reader, file, planes)))

    flaws: list[str] = []
    frames = with_progress(frames_of(reader, flaws.append), "unpacking", len(reader))
    planes = (plane for frame in frames for plane in frame.depth.reshape(-1, *frame.depth.shape[-2:]))
    if all(file.count == 1 for file in depth_files):
        list(in_parallel(write_depth, ((file, [plane]) for file, plane in zip(depth_files, planes))))
    else:
        for file in depth_files:
            write_depth((file, itertools.islice(planes, file.count)))
    for name, fetch in others:
        write(name, lambda file: file.write(fetch()))
    print(f"{folder}: {len(paths)} files")
    # Last, so that what a damaged file still holds is rescued.
    require_whole(reader)
    if flaws:
        raise DamagedError(flaws[0])


def suffix_of(name: str) -> str:
    return PurePosixPath(name).suffix.lower()


def plan_depth(reader: Reader, suffix: Optional[str], numbered: bool) -> Iterator[DepthFile]:
    """Neighbours of one name came from one stack."""
    usual, views = suffix or (".tiff" if reader.dtype.kind == "f" else ".png"), reader.header.views
    for name, group in itertools.groupby(range(len(reader)), reader.names.__getitem__):
        numbers = list(group)
        if name is None or numbered or views > 1:
            yield from (DepthFile(f"{f'view{view}/' if views > 1 else ''}{number:06}{usual}", 1, {})
                        for number in numbers for view in range(views))
            continue
        note = reader.track.note(reader.track.shown[numbers[0]])
        own = suffix_of(name) if suffix_of(name) in FORMATS else ""
        stem, ending = name[:len(name) - len(own)], name[-len(own):] if own and not suffix else usual
        if len(numbers) == 1 or FORMATS[ending.lower()].stacks:
            yield DepthFile(stem + ending, len(numbers), note)
        else:
            yield from (DepthFile(f"{stem}/{place:06}{ending}", 1, note) for place in range(len(numbers)))


def plan_others(reader: Reader) -> Iterator[tuple[str, Callable[[], bytes]]]:
    """Colour that was packed from files, and attachments."""
    def named_pictures(track: Track) -> Iterator[tuple[str, Callable[[], bytes]]]:
        packets = PacketCursor(reader.path, track)
        for number in track.shown:
            if name := track.note(number).get("name"):
                yield name, partial(lambda number: packets.get(number).data, number)

    for track in reader.index.colour:
        yield from named_pictures(track)
    for stream in reader.index.streams:
        if stream.kind == "attachment" and "filename" in stream.tags:
            yield stream.tags["filename"], partial(bytes, stream.extradata)


def safe_paths(folder: Path, names: list[str]) -> dict[str, Path]:
    """Checks every name before anything is written. A name in a file is anyone's text."""
    root, paths, taken = folder.resolve(), {}, set()
    for name in names:
        relative = PurePosixPath(name)
        outside = relative.is_absolute() or ".." in re.split(r"[/\\]", name) or not relative.parts or "\0" in name
        # A folder on the way may be a link to somewhere else. The file's own name is replaced, never followed.
        if outside or not (root / relative).parent.resolve().is_relative_to(root):
            raise DamagedError(f"the name {name!r} leads outside {folder}; `numbered` ignores the names")
        if relative in taken:
            raise DamagedError(f"two files have the name {name!r}; `numbered` ignores the names")
        taken.add(relative)
        paths[name] = folder / relative
    return paths


def content_of(reader: Reader, file: DepthFile, planes: Iterable[Array]) -> Content:
    plane_shape = (reader.header.height, reader.header.width)
    shape = tuple(file.note.get("shape", ()))
    # A file that was cut holds only part of a stack.
    if not shape or not all(isinstance(side, int) and side > 0 for side in shape) \
            or math.prod(shape) != file.count * math.prod(plane_shape):
        shape = plane_shape if file.count == 1 else (file.count, *plane_shape)
    name = file.note.get("dtype", "")
    dtype: np.dtype[Any] = np.dtype(name) if re.fullmatch(r"u?int(8|16|32|64)|float(16|32|64)", name) else reader.dtype
    return Content(shape, dtype, (within(plane, dtype).astype(dtype) for plane in planes), file.note.get("part", ""))

# SPDX-License-Identifier: LGPL-2.1-or-later
"""Tells from a command's arguments what kind of source is meant."""
import argparse
import glob
import os
import re
from pathlib import Path
from typing import Any, Callable, Iterator, Sequence

from ..errors import ArgumentError, warn
from ..reader import Reader
from . import kinect, tum
from .formats import FORMATS, Choice
from .source import ListedFile, Source, SourceFrame, source_of_files
from .work import in_parallel

VIDEO_SUFFIXES = (".mkv", ".nut", ".mp4", ".mov", ".avi")


def add_choices(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--array", metavar="NAME", help="which array of .npz files")
    parser.add_argument("--channel", metavar="NAME", help="which channel of pictures that have several")


def add_reading(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--stream", type=int, default=0, metavar="N", help="which depth stream of the file")
    parser.add_argument("--colour", metavar="FILE", help="the colour of guided depth, if it is in another file")
    parser.add_argument("--base", action="store_true", help="take the base pictures of guided depth")


def open_file(arguments: argparse.Namespace) -> Reader:
    return Reader(arguments.file, stream=arguments.stream, colour=arguments.colour, base=arguments.base)


def find_source(names: Sequence[str], choice: Choice) -> Source:
    """Several names are what a shell makes of a pattern."""
    path = Path(names[0])
    if len(names) > 1:
        return from_files([Path(name) for name in names], choice)
    if not path.exists():
        return from_pattern(names[0], choice)
    if path.is_dir():
        return tum.read(path / tum.DEPTH_LIST, choice) if tum.is_data_set(path) else from_folder(path, choice)
    if path.suffix.lower() == ".txt":
        return tum.read(path, choice)
    if path.suffix.lower() in VIDEO_SUFFIXES:
        return kinect.read(path) if kinect.is_recording(path) else from_reader(Reader(path))
    return from_files([path], choice)


def natural_order(path: Path) -> list[Any]:
    """9.png comes before 10.png."""
    return [[int(part) if number % 2 else part for number, part in enumerate(re.split("([0-9]+)", str(path)))], path]


def from_files(paths: Sequence[Path], choice: Choice) -> Source:
    paths = sorted(set(paths), key=natural_order)
    top = os.path.commonpath([os.path.abspath(path.parent) for path in paths])
    files = [ListedFile(path, Path(os.path.relpath(path, top)).as_posix()) for path in paths]
    # Sensors' tools name each file for its time, as 1305031102.160407.png.
    if all(re.fullmatch(r"[0-9]{1,10}\.[0-9]+", path.stem) for path in paths) and len({p.parent for p in paths}) == 1:
        files = sorted((file._replace(time=float(file.path.stem)) for file in files), key=lambda file: file.time or 0)
    return source_of_files(files, choice)


def from_pattern(pattern: str, choice: Choice) -> Source:
    """A shell's pattern, or FFmpeg's with %d."""
    paths = [Path(name) for name in glob.glob(re.sub(r"%\d*d", "[0-9]*", pattern), recursive=True)]
    if re.search(r"%\d*d", pattern) and not re.search(r"[*?]", pattern):
        exact = "[0-9]+".join(map(re.escape, re.split(r"%\d*d", Path(pattern).name)))
        paths = [path for path in paths if re.fullmatch(exact, path.name)]
    if not any(path.is_file() for path in paths):
        raise ArgumentError(f"there is no file or folder {pattern}")
    return from_files([path for path in paths if path.is_file()], choice)


def from_folder(folder: Path, choice: Choice) -> Source:
    entries = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    paths = {path for path in entries if path.suffix.lower() in FORMATS and not path.is_dir()}
    if not paths:
        inner = [path.name for path in entries if path.is_dir()]
        hint = f"; name one of its folders: {', '.join(inner[:10])}" if inner else ""
        raise ArgumentError(f"{folder} holds no file of the types {', '.join(FORMATS)}{hint}")
    kinds = sorted({FORMATS[path.suffix.lower()].read: path.suffix for path in paths}.values())
    if len(kinds) > 1:
        patterns = " or ".join(f"'{folder / ('*' + suffix)}'" for suffix in kinds)
        raise ArgumentError(f"{folder} holds files of several types; choose with a pattern: {patterns}")
    source = from_files(list(paths), choice)
    source.left_out = [path.name for path in entries if path not in paths]
    return source


def frames_of(reader: Reader, on_flaw: Callable[[str], None]) -> Iterator[SourceFrame]:
    """Threads take frames only if each is a key frame. No decoder then sees every packet, so gaps are found here."""
    numbers, last = range(len(reader)), -1
    independent = len(reader.track.keys) == len(reader.track.pts)
    for place, frame in enumerate(in_parallel(reader.frame, numbers) if independent else map(reader.frame, numbers)):
        number, flaw = frame.picture.number, frame.picture.flaw
        if last >= 0 and number > last + 1:
            flaw = f"{number - last - 1} frame(s) are missing before it"
        if flaw:
            on_flaw(f"{reader.path}, frame {place}: {flaw}")
        last, note = number, reader.track.note(reader.track.shown[place])
        yield SourceFrame(frame.depth, reader.times[place], note, frame.picture.header)


def from_reader(reader: Reader) -> Source:
    options = {"bit_depth": reader.header.bit_depth} if reader.dtype.kind == "u" else {}
    return Source(lambda: frames_of(reader, warn), len(reader), options, reader.header.data, paths=[Path(reader.path)],
                  left_out=other_streams(reader))


def other_streams(reader: Reader) -> list[str]:
    return [f"stream {number} ({stream.tags.get('filename', stream.codec)})"
            for number, stream in enumerate(reader.index.streams) if number != reader.track.number]

# SPDX-License-Identifier: LGPL-2.1-or-later
"""Recordings laid out as the TUM RGB-D data sets are: lists of times and files, and a list of poses."""
import os
from pathlib import Path, PurePosixPath
from typing import Iterator

import PIL.Image

from ..errors import ArgumentError
from ..libav.common import Stream
from ..writer import LATEST_TIME
from .formats import Choice
from .source import ColourPicture, ListedFile, Source, blaming, source_of_files

DEPTH_LIST, COLOUR_LIST, POSE_LIST = "depth.txt", "rgb.txt", "groundtruth.txt"
METRES_A_UNIT = 1 / 5000  # in the data sets' 16-bit PNG files
SAME_CLOCK = 1e-12  # as a `pose_start`; 0 would mean that it is not known
COLOUR_CODECS = {"PNG": "png", "JPEG": "mjpeg"}


def is_data_set(folder: Path) -> bool:
    return (folder / DEPTH_LIST).is_file()


def read_list(path: Path) -> list[ListedFile]:
    """Lines of a time in seconds and a path, by time. A name is kept as listed, if it stays within the folder."""
    files = []
    for number, line in enumerate(path.read_text("utf-8-sig", "surrogateescape").splitlines(), 1):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        try:
            seconds, name = line.strip().split(maxsplit=1)
            if not abs(float(seconds)) < LATEST_TIME or "\0" in name:
                raise ValueError
        except ValueError:
            raise ArgumentError(f"{path}, line {number}: expected a time in seconds and a file, as in "
                                f"'1305031102.160407 depth/1.png', not {line[:60]!r}") from None
        listed = PurePosixPath(name.replace("\\", "/"))
        if not os.path.isfile(path.parent / listed):
            raise ArgumentError(f"{path}, line {number}: there is no file {name!r}; a line holds one time and one file")
        inside = not listed.is_absolute() and ".." not in listed.parts
        files.append(ListedFile(path.parent / listed, str(listed) if inside else listed.name, float(seconds)))
    if not files:
        raise ArgumentError(f"{path} lists no file")
    return sorted(files, key=lambda file: file.time or 0)


def read(depth_list: Path, choice: Choice) -> Source:
    folder, depth = depth_list.parent, read_list(depth_list)
    source = source_of_files(depth, choice)
    lists = [depth_list]
    if depth_list.name == DEPTH_LIST:
        lists = [path for path in map(folder.joinpath, (DEPTH_LIST, COLOUR_LIST, POSE_LIST, "accelerometer.txt"))
                 if path.is_file()]
    if depth[0].path.suffix.lower() == ".png":
        source.options = {"depth_kind": "distance", "depth_unit": METRES_A_UNIT}
    if folder / POSE_LIST in lists[1:]:
        source.options.update(poses=folder / POSE_LIST, pose_start=SAME_CLOCK)
    if folder / COLOUR_LIST in lists[1:]:
        add_colour(source, read_list(folder / COLOUR_LIST))
    source.attachments = {path.name: path.read_bytes() for path in lists}
    source.paths = [*source.paths, *lists]
    return source


def add_colour(source: Source, files: list[ListedFile]) -> None:
    """The files themselves become the packets, so they come back byte for byte."""
    with blaming(files[0].path), PIL.Image.open(files[0].path) as first:
        if first.format not in COLOUR_CODECS:
            raise ArgumentError(f"colour must be {' or '.join(COLOUR_CODECS)}")
        source.colour_stream = Stream("video", COLOUR_CODECS[first.format], width=first.width, height=first.height)

    def pictures() -> Iterator[ColourPicture]:
        return (ColourPicture(file.path.read_bytes(), file.time or 0, file.name) for file in files)

    source.colour = pictures
    source.paths = [*source.paths, *(file.path for file in files)]

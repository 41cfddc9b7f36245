# SPDX-License-Identifier: LGPL-2.1-or-later
"""What `pack`, `verify` and `compare` read: frames of depth, and whatever belongs with them."""
import itertools
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable, Iterable, Iterator, NamedTuple, Optional, Sequence

from ..errors import DamagedError, Error, UnsupportedError
from ..libav.common import Stream
from ..library import Array
from ..notes import Note
from .formats import FORMATS, Choice
from .work import in_parallel


class SourceFrame(NamedTuple):
    depth: Array
    time: Optional[float]
    note: Note  # "name", and "part" and "shape" if its file needs them
    header: bytes = b""  # if it comes from a segdepth stream


class ColourPicture(NamedTuple):
    data: bytes  # a whole PNG or JPEG file
    time: float
    name: str


@dataclass
class Source:
    """The functions may be called more than once."""

    frames: Callable[[], Iterator[SourceFrame]]
    count: Optional[int] = None
    options: dict[str, Any] = field(default_factory=dict)  # what it knows of the encoder's options
    header: bytes = b""
    colour_stream: Optional[Stream] = None
    colour: Callable[[], Iterator[ColourPicture]] = lambda: iter(())
    attachments: dict[str, bytes] = field(default_factory=dict)  # small files, by name
    paths: Sequence[Path] = ()  # every file that it reads
    left_out: list[str] = field(default_factory=list)  # what an archive of it would lack


class ListedFile(NamedTuple):
    path: Path
    name: str
    time: Optional[float] = None


@contextmanager
def blaming(path: object) -> Iterator[None]:
    """Names the file in an error. The libraries that read pictures raise all kinds for a damaged one."""
    try:
        yield
    except Error as error:
        raise type(error)(f"{path}: {error}") from None
    except Exception as error:
        if isinstance(error, MemoryError) or getattr(error, "errno", None):
            raise
        raise DamagedError(f"{path} cannot be read: {error}") from None


def frames_of_file(file: ListedFile, choice: Choice) -> Iterator[SourceFrame]:
    with blaming(file.path):
        if file.path.suffix.lower() not in FORMATS:
            raise UnsupportedError(f"depth is read from {', '.join(FORMATS)}")
        content = FORMATS[file.path.suffix.lower()].read(file.path, choice)
        note = {"name": file.name, "part": content.part, "shape": list(content.shape) if len(content.shape) > 2 else []}
        for number, plane in enumerate(content.planes):
            yield SourceFrame(plane, None if number else file.time, note)


def frames_of_files(files: Sequence[ListedFile], choice: Choice) -> Iterator[SourceFrame]:
    """Threads read ahead as far as each file's first frame, which is usually all of it."""
    def begin(file: ListedFile) -> Iterable[SourceFrame]:
        frames = frames_of_file(file, choice)
        return itertools.chain([next(frames)], frames)

    return itertools.chain.from_iterable(in_parallel(begin, files))


def source_of_files(files: Sequence[ListedFile], choice: Choice) -> Source:
    stacks = len(files) == 1  # else a guess, for the progress bar
    return Source(lambda: frames_of_files(files, choice), None if stacks else len(files),
                  paths=[file.path for file in files])

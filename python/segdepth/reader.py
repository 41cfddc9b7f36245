# SPDX-License-Identifier: LGPL-2.1-or-later
"""A file of depth as a sequence of arrays."""
import operator
import os
import threading
from contextlib import contextmanager
from functools import cached_property
from typing import Any, Iterator, Optional, Union

import numpy as np
import numpy.typing as npt

from .camera import Camera, Matrix
from .coders import MICROSECONDS
from .cursor import Cursor, Frame
from .errors import ArgumentError, Error, warn
from .header import Header
from .index import Index
from .library import Array
from .measure import to_metres, to_points

Path = Union[str, "os.PathLike[str]"]


class Reader:
    """Indexed like an array of shape (frames, height, width), or (frames, views, height, width).

    Threads may share it, a forked child may use it, and it can be pickled.
    """

    def __init__(self, path: Path, *, stream: int = 0, colour: Optional[Path] = None, base: bool = False,
                 threads: int = 1) -> None:
        self.path = os.path.abspath(path)
        self.index = Index(self.path)
        if not self.index.depth:
            raise ArgumentError(f"{self.path} holds no segdepth stream")
        if not 0 <= stream < len(self.index.depth):
            raise ArgumentError(f"`stream` cannot be {stream}: {self.path} holds {len(self.index.depth)} of depth")
        self.track = self.index.depth[stream]
        self.header = self.index.header(self.track)
        self._colour = None if base else self.index if colour is None else Index(os.path.abspath(colour))
        self._threads = threads
        self._local: Optional[threading.local] = threading.local()
        if self.index.damage:
            warn(f"{self.path} is damaged, and frames may be missing: {self.index.damage}")

    # The sequence

    def __len__(self) -> int:
        return len(self.track.shown)

    @property
    def shape(self) -> tuple[int, ...]:
        return (len(self), *self.header.shape)

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def dtype(self) -> np.dtype[Any]:
        return self.header.dtype

    def __getitem__(self, key: Any) -> Array:
        """The first index picks frames: a number, a slice, a list of numbers or a mask. Others index each frame."""
        frames, *rest = key if isinstance(key, tuple) and key else (key,)
        if frames is Ellipsis or frames is None or isinstance(frames, tuple):
            return self[:][key]  # type: ignore[no-any-return]
        if isinstance(frames, (int, np.integer)):
            return self._checked(int(frames)).depth[(*rest,)]  # type: ignore[no-any-return]
        numbers = np.arange(len(self))[frames]
        if not isinstance(frames, slice) and any(np.ndim(part) for part in rest):
            raise IndexError("index the frames first, and the result with the other arrays")
        blank = np.broadcast_to(self.dtype.type(), self.header.shape)[(*rest,)]
        result = np.empty((numbers.size, *blank.shape), self.dtype)
        for place in np.argsort(numbers, axis=None):  # in the file's order, so that no frame is decoded twice
            result[place] = self._checked(numbers.flat[place]).depth[(*rest,)]
        return result.reshape(numbers.shape + blank.shape)

    def __iter__(self) -> Iterator[Array]:
        return (self._checked(number).depth for number in range(len(self)))

    def __array__(self, dtype: Optional[npt.DTypeLike] = None, copy: Optional[bool] = None) -> Array:
        return np.asarray(self[:], dtype)

    def frame(self, number: int) -> Frame:
        with self._at(number) as (cursor, packet):
            return cursor.frame(packet)

    def _checked(self, number: int) -> Frame:
        frame = self.frame(number)
        if frame.picture.flaw:
            warn(f"{self.path}, frame {number}: {frame.picture.flaw}")
        return frame

    # What the frames mean

    @cached_property
    def times(self) -> npt.NDArray[np.float64]:
        """In seconds, to the microsecond."""
        return np.array([self.track.time(packet) / MICROSECONDS for packet in self.track.shown], np.float64)

    @cached_property
    def names(self) -> list[Optional[str]]:
        """The files that the frames were packed from."""
        return [self.track.note(packet).get("name") for packet in self.track.shown]

    @property
    def unit(self) -> Optional[float]:
        """Metres for a value of 1, or pixels if the values are disparities."""
        return self.header.unit

    @property
    def cameras(self) -> tuple[Camera, ...]:
        """One for each view, or none."""
        return self.header.cameras

    @property
    def camera(self) -> Optional[Camera]:
        """That of the first view."""
        return self.cameras[0] if self.cameras else None

    def pose(self, number: int) -> Optional[Matrix]:
        """A frame's 4x4 matrix from camera to world, or one for each view."""
        with self._at(number) as (cursor, packet):
            header = Header(cursor.picture(packet).header)
        poses = [pose for view in range(header.views) if (pose := header.pose(view)) is not None]
        return np.reshape(poses, (*header.shape[:-2], 4, 4)) if poses else None

    @cached_property
    def poses(self) -> Optional[Matrix]:
        """Those of all frames, with NaN for a frame that has none. It decodes the whole file."""
        poses = [self.pose(number) for number in range(len(self))]
        missing = np.full((*self.header.shape[:-2], 4, 4), np.nan)
        known = any(pose is not None for pose in poses)
        return np.stack([missing if pose is None else pose for pose in poses]) if known else None

    def metres(self, number: int) -> Array:
        """A frame's distances as single floats, with NaN for "no reading"."""
        frame = self._checked(number)
        return to_metres(frame.depth, Header(frame.picture.header))

    def points(self, number: int, *, world: bool = False) -> Array:
        """The x, y and z of each pixel in metres, in the camera's axes or the world's, with NaN for "no reading"."""
        frame = self._checked(number)
        return to_points(frame.depth, Header(frame.picture.header), world)

    # Lifetime

    def close(self) -> None:
        self._local = None

    def __enter__(self) -> "Reader":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __getstate__(self) -> dict[str, Any]:
        """The index travels along, so a worker need not read the whole file again."""
        return {**self.__dict__, "_local": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, _local=threading.local())

    def __repr__(self) -> str:
        return f"<segdepth.Reader {self.path!r} {self.shape} {self.dtype}>"

    @contextmanager
    def _at(self, number: int) -> Iterator[tuple[Cursor, int]]:
        """This thread's cursor and the frame's packet. A forked child makes its own: the file's offset is shared."""
        local = self._local
        if local is None:
            raise ValueError("the file is closed")
        if not -len(self) <= operator.index(number) < len(self):
            raise IndexError(f"there is no frame {number} among {len(self)}")
        if getattr(local, "process", None) != os.getpid():
            local.cursor = Cursor(self.path, self.track, self.header, self._colour, self._threads)
            local.process = os.getpid()
        try:
            yield local.cursor, self.track.shown[number]
        except Error as error:
            raise type(error)(f"{self.path}, frame {number % len(self)}: {error}") from None


def open(path: Path, *, stream: int = 0, colour: Optional[Path] = None, base: bool = False, threads: int = 1) -> Reader:
    """Opens a Matroska, MP4, MOV, NUT or AVI file, and reads it once to list its frames.

    stream: which of the file's depth streams.
    colour: the file with the colour that guides the depth, if it is not this one.
    base: give the base pictures of guided depth, which need no colour.
    threads: for each frame; 0 for one on each processor.
    """
    return Reader(path, stream=stream, colour=colour, base=base, threads=threads)

# SPDX-License-Identifier: LGPL-2.1-or-later
"""Writes depth to a file, frame by frame."""
import errno
import math
import os
import threading
from fractions import Fraction
from typing import Any, Mapping, Optional, Sequence, TypeVar

import numpy.typing as npt

from .coders import MICROSECONDS, Encoder
from .errors import ArgumentError, warn
from .header import Header
from .index import TAG
from .libav.common import Packet, Stream
from .libav.muxer import Muxer
from .library import Array
from .notes import Note, pack_note
from .options import FRAME_RATE, check_options, with_defaults
from .reader import Path
from .samples import as_numbers, coded_type

Self = TypeVar("Self", bound="Writer")

CONTAINERS = {".mkv": "matroska", ".nut": "nut"}
# Any frame can be read alone, and quickly.
DEFAULTS = {"preset": "ultrafast", "g": 1}
LATEST_TIME = 2 ** 53 / MICROSECONDS  # beyond it a float cannot count microseconds


def container_of(path: Path) -> str:
    suffix = os.path.splitext(path)[1].lower()
    if suffix not in CONTAINERS:
        raise ArgumentError(f"{os.fspath(path)} must end in {' or '.join(CONTAINERS)}")
    return CONTAINERS[suffix]


class Writer:
    """Takes the keywords of `encode`. The first frame creates or replaces the file, and sets its size and type."""

    _closed = True  # until it is prepared

    def __init__(self, path: Path, **options: Any) -> None:
        self._prepare(path, container_of(path), options)

    def _prepare(self, path: Path, container: str, options: Mapping[str, Any]) -> None:
        self.path, self._container = os.path.abspath(path), container
        if not os.path.isdir(os.path.dirname(self.path)):
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), os.path.dirname(self.path))
        check_options(options)
        self._options = with_defaults(options, DEFAULTS)
        self._frame_rate = Fraction(float(options.get("frame_rate") or FRAME_RATE)).limit_denominator(1001)
        self._source_header = b""
        self._other_streams: Sequence[Stream] = ()
        self._output: Optional[tuple[Encoder, Muxer]] = None
        self._last_time: Optional[Fraction] = None  # in microseconds
        self._lock, self._process = threading.Lock(), os.getpid()
        self._closed = False

    def write(self, array: npt.ArrayLike, time: Optional[float] = None, *, pose: Optional[npt.ArrayLike] = None,
              name: Optional[str] = None) -> None:
        """Adds a frame. If it is refused, the file is as before and may go on.

        time: in seconds; by default one frame interval after the last.
        pose: a 4x4 matrix from camera to world.
        name: what `segdepth unpack` will call it.
        """
        if name is not None and self._container != "matroska":
            raise ArgumentError("only a .mkv file can keep the names of frames")
        self._write(as_numbers(array), time, {"name": None if name is None else os.fspath(name)}, pose)

    def close(self) -> None:
        if self._closed or self._process != os.getpid():
            return
        with self._lock:
            output, self._output, self._closed = self._output, None, True
            if output:
                output[1].close()

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, exception: object, *_: object) -> None:
        if exception is None and self._last_time is None:
            warn(f"no frame was written, so {self.path} was not made")
        self.close()

    def __del__(self) -> None:
        self.close()

    def _write(self, plane: Array, seconds: Optional[float], note: Note, pose: Optional[npt.ArrayLike] = None,
               header: bytes = b"") -> None:
        if self._closed or self._process != os.getpid():
            raise ValueError("the writer is closed, or belongs to another process")
        if plane.ndim != 2:
            raise ArgumentError(f"a frame has rows and columns, not shape {plane.shape}")
        with self._lock:
            time = self._time_of(seconds)
            encoder = self._output[0] if self._output else Encoder(plane.shape, coded_type(plane), self._options,
                                                                   self._source_header)
            data, key = encoder.encode(plane, round(time), pose, header)
            try:
                if self._output is None:
                    self._output = encoder, self._create(Header(encoder.header), timed=seconds is not None)
                self._mux(0, data, key, round(time), note)
            except BaseException:
                self._closed = True  # later frames might be predicted from the one that is lost
                raise
            self._last_time = time
        encoder.pass_on_warnings()

    def _time_of(self, seconds: Optional[float]) -> Fraction:
        last = self._last_time
        if seconds is None:
            return Fraction(0) if last is None else last + MICROSECONDS / self._frame_rate
        if not (math.isfinite(seconds) and 0 <= seconds < LATEST_TIME):
            raise ArgumentError(f"a frame's time must be 0 to {LATEST_TIME:.0e} seconds, not {seconds}")
        time = round(Fraction(float(seconds)) * MICROSECONDS)
        if last is not None and time < round(last):
            raise ArgumentError(f"the time {seconds} is before that of the last frame, {round(last) / MICROSECONDS}")
        if last is not None and time == round(last) and self._container != "matroska":
            raise ArgumentError(f"the time {seconds} is that of the last frame, which only a .mkv file allows")
        return Fraction(time)

    def _create(self, header: Header, timed: bool) -> Muxer:
        # FFmpeg would drop or double frames to match a rate that was only assumed.
        known_rate = not timed or self._options.get("frame_rate") is not None
        depth = Stream("video", codec_tag=int.from_bytes(TAG, "little"), extradata=header.data, width=header.width,
                       height=header.height, frame_rate=self._frame_rate if known_rate else None)
        return Muxer(self.path, self._container, [depth, *self._other_streams])

    def _mux(self, stream: int, data: bytes, key: bool, time: int, note: Note) -> None:
        assert self._output
        muxer = self._output[1]
        tick = muxer.time_bases[stream] * MICROSECONDS
        pts = round(time / tick)
        addition = pack_note({**note, "us": time - round(pts * tick)}, data) if self._container == "matroska" else b""
        muxer.write(Packet(data, stream, pts, key, addition))


class ArchiveWriter(Writer):
    """A writer that also keeps where each frame came from, and colour and small files beside the depth."""

    def __init__(self, path: Path, container: str, other_streams: Sequence[Stream], source_header: bytes,
                 options: Mapping[str, Any]) -> None:
        self._prepare(path, container, options)
        self._other_streams, self._source_header = other_streams, source_header

    def write_depth(self, plane: Array, seconds: Optional[float], note: Note, header: bytes) -> None:
        self._write(plane, seconds, note, header=header)

    def write_colour(self, data: bytes, seconds: float, name: str) -> None:
        """A whole picture for the first of the other streams. Only after the first depth frame."""
        self._mux(1, data, True, round(Fraction(seconds) * MICROSECONDS), {"name": name})

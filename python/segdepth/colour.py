# SPDX-License-Identifier: LGPL-2.1-or-later
"""Finds the colour picture that guided a depth frame."""
from typing import Optional

import numpy as np

from .errors import MismatchError
from .index import PacketCursor, Track
from .libav.video import VideoDecoder, VideoFrame


class ColourCursor:
    """Decodes one colour track, going back to a key frame only when it must."""

    def __init__(self, path: str, track: Track) -> None:
        self._track = track
        self._packets = PacketCursor(path, track)
        self._decoder = VideoDecoder(track.stream, f"colour stream {track.number}")
        self._pts = np.array(track.pts, np.int64)
        self._keys = np.array(track.keys, np.int64)
        self._frame: Optional[VideoFrame] = None
        self._next = 0

    def nearest(self, microseconds: int) -> VideoFrame:
        wanted = microseconds / 1e6 / float(self._track.stream.time_base)
        pts = int(self._pts[np.abs(self._pts - wanted).argmin()])
        if self._frame is None or self._frame.pts != pts:
            last, self._frame = self._frame, None
            # Going by time, not by place, also suits pictures that follow a key packet but are shown before it.
            key = int(self._keys[self._pts[self._keys] <= pts].max(initial=0))
            if last is None or last.pts > pts or key > self._next:
                self._decoder.flush()
                self._next = key
            self._frame = self._decode_up_to(pts)
        return self._frame

    def _decode_up_to(self, pts: int) -> VideoFrame:
        while True:
            while frame := self._decoder.receive():
                if frame.pts >= pts:
                    return frame
            if self._next > len(self._pts):
                raise MismatchError("the colour picture that the depth was coded with is missing")
            self._decoder.send(self._packets.get(self._next) if self._next < len(self._pts) else None)
            self._next += 1

# SPDX-License-Identifier: LGPL-2.1-or-later
"""Decodes any frame of a depth track, and finishes it with its colour."""
from typing import NamedTuple, Optional

from .coders import Decoder, Finisher, Picture
from .colour import ColourCursor
from .errors import MismatchError, warn
from .header import Header
from .index import Index, PacketCursor, Track
from .library import Array


class Frame(NamedTuple):
    depth: Array
    picture: Picture


class Cursor:
    """One thread's place in a file. `colour` indexes the file with the colour; None leaves pictures unfinished."""

    def __init__(self, path: str, track: Track, header: Header, colour: Optional[Index], threads: int) -> None:
        self._track, self._header, self._colour, self._threads = track, header, colour, threads
        self._packets = PacketCursor(path, track)
        self._decoder = Decoder(header, threads)
        self._held: Optional[tuple[int, Picture]] = None  # the packet that the decoder holds
        self._finisher: Optional[Finisher] = None
        self._colour_cursors: dict[int, ColourCursor] = {}
        self._first_colour = 0
        self._told_mismatch = False

    def picture(self, packet: int) -> Picture:
        held, self._held = self._held, None
        key = self._track.key_before(packet)
        # Passing a key packet in order, without a flush, lets the decoder notice frames that are missing before it.
        if held is None or not key - 1 <= held[0] <= packet:
            self._decoder.flush()
            held = (key, self._decoder.decode(self._packets.get(key).data))
        for number in range(held[0] + 1, packet + 1):
            held = (number, self._decoder.decode(self._packets.get(number).data))
        self._held = held
        return held[1]

    def frame(self, packet: int) -> Frame:
        picture = self.picture(packet)
        depth = self._decoder.draw()
        if picture.layer and self._colour:
            depth = self._finish(depth, picture.layer, self._colour, self._track.container_time(packet))
        return Frame(depth.reshape(self._header.shape), picture)

    def _finish(self, base: Array, layer: bytes, colour: Index, time: int) -> Array:
        """The views' colour is a run of the file's other video streams. The layer's CRC tells which."""
        finisher = self._finisher = self._finisher or Finisher(self._header, self._threads)
        offsets = finisher.colour_offsets(layer)
        tracks = [track for track in colour.colour if track.pts]
        cause = f"it is guided by {len(offsets)} colour stream(s), and {colour.path} has {len(tracks)}"
        for first in sorted(range(len(tracks) - len(offsets) + 1), key=lambda first: first != self._first_colour):
            frames = [self._colour_cursor(colour.path, track).nearest(time + offset)
                      for track, offset in zip(tracks[first:], offsets)]
            try:
                finished = finisher.finish(base, layer, [frame.image() for frame in frames])
            except MismatchError as error:
                cause = str(error)
            else:
                self._first_colour = first
                return finished
        if not finisher.only_refines(layer):
            raise MismatchError(f"{cause}. Name the file with the right `colour`, or take the coarser `base` pictures")
        if not self._told_mismatch:
            self._told_mismatch = True
            warn(f"{cause}. Giving the base pictures, which are a little less exact; `colour` names another file")
        return base

    def _colour_cursor(self, path: str, track: Track) -> ColourCursor:
        if track.number not in self._colour_cursors:
            self._colour_cursors[track.number] = ColourCursor(path, track)
        return self._colour_cursors[track.number]

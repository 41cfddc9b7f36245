# SPDX-License-Identifier: LGPL-2.1-or-later
"""A list of every packet in a file, made in one pass, and the way back to any of them."""
from array import array
from bisect import bisect_right
from dataclasses import dataclass, field
from typing import Optional

from .coders import MICROSECONDS
from .errors import DamagedError, Error
from .header import Header
from .libav.common import Packet, Stream
from .libav.demuxer import Demuxer
from .notes import Note, is_sound, parse_note

TAG = b"SGDP"


def is_segdepth(stream: Stream) -> bool:
    """Stock libavformat gives no tag for Matroska's V_SEGDEPTH, so there the header itself must tell."""
    if stream.kind != "video" or stream.codec not in ("none", "segdepth"):
        return False
    return stream.codec_tag.to_bytes(4, "little").upper() == TAG or stream.extradata.startswith(b"SD")


@dataclass
class Track:
    """The packets of one video stream, numbered in the order of the file."""

    number: int
    stream: Stream
    pts: "array[int]" = field(default_factory=lambda: array("q"))
    positions: "array[int]" = field(default_factory=lambda: array("q"))
    keys: "array[int]" = field(default_factory=lambda: array("q"))  # the numbers of the key packets
    shown: "array[int]" = field(default_factory=lambda: array("q"))  # the numbers of those that are not hidden
    additions: list[bytes] = field(default_factory=list)
    size: int = 0

    def add(self, packet: Packet, sound: bool) -> None:
        if packet.key:
            self.keys.append(len(self.pts))
        if not packet.hidden:
            self.shown.append(len(self.pts))
        self.pts.append(packet.pts)
        self.positions.append(packet.position)
        self.additions.append(packet.addition if sound else b"")
        self.size += len(packet.data)

    def note(self, packet: int) -> Note:
        return parse_note(self.additions[packet])

    def container_time(self, packet: int) -> int:
        """In microseconds."""
        return round(self.pts[packet] * self.stream.time_base * MICROSECONDS)

    def time(self, packet: int) -> int:
        return self.container_time(packet) + int(self.note(packet).get("us", 0))

    def key_before(self, packet: int) -> int:
        """The packet itself if it is a key packet, and the first of all if there is no earlier key."""
        keys = bisect_right(self.keys, packet)
        return self.keys[keys - 1] if keys else 0


class Index:
    def __init__(self, path: str) -> None:
        demuxer = Demuxer(path)
        self.path, self.format, self.tags, self.streams = path, demuxer.format, demuxer.tags, demuxer.streams
        self.closed_properly = demuxer.closed_properly
        tracks = {number: Track(number, stream) for number, stream in enumerate(self.streams) if stream.kind == "video"}
        self.depth = [track for track in tracks.values() if is_segdepth(track.stream)]
        self.colour = [track for track in tracks.values() if not is_segdepth(track.stream)]
        self.damage = ""
        for packet in demuxer:
            if track := tracks.get(packet.stream):
                # Another codec's additions, such as VP9's alpha, are not notes.
                sound = is_sound(packet.addition, packet.data)
                if not sound and track.stream.codec not in ("vp8", "vp9") and not self.damage:
                    self.damage = f"frame {len(track.pts)} of stream {track.number} fails its CRC"
                track.add(packet, sound)
        self.damage = demuxer.damage or self.damage

    def header(self, track: Track) -> Header:
        try:
            return Header(track.stream.extradata)
        except Error as error:
            raise type(error)(f"{self.path}: {error}") from None


class PacketCursor:
    """Fetches a track's packets by number. In order, it never seeks."""

    def __init__(self, path: str, track: Track) -> None:
        self._path, self._track = path, track
        self._demuxer = self._open()
        self._next: Optional[int] = 0

    def get(self, number: int) -> Packet:
        in_order, self._next = self._next == number, None
        packet = (self._read_up_to(number) if in_order else None) or self._seek(number)
        self._next = number + 1
        return packet

    def _open(self) -> Demuxer:
        demuxer = Demuxer(self._path)
        demuxer.keep_only(self._track.number)
        return demuxer

    def _read_up_to(self, number: int) -> Optional[Packet]:
        wanted = (self._track.positions[number], self._track.pts[number])
        for packet in self._demuxer:
            if packet.stream != self._track.number:
                continue
            if (packet.position, packet.pts) == wanted:
                return packet
            if packet.position > wanted[0]:
                break
        return None

    def _seek(self, number: int) -> Packet:
        pts = self._track.pts[self._track.key_before(number)]
        # Where several key packets share a time, a seek may land on the last of them.
        for aim in (pts, pts - 1):
            if self._demuxer.seek(self._track.number, aim) and (packet := self._read_up_to(number)):
                return packet
        self._demuxer = self._open()
        if packet := self._read_up_to(number):
            return packet
        raise DamagedError("the file has changed since it was opened")

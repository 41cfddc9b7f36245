# SPDX-License-Identifier: LGPL-2.1-or-later
"""Writes packets to a file."""
from fractions import Fraction
from pathlib import Path
from typing import Sequence

from .._native import ffi, lib
from ..library import CData, owned
from .common import ADDITION_ID, Packet, Stream, allocated, checked, fill_parameters, new_packet, set_tags, url_of

# A Matroska track must declare its blocks' additions, or FFmpeg warns of each. libavformat does so only since FFmpeg
# 6.1. Before that, each track is given a title of one byte, which is then replaced by that declaration: both elements
# take four bytes.
DECLARES_ADDITIONS = lib.LIBAVFORMAT_VERSION_INT >= (60 << 16 | 16 << 8)
PLACEHOLDER_TITLE = "\x01"
NAME_ELEMENT = b"\x53\x6e\x81\x01"
MAX_BLOCK_ADDITION_ID_ELEMENT = b"\x55\xee\x81\x01"


def find_placeholders(path: str, tracks: int) -> list[int]:
    """Each follows its track's number and UID, before anything that the user's data could fill."""
    header = Path(path).read_bytes()
    starts = (header.index(bytes([0xD7, 0x81, track + 1, 0x73, 0xC5, 0x88])) + 14 for track in range(tracks))
    return [header.index(NAME_ELEMENT, start) for start in starts]


def free(context: CData) -> None:
    lib.avio_closep(ffi.addressof(context, "pb"))
    lib.avformat_free_context(context)


class Muxer:
    def __init__(self, path: str, container: str, streams: Sequence[Stream]) -> None:
        self._path = path
        undeclared = container == "matroska" and not DECLARES_ADDITIONS
        context = ffi.new("AVFormatContext**")
        checked(path, lib.avformat_alloc_output_context2, context, ffi.NULL, container.encode(), ffi.NULL)
        self._context = owned(context[0], free)
        for stream in streams:
            added = allocated(lib.avformat_new_stream(self._context, ffi.NULL))
            fill_parameters(added.codecpar, stream)
            set_tags(ffi.addressof(added, "metadata"), stream.tags)
            if undeclared and stream.kind == "video":
                set_tags(ffi.addressof(added, "metadata"), {"title": PLACEHOLDER_TITLE})
            added.time_base = stream.time_base.as_integer_ratio()
            if stream.frame_rate:
                added.avg_frame_rate = stream.frame_rate.as_integer_ratio()
        checked(path, lib.avio_open, ffi.addressof(self._context, "pb"), url_of(path), lib.AVIO_FLAG_WRITE)
        options = ffi.new("AVDictionary**")
        set_tags(options, {"write_crc32": "0"} if undeclared else {})
        try:
            checked(path, lib.avformat_write_header, self._context, options)
        finally:
            lib.av_dict_free(options)
        self._flush()
        videos = sum(stream.kind == "video" for stream in streams)
        self._placeholders = find_placeholders(path, videos) if undeclared else []
        self._declare_additions()
        # The container has the last word on these.
        self.time_bases = [Fraction(added.time_base.num, added.time_base.den or 1)
                           for added in self._context.streams[0:len(streams)]]
        self._durations = [round(1 / (stream.frame_rate * base)) if stream.frame_rate else 0
                           for stream, base in zip(streams, self.time_bases)]

    def write(self, packet: Packet) -> None:
        """Hands the packet to the system at once, so that a process that is killed loses nothing before it."""
        made = new_packet(packet)
        made.dts, made.duration = packet.pts, self._durations[packet.stream]
        if packet.addition:
            addition = ADDITION_ID + packet.addition
            place = lib.av_packet_new_side_data(made, lib.AV_PKT_DATA_MATROSKA_BLOCKADDITIONAL, len(addition))
            ffi.memmove(allocated(place), addition, len(addition))
        checked(self._path, lib.av_write_frame, self._context, made)
        checked(self._path, lib.av_write_frame, self._context, ffi.NULL)
        self._flush()

    def close(self) -> None:
        checked(self._path, lib.av_write_trailer, self._context)
        checked(self._path, lib.avio_closep, ffi.addressof(self._context, "pb"))
        self._declare_additions()  # closing has written the tracks again

    def _declare_additions(self) -> None:
        for place in self._placeholders:
            with open(self._path, "rb+") as file:
                file.seek(place)
                file.write(MAX_BLOCK_ADDITION_ID_ELEMENT)

    def _flush(self) -> None:
        lib.avio_flush(self._context.pb)
        checked(self._path, lambda: int(self._context.pb.error))

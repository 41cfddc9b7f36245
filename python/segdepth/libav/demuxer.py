# SPDX-License-Identifier: LGPL-2.1-or-later
"""Reads the packets of a file."""
from fractions import Fraction
from typing import Iterator, Optional

from .._native import ffi, lib
from ..errors import DamagedError
from ..library import CData
from .common import ADDITION_ID, LOWEST_ERRNO, Packet, Stream, call, failure, freed_by, set_tags, tags_of, url_of

# Not playlists and the like, which would open other files and addresses.
OPTIONS = {"format_whitelist": "matroska,mov,nut,avi", "protocol_whitelist": "file"}


class Demuxer:
    def __init__(self, path: str) -> None:
        self.path = path
        context, options = ffi.new("AVFormatContext**"), ffi.new("AVDictionary**")
        set_tags(options, OPTIONS)
        result, logged = call(lib.avformat_open_input, context, url_of(path), ffi.NULL, options)
        lib.av_dict_free(options)
        if result < 0:
            if result >= LOWEST_ERRNO and not logged:
                raise failure(result, logged, path)
            raise DamagedError(f"{failure(result, logged, path)}; it is damaged, or not Matroska, MP4, MOV, NUT or AVI")
        self._context = freed_by(lib.avformat_close_input, context[0])
        self._packet = freed_by(lib.av_packet_free, lib.av_packet_alloc())
        self.format: str = ffi.string(self._context.iformat.name).decode().split(",")[0]
        self.tags = tags_of(self._context.metadata)
        self.streams = [describe(self._context.streams[i]) for i in range(self._context.nb_streams)]
        # When they are closed, Matroska gets its duration and NUT its index.
        no_duration = self.format == "matroska" and self._context.duration < 0
        self.closed_properly = not (no_duration or lib.heard_of_missing_index())
        self.damage = ""  # the first that reading has met

    def keep_only(self, stream: int) -> None:
        for index in range(len(self.streams)):
            self._context.streams[index].discard = lib.AVDISCARD_DEFAULT if index == stream else lib.AVDISCARD_ALL

    def seek(self, stream: int, pts: int) -> bool:
        """Aims at the last key packet that is not after `pts`. Callers check where it has landed."""
        return call(lib.av_seek_frame, self._context, stream, pts, lib.AVSEEK_FLAG_BACKWARD)[0] >= 0

    def read(self) -> Optional[Packet]:
        packet = self._packet
        lib.av_packet_unref(packet)
        result, logged = call(lib.av_read_frame, self._context, packet)
        self.damage = self.damage or logged
        if result < 0:
            if self._context.pb.error not in (0, lib.AVERROR_EOF):
                raise failure(self._context.pb.error, "", self.path)
            if result != lib.AVERROR_EOF:
                self.damage = self.damage or "it cannot be read to its end"
            return None
        size = ffi.new("size_t*")
        side_data = lib.av_packet_get_side_data(packet, lib.AV_PKT_DATA_MATROSKA_BLOCKADDITIONAL, size)
        addition = copy(side_data, size[0])
        return Packet(data=copy(packet.data, packet.size), stream=packet.stream_index, position=packet.pos,
                      pts=next((time for time in (packet.pts, packet.dts) if time != lib.AV_NOPTS_VALUE), 0),
                      key=bool(packet.flags & lib.AV_PKT_FLAG_KEY), hidden=bool(packet.flags & lib.AV_PKT_FLAG_DISCARD),
                      addition=addition[len(ADDITION_ID):] if addition.startswith(ADDITION_ID) else b"")

    def __iter__(self) -> Iterator[Packet]:
        return iter(self.read, None)


def copy(data: CData, size: int) -> bytes:
    return bytes(ffi.buffer(data, size)) if data else b""


def describe(stream: CData) -> Stream:
    parameters, rate, base = stream.codecpar, stream.avg_frame_rate, stream.time_base
    kind = {lib.AVMEDIA_TYPE_VIDEO: "video", lib.AVMEDIA_TYPE_ATTACHMENT: "attachment"}.get(parameters.codec_type)
    return Stream(kind="other" if kind is None or stream.disposition & lib.AV_DISPOSITION_ATTACHED_PIC else kind,
                  codec=ffi.string(lib.avcodec_get_name(parameters.codec_id)).decode(),
                  codec_tag=parameters.codec_tag, extradata=copy(parameters.extradata, parameters.extradata_size),
                  width=parameters.width, height=parameters.height, bits_per_pixel=parameters.bits_per_coded_sample,
                  frame_rate=Fraction(rate.num, rate.den) if rate.num > 0 and rate.den > 0 else None,
                  time_base=Fraction(base.num, base.den or 1), tags=tags_of(stream.metadata))

# SPDX-License-Identifier: LGPL-2.1-or-later
"""Streams and packets as plain values, and libav's errors as exceptions."""
import os
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Callable, Mapping, Optional

from .._native import ffi, lib
from ..errors import DamagedError
from ..library import CData, owned

# libav's own codes are four letters. Those above this are negated values of errno.
LOWEST_ERRNO = -4095
# Matroska's ID for a block's additional data that the codec defines, as libavformat puts it before that data.
ADDITION_ID = (1).to_bytes(8, "big")


@dataclass(frozen=True)
class Stream:
    kind: str  # "video", "attachment" or "other"
    codec: str = "none"  # libavcodec's name
    codec_tag: int = 0
    extradata: bytes = b""  # the codec's header, or an attachment's content
    width: int = 0
    height: int = 0
    bits_per_pixel: int = 0
    frame_rate: Optional[Fraction] = None
    time_base: Fraction = Fraction(1, 1_000_000)
    tags: Mapping[str, str] = field(default_factory=dict)  # keys are in lower case


@dataclass(frozen=True)
class Packet:
    data: bytes
    stream: int = 0
    pts: int = 0  # in the stream's time base
    key: bool = True
    addition: bytes = b""  # only Matroska has a place for it
    position: int = -1  # in the file
    hidden: bool = False  # cut off by an edit list: needed for prediction, but not shown


def call(function: Callable[..., int], *arguments: Any) -> tuple[int, str]:
    """The function's result, and the first error that it logged."""
    lib.start_listening()
    try:
        result = function(*arguments)
    finally:
        logged = ffi.string(lib.stop_listening()).decode(errors="replace").strip()
    return result, logged


def failure(code: int, logged: str, path: str) -> Exception:
    if code >= LOWEST_ERRNO and not logged:
        return OSError(-code, os.strerror(-code), path)
    text = ffi.new("char[256]")
    lib.av_strerror(code, text, len(text))
    return DamagedError(f"{path}: {logged or ffi.string(text).decode(errors='replace')}")


def checked(path: str, function: Callable[..., int], *arguments: Any) -> int:
    result, logged = call(function, *arguments)
    if result < 0:
        raise failure(result, logged, path)
    return result


def allocated(pointer: CData) -> CData:
    if not pointer:
        raise MemoryError
    return pointer


def freed_by(free: Callable[[CData], object], pointer: CData) -> CData:
    """For the functions that take the address of the pointer."""
    address = ffi.new(ffi.getctype(ffi.typeof(pointer), "*"), allocated(pointer))
    return owned(pointer, lambda _: free(address))


def url_of(path: str) -> bytes:
    """Without the prefix, a name such as "take:1.mkv" would name a protocol."""
    if "\0" in path:
        raise ValueError("embedded null byte")
    return b"file:" + os.fsencode(path)


def set_tags(dictionary: CData, tags: Mapping[str, str]) -> None:
    for key, value in tags.items():
        lib.av_dict_set(dictionary, os.fsencode(key), os.fsencode(value), 0)


def tags_of(dictionary: CData) -> dict[str, str]:
    tags, entry = {}, ffi.NULL
    while entry := lib.av_dict_get(dictionary, b"", entry, lib.AV_DICT_IGNORE_SUFFIX):
        tags[os.fsdecode(ffi.string(entry.key)).lower()] = os.fsdecode(ffi.string(entry.value))
    return tags


def fill_parameters(parameters: CData, stream: Stream) -> None:
    descriptor = lib.avcodec_descriptor_get_by_name(stream.codec.encode())
    parameters.codec_type = lib.AVMEDIA_TYPE_ATTACHMENT if stream.kind == "attachment" else lib.AVMEDIA_TYPE_VIDEO
    parameters.codec_id = descriptor.id if descriptor else lib.AV_CODEC_ID_NONE
    parameters.codec_tag, parameters.bits_per_coded_sample = stream.codec_tag, stream.bits_per_pixel
    parameters.width, parameters.height = stream.width, stream.height
    if stream.extradata:
        parameters.extradata = allocated(lib.av_mallocz(len(stream.extradata) + lib.AV_INPUT_BUFFER_PADDING_SIZE))
        parameters.extradata_size = len(stream.extradata)
        ffi.memmove(parameters.extradata, stream.extradata, len(stream.extradata))


def new_packet(packet: Packet) -> CData:
    made = freed_by(lib.av_packet_free, lib.av_packet_alloc())
    if lib.av_new_packet(made, len(packet.data)) < 0:
        raise MemoryError
    ffi.memmove(made.data, packet.data, len(packet.data))
    made.stream_index, made.pts, made.flags = packet.stream, packet.pts, lib.AV_PKT_FLAG_KEY if packet.key else 0
    return made

# SPDX-License-Identifier: LGPL-2.1-or-later
"""What a Matroska file keeps beside a frame: its name, and the part of its time that milliseconds cannot hold.

A note is a JSON object and a CRC-32, in the frame's BlockAdditions. So it stays with the frame when FFmpeg cuts or
joins files, and other programs ignore it. The CRC covers the packet too, and so protects colour that has no check.
"""
import json
import zlib
from typing import Any, Mapping

from .errors import DamagedError

Note = Mapping[str, Any]

CRC_BYTES = 4
FIELDS = {
    "us": int,  # microseconds to add to the container's time
    "name": str,  # of the file that the frame came from
    "dtype": str,  # of that file's samples, if the stream's is another
    "part": str,  # which of that file's arrays or channels
    "shape": list,  # of that array, unless it is the frame's
}


def crc_of(text: bytes, packet: bytes) -> bytes:
    return zlib.crc32(text, zlib.crc32(packet)).to_bytes(CRC_BYTES, "little")


def pack_note(note: Note, packet: bytes) -> bytes:
    known = {key: value for key, value in note.items() if value}
    text = json.dumps(known, separators=(",", ":")).encode()
    return text + crc_of(text, packet) if known else b""


def is_sound(addition: bytes, packet: bytes) -> bool:
    return not addition or addition[-CRC_BYTES:] == crc_of(addition[:-CRC_BYTES], packet)


def parse_note(addition: bytes) -> Note:
    """Fields of later versions are left out."""
    try:
        note = json.loads(addition[:-CRC_BYTES] or b"{}")
    except (ValueError, RecursionError):
        note = None
    if not isinstance(note, dict) or any(not isinstance(note.get(key, kind()), kind) for key, kind in FIELDS.items()):
        raise DamagedError("the note that holds a frame's name and exact time is damaged")
    return {key: note[key] for key in FIELDS if key in note}

# SPDX-License-Identifier: LGPL-2.1-or-later
"""What every call of libsegdepth needs: statuses as exceptions, arrays as images, and objects that close themselves."""
import os
import re
import sys
from typing import Any, Callable, Optional

import numpy.typing as npt

from ._native import ffi, lib
from .errors import ArgumentError, DamagedError, Error, MismatchError, UnsupportedError
from .options import KEYWORD_OF_SETTING

Array = npt.NDArray[Any]
CData = Any

EXCEPTIONS: dict[int, type[Exception]] = {
    lib.SEGDEPTH_ERROR_ARGUMENT: ArgumentError,
    lib.SEGDEPTH_ERROR_DAMAGED: DamagedError,
    lib.SEGDEPTH_ERROR_UNSUPPORTED: UnsupportedError,
    lib.SEGDEPTH_ERROR_MISMATCH: MismatchError,
    lib.SEGDEPTH_ERROR_MEMORY: MemoryError,
}


def message_of(text: CData) -> str:
    """The library's message, with our keywords for its settings."""
    message = ffi.string(text).decode(errors="replace")
    return re.sub(r"`(\w+)`", lambda name: f"`{KEYWORD_OF_SETTING.get(name[1], name[1])}`", message)


def check(status: int) -> int:
    if status < 0:
        raise EXCEPTIONS.get(status, Error)(message_of(lib.segdepth_last_error()))
    return status


def owned(pointer: CData, close: Callable[[CData], object]) -> CData:
    """Closes the object with its last reference, unless in a forked child, which has none of its threads."""
    owner, getpid = os.getpid(), os.getpid  # the module may be gone when the interpreter exits
    return ffi.gc(pointer, lambda pointer: close(pointer) if getpid() == owner else None)


def lend(data: bytes) -> tuple[CData, int]:
    """A SegdepthBytes that is valid as long as `data` is."""
    return ffi.from_buffer("uint8_t[]", data), len(data)


def copy_of(borrowed: CData) -> bytes:
    return bytes(ffi.buffer(borrowed.data, borrowed.size)) if borrowed.size else b""


def image_of(plane: Array, bit_depth: Optional[int] = None) -> CData:
    """Describes a two-dimensional array in place. The array must outlive the description."""
    image = ffi.new("SegdepthImage*")
    image.height, image.width = plane.shape
    image.is_float = plane.dtype.kind == "f"
    image.bit_depth = bit_depth if bit_depth and not image.is_float else 8 * plane.itemsize
    image.big_endian = plane.itemsize > 1 and plane.dtype.isnative == (sys.byteorder == "big")
    image.components[0] = (ffi.cast("uint8_t*", plane.ctypes.data), plane.strides[0], plane.itemsize)
    assert plane.flags.c_contiguous, "callers make a copy of any other array"
    return image

# SPDX-License-Identifier: LGPL-2.1-or-later
"""One array as self-contained bytes. docs/python.md gives their layout, which stored data depends on."""
import math
import re
import struct
import zlib
from typing import Any, Iterator, Optional, Union

import numpy as np
import numpy.typing as npt

from .coders import MICROSECONDS, Decoder, Encoder
from .errors import ArgumentError, DamagedError, UnsupportedError
from .header import Header
from .library import Array
from .options import FRAME_RATE, with_defaults
from .samples import as_numbers, coded_type

MAGIC = b"SGDA"
LAYOUT = 1
START = struct.Struct("<4sB4scB")  # magic, layout, NumPy's type string, C or F order, the number of axes
U32 = struct.Struct("<I")
DEFAULTS = {"preset": "fast"}


def encode(array: npt.ArrayLike, **options: Any) -> bytes:
    """Compresses a depth map, or a stack of them in the last two axes. Without options, no value changes."""
    values = as_numbers(array)
    if values.ndim < 2 or values.size == 0:
        raise ArgumentError(f"depth needs at least a row and a column in its last two axes, not shape {values.shape}")
    options = with_defaults(options, DEFAULTS)
    encoder = Encoder(values.shape[-2:], coded_type(values), options)
    order = b"F" if np.isfortran(values) else b"C"
    start = START.pack(MAGIC, LAYOUT, values.dtype.str.encode(), order, values.ndim)
    start += struct.pack(f"<{values.ndim}I", *values.shape)

    interval = MICROSECONDS / float(options.get("frame_rate") or FRAME_RATE)
    blocks = [encoder.header]
    for number, index in enumerate(np.ndindex(values.shape[:-2])):
        blocks.append(encoder.encode(values[index], round(number * interval))[0])
    encoder.pass_on_warnings()
    body = b"".join([start, *(U32.pack(len(block)) + block for block in blocks)])
    return body + U32.pack(zlib.crc32(body))


def decode(data: Union[bytes, bytearray, memoryview], *, threads: int = 0) -> Array:
    """The array that `encode` was given, with its shape, type and memory order."""
    shape, dtype, fortran, (stream_header, *packets) = parse(memoryview(data).cast("B"))
    header = Header(stream_header)
    if header.shape != shape[-2:] or len(packets) != math.prod(shape[:-2]):
        raise DamagedError(f"damaged array: its frames do not make up the shape {shape}")
    decoder = Decoder(header, threads)
    result: Optional[Array] = None
    for index, packet in zip(np.ndindex(shape[:-2]), packets):
        decoder.decode(packet)
        if result is None:  # only now, when the data has proved to be a stream of this size
            result = np.empty(shape, dtype, order="F" if fortran else "C")
        result[index] = within(decoder.draw(), dtype)
    assert result is not None
    return result


def within(plane: Array, dtype: np.dtype[Any]) -> Array:
    """Lossy coding may step past the ends of a type that the codec does not have."""
    if dtype.kind == "f" or np.can_cast(plane.dtype, dtype):
        return plane
    limits = np.iinfo(dtype)
    return np.rint(plane.astype(np.float64)).clip(limits.min, limits.max)


def parse(data: memoryview) -> tuple[tuple[int, ...], np.dtype[Any], bool, list[bytes]]:
    if data[:len(MAGIC)] != MAGIC:
        raise DamagedError("these bytes do not come from segdepth.encode(); a file is read with segdepth.open()")
    body = data[:-U32.size]
    if len(body) < START.size or U32.unpack(data[-U32.size:])[0] != zlib.crc32(body):
        raise DamagedError("damaged array: the bytes were changed or cut short")
    _, layout, type_string, order, axes = START.unpack_from(body)
    if layout != LAYOUT:
        raise UnsupportedError(f"the array has layout {layout}, which needs a newer segdepth")
    try:
        shape = struct.unpack_from(f"<{axes}I", body, START.size)
        blocks = list(blocks_of(body[START.size + axes * U32.size:]))
        if not re.fullmatch(rb"[<>|][uif]\d+\0*", type_string) or len(blocks) < 2:
            raise ValueError("it holds no depth")
        dtype = np.dtype(type_string.rstrip(b"\0").decode())
    except (struct.error, TypeError, ValueError) as error:
        raise DamagedError(f"damaged array: {error}") from None
    return shape, dtype, order == b"F", blocks


def blocks_of(data: memoryview) -> Iterator[bytes]:
    while data:
        end = U32.size + U32.unpack_from(data)[0]
        yield bytes(data[U32.size:end])
        data = data[end:]

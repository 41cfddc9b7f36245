# SPDX-License-Identifier: LGPL-2.1-or-later
"""Compression of depth maps: `encode` and `decode` for arrays, `open` and `Writer` for files.

    data = segdepth.encode(array)
    with segdepth.open("run.mkv") as depth:
        frame = depth[17]
"""
from ._native import ffi, lib
from .archive import pack
from .arrays import decode, encode
from .camera import Camera
from .errors import ArgumentError, DamagedError, Error, MismatchError, SegdepthWarning, UnsupportedError
from .header import Header
from .reader import Reader, open
from .writer import Writer

__version__: str = ffi.string(lib.segdepth_version()).decode()
__all__ = ["ArgumentError", "Camera", "DamagedError", "Error", "Header", "MismatchError", "Reader", "SegdepthWarning",
           "UnsupportedError", "Writer", "decode", "encode", "open", "pack"]

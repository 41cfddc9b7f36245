# SPDX-License-Identifier: LGPL-2.1-or-later
"""Depth as metres and as points, and its distance from other depth. The library does the arithmetic."""
from typing import Iterator

import numpy as np

from ._native import ffi, lib
from .header import Header
from .library import Array, CData, check, copy_of, image_of, lend, owned
from .samples import coded_type, convert


def views_of(depth: Array) -> Iterator[tuple[int, Array]]:
    return enumerate(depth.reshape(-1, *depth.shape[-2:]))


def view_header(header: Header, view: int) -> bytes:
    if header.views == 1:
        return header.data
    finisher, result = ffi.new("SegdepthFinisher**"), ffi.new("SegdepthBytes*")
    check(lib.segdepth_finisher_open(finisher, 1))
    opened = owned(finisher[0], lib.segdepth_finisher_close)
    check(lib.segdepth_finisher_header(opened, lend(header.data), view, result))
    return copy_of(result)


def depth_map(plane: Array, header: bytes = b"", bit_depth: int = 0) -> CData:
    image = image_of(plane, bit_depth)
    return ffi.new("SegdepthDepthMap*", {"image": image[0], "header": lend(header)})


def to_metres(depth: Array, header: Header) -> Array:
    """Single floats, with NaN for "no reading"."""
    settings, converter = ffi.new("SegdepthConverterSettings*"), ffi.new("SegdepthConverter**")
    lib.segdepth_converter_defaults(settings)
    settings.to.kind, settings.to.unit, settings.bit_depth, settings.is_float = lib.SEGDEPTH_KIND_DISTANCE, 1, 32, 1
    check(lib.segdepth_converter_open(settings, converter))
    opened = owned(converter[0], lib.segdepth_converter_close)
    metres = np.empty(depth.shape, np.float32)
    for (view, plane), (_, result) in zip(views_of(depth), views_of(metres)):
        described = view_header(header, view)
        check(lib.segdepth_convert(opened, depth_map(plane, described, header.bit_depth), depth_map(result)))
    return metres


def to_points(depth: Array, header: Header, world: bool) -> Array:
    points = np.empty((header.views, header.height, header.width, 3), np.float32)
    for view, plane in views_of(depth):
        check(lib.segdepth_points(lend(header.data), view, image_of(plane, header.bit_depth), world,
                                  ffi.from_buffer("float[]", points[view])))
    return points.reshape(*depth.shape, 3)


def check_against_source(depth: Array, header: Header, source: Array) -> None:
    """Raises unless the holes are the source's, and every value is within what the header guarantees."""
    stacked = depth.reshape(-1, header.width)
    same_type = depth.dtype if depth.dtype.kind == "u" else np.dtype(np.float32)
    theirs = convert(source.reshape(stacked.shape), same_type, may_round=not header.lossless)
    check(lib.segdepth_check_source(lend(header.data), image_of(stacked, header.bit_depth),
                                    image_of(theirs, header.bit_depth)))


class Errors:
    """Adds up the differences between pairs of pictures, in their own values."""

    def __init__(self) -> None:
        self.total = ffi.new("SegdepthMetrics*")

    def add(self, depth: Array, reference: Array, invalid: tuple[float, ...]) -> None:
        no_reading = ffi.new("char[]", (",".join(map(str, invalid)) or "none").encode())
        settings, metrics = ffi.new("SegdepthCompareSettings*", {"invalid": no_reading}), ffi.new("SegdepthMetrics*")
        dtype = np.result_type(coded_type(depth), coded_type(reference))
        pair = [convert(values, dtype, may_round=True) for values in (depth, reference)]
        for (_, ours), (_, theirs) in zip(*map(views_of, pair)):
            check(lib.segdepth_compare(depth_map(ours), depth_map(theirs), settings, metrics))
            check(lib.segdepth_add_metrics(self.total, metrics))

# SPDX-License-Identifier: LGPL-2.1-or-later
"""Files of pictures and arrays, read and written with their values as stored."""
import itertools
import math
import re
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, Callable, Iterable, Iterator, Mapping, Optional

import numpy as np
import PIL.Image
import tifffile

from .._native import lib
from ..errors import ArgumentError, DamagedError, UnsupportedError, warn
from ..libav.common import Packet, Stream
from ..libav.video import VideoDecoder
from ..library import Array


@dataclass(frozen=True)
class Choice:
    """What the user picks where a file holds more than depth."""

    array: Optional[str] = None
    channel: Optional[str] = None


@dataclass
class Content:
    """The depth of one file. Its planes are read one at a time."""

    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    planes: Iterable[Array]
    part: str = ""  # the array's or channel's name, where that is needed to write the file again


def one_plane(plane: Array, part: str = "") -> Content:
    return Content(plane.shape, plane.dtype, [plane], part)


def depth_channel(channels: Mapping[str, Array], chosen: Optional[str]) -> str:
    """Nothing is dropped unasked but copies of the depth and an alpha that is the same everywhere."""
    if chosen is not None:
        if chosen not in channels:
            raise ArgumentError(f"it has no channel {chosen}, only {', '.join(channels)}")
        return chosen
    names = [name for name, plane in channels.items() if name != "A" or (plane != plane.flat[0]).any()] or ["A"]
    if all(np.array_equal(channels[name], channels[names[0]], equal_nan=True) for name in names[1:]):
        return names[0]
    named_depth = [name for name in names if re.search(r"(?i)^z$|(^|\.)depth(\.[zv])?$", name)]
    if len(named_depth) == 1:
        warn(f"only the channel {named_depth[0]} is kept, not {', '.join(n for n in names if n not in named_depth)}")
        return named_depth[0]
    raise ArgumentError(f"its channels differ: {', '.join(names)}. If one is the depth, choose it with `channel`. "
                        "Leave colour pictures out with a pattern such as '*depth.png'; for depth that is packed into "
                        "several channels, use FFmpeg's depthconvert filter")


def planes_of(shape: tuple[int, ...], pieces: Iterable[Array], choice: Choice) -> Iterator[Array]:
    """A last axis of up to four is one of channels."""
    for piece in pieces:
        if has_channels(shape):
            channels = {str(number): piece[..., number] for number in range(shape[-1])}
            if shape[-1] in (2, 4) and choice.channel is None:
                channels["A"] = channels.pop(str(shape[-1] - 1))
            piece = channels[depth_channel(channels, choice.channel)]
        yield piece


def has_channels(shape: tuple[int, ...]) -> bool:
    return len(shape) > 2 and shape[-1] <= 4


def piece_shape(shape: tuple[int, ...]) -> tuple[int, ...]:
    if len(shape) < 2 or 0 in shape:
        raise ArgumentError(f"an array of shape {shape} holds no depth map")
    return shape[-3:] if has_channels(shape) else shape[-2:]


def stack(shape: tuple[int, ...], dtype: np.dtype[Any], pieces: Iterable[Array], choice: Choice) -> Content:
    kept = shape[:-1] if has_channels(shape) and shape[-1] > 1 else shape
    return Content(kept, dtype, planes_of(shape, pieces, choice))


# PNG


def read_png(path: Path, choice: Choice) -> Content:
    """Pillow would cut 16-bit RGB to 8 bits, and that is how many renderers save depth."""
    decoder = VideoDecoder(Stream("video", "png"), "not a sound PNG", strict=True)
    channels = decoder.decode(Packet(path.read_bytes())).channels()
    return one_plane(channels[depth_channel(channels, choice.channel)])


def write_png(file: IO[bytes], content: Content) -> None:
    if content.dtype.kind == "f":
        raise ArgumentError("PNG cannot hold floats; choose another `format`")
    (plane,) = content.planes
    PIL.Image.fromarray(plane.astype("u1" if plane.dtype == np.uint8 else "<u2")).save(file, "PNG")


# TIFF


def read_tiff(path: Path, choice: Choice) -> Content:
    with tifffile.TiffFile(path) as tiff:
        pages = [number for number, page in enumerate(tiff.pages) if not page.is_reduced]
        first, series = tiff.pages[pages[0]], tiff.series[0]
    # tifffile itself stores a stack of three or four frames as the separate channels of one page.
    stacked = first.axes == "SYX" and first.photometric == tifffile.PHOTOMETRIC.RGB and series.kind == "shaped"
    channels_first = first.axes == "SYX" and not stacked
    page_shape = (*first.shape[1:], first.shape[0]) if channels_first else first.shape
    if first.photometric == tifffile.PHOTOMETRIC.PALETTE:
        page_shape = (*page_shape, 3)
    shape = page_shape if len(pages) == 1 else (len(pages), *page_shape)

    def pieces() -> Iterator[Array]:
        with tifffile.TiffFile(path) as tiff:
            for number in pages:
                page = tiff.pages[number]
                if (page.shape, page.dtype, page.photometric) != (first.shape, first.dtype, first.photometric):
                    raise ArgumentError(f"page {number} differs from the first in size or type")
                values = read_tiff_page(path, page, number)
                if page.photometric == tifffile.PHOTOMETRIC.PALETTE:
                    values = (page.colormap.T >> 8).astype(np.uint8)[values]
                yield from (np.moveaxis(values, 0, -1) if channels_first else values).reshape(-1, *piece_shape(shape))

    return stack(shape, np.dtype(first.dtype), pieces(), choice)


def read_tiff_page(path: Path, page: Any, number: int) -> Array:
    """tifffile has every sample type, but not LZW, which OpenCV writes. Pillow has that."""
    if page.compression in tifffile.TIFF.DECOMPRESSORS and page.predictor in tifffile.TIFF.UNPREDICTORS:
        return np.asarray(page.asarray())
    with PIL.Image.open(path) as image:
        image.seek(number)
        values = np.asarray(image)
    if values.shape != page.shape or not np.can_cast(page.dtype, values.dtype):
        raise UnsupportedError(f"{page.compression.name} at this sample type needs the package imagecodecs")
    return values.astype(page.dtype)


def write_tiff(file: IO[bytes], content: Content) -> None:
    large = math.prod(content.shape) * content.dtype.itemsize > 2 ** 31
    with tifffile.TiffWriter(file, bigtiff=large) as tiff:
        for plane in content.planes:
            tiff.write(plane, photometric="minisblack", contiguous=True)


# PFM. Libraries that read it multiply or divide by its scale field, each in its own way, so NumPy reads the samples.


def read_pfm(path: Path, choice: Choice) -> Content:
    data = path.read_bytes()
    start = re.match(rb"P([Ff])\s+(\d+)\s+(\d+)\s+(-?)[\d.eE+-]+[ \t]*\r?\s", data)
    if not start:
        raise DamagedError("it does not begin as PFM does")
    shape = (int(start[3]), int(start[2]), *((3,) if start[1] == b"F" else ()))
    values = np.frombuffer(data, "<f4" if start[4] else ">f4", math.prod(shape), start.end()).reshape(shape)
    return stack(shape, np.dtype("f4"), [values[::-1]], choice)


def write_pfm(file: IO[bytes], content: Content) -> None:
    (plane,) = content.planes
    file.write(b"Pf\n%d %d\n-1\n" % plane.shape[::-1] + plane[::-1].astype("<f4").tobytes())


# EXR


def open_image_io() -> Any:
    try:
        import OpenImageIO
    except ImportError:
        raise UnsupportedError("EXR needs OpenImageIO: pip install OpenImageIO, or python3-openimageio") from None
    return OpenImageIO


def read_exr(path: Path, choice: Choice) -> Content:
    library = open_image_io()
    file = library.ImageInput.open(str(path))
    if not file:
        raise DamagedError(library.geterror())
    channels = {}
    for part in itertools.takewhile(lambda part: file.seek_subimage(part, 0), itertools.count()):
        layout = file.spec()
        for number, name in enumerate(layout.channelnames):
            values = file.read_image(part, 0, number, number + 1, layout.channelformat(number))
            if values is None:
                raise DamagedError(file.geterror())
            channels[name if name not in channels else f"{part}.{name}"] = values[..., 0]
    name = depth_channel(channels, choice.channel)
    return one_plane(channels[name], "Y" if name == "R" else name)


def write_exr(file: IO[bytes], content: Content) -> None:
    library, (plane,) = open_image_io(), content.planes
    plane = plane.astype("u4") if plane.dtype == np.uint32 else plane.astype("f2" if plane.dtype == "f2" else "f4")
    layout = library.ImageSpec(plane.shape[1], plane.shape[0], 1, {"u": "uint32"}.get(plane.dtype.kind) or
                               ("half" if plane.itemsize == 2 else "float"))
    layout.channelnames = (content.part or "Y",)
    output = library.ImageOutput.create("exr")
    if not (output.open(str(file.name), layout) and output.write_image(plane[..., None]) and output.close()):
        raise OSError(output.geterror())


# NumPy

NPY: Any = np.lib.format


def read_array(opener: Callable[[], IO[bytes]], choice: Choice) -> Content:
    """numpy.load would read a whole stack at once, or map it; either way memory would grow with its length."""
    def start(file: IO[bytes]) -> Any:
        return (NPY.read_array_header_1_0 if NPY.read_magic(file) == (1, 0) else NPY.read_array_header_2_0)(file)

    with opener() as file:
        shape, fortran_order, dtype = start(file)
    if dtype.kind not in "uif":
        raise ArgumentError(f"depth must be integers or floats, not {dtype}")
    piece = piece_shape(shape)
    size = math.prod(piece)
    if max(piece) > lib.SEGDEPTH_MAX_SIDE:
        raise UnsupportedError(f"its frames have shape {piece}, and a side may be {lib.SEGDEPTH_MAX_SIDE} at most")

    def pieces() -> Iterator[Array]:
        with opener() as file:
            if fortran_order:  # each frame is spread over the whole file
                yield from NPY.read_array(file).reshape(-1, *piece)
                return
            start(file)
            for _ in range(math.prod(shape) // size):
                yield np.frombuffer(file.read(size * dtype.itemsize), dtype, size).reshape(piece)

    return stack(shape, dtype, pieces(), choice)


def read_npy(path: Path, choice: Choice) -> Content:
    return read_array(lambda: path.open("rb"), choice)


def write_npy(file: IO[bytes], content: Content) -> None:
    layout = {"descr": content.dtype.str, "fortran_order": False, "shape": content.shape}
    NPY.write_array_header_1_0(file, layout)
    for plane in content.planes:
        file.write(plane.tobytes())


def read_npz(path: Path, choice: Choice) -> Content:
    with zipfile.ZipFile(path) as archive:
        names = [name.removesuffix(".npy") for name in archive.namelist()]
    name = names[0] if len(names) == 1 and choice.array is None else choice.array
    if name is None or name not in names:
        raise ArgumentError(f"it holds the arrays {', '.join(names)}; choose one with `array`")
    content = read_array(lambda: zipfile.ZipFile(path).open(f"{name}.npy"), choice)
    content.part = name
    return content


def write_npz(file: IO[bytes], content: Content) -> None:
    name = re.sub(r"[/\\]", "_", content.part or "depth")
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
            write_npy(member, content)


@dataclass(frozen=True)
class Format:
    read: Callable[[Path, Choice], Content]
    write: Callable[[IO[bytes], Content], None]
    stacks: bool = False  # one file may hold many frames


FORMATS = {
    ".png": Format(read_png, write_png),
    ".tif": Format(read_tiff, write_tiff, stacks=True),
    ".tiff": Format(read_tiff, write_tiff, stacks=True),
    ".pfm": Format(read_pfm, write_pfm),
    ".exr": Format(read_exr, write_exr),
    ".npy": Format(read_npy, write_npy, stacks=True),
    ".npz": Format(read_npz, write_npz, stacks=True),
}

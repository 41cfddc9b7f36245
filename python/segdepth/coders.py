# SPDX-License-Identifier: LGPL-2.1-or-later
"""The library's encoder, decoder and finisher, on arrays and bytes. One thread at a time uses each."""
from typing import Any, Mapping, NamedTuple, Optional, Sequence

import numpy as np
import numpy.typing as npt

from ._native import ffi, lib
from .camera import pose_to_c
from .errors import ArgumentError, DamagedError, warn
from .header import Header
from .library import Array, CData, check, copy_of, image_of, lend, message_of, owned
from .options import allows_loss, apply_options
from .samples import convert

MICROSECONDS = 1_000_000


@ffi.def_extern()  # type: ignore[misc]
def collect_warning(opaque: CData, message: CData) -> None:
    """A warning may be set to raise, which it must not do inside the library's call."""
    ffi.from_handle(opaque).append(message_of(message))


class Encoder:
    """Gives one packet for each frame, at once. `source` is the header of the stream that the frames come from."""

    def __init__(self, shape: tuple[int, ...], dtype: np.dtype[Any], options: Mapping[str, Any],
                 source: bytes = b"") -> None:
        self._shape, self._dtype, self._may_round = shape, dtype, allows_loss(options)
        self._warnings: list[str] = []
        self._warnings_handle = ffi.new_handle(self._warnings)

        settings = ffi.new("SegdepthEncoderSettings*")
        lib.segdepth_encoder_defaults(settings)
        settings.height, settings.width = (min(side, 2 ** 31 - 1) for side in shape)
        settings.bit_depth = 8 * dtype.itemsize
        settings.is_float = dtype.kind == "f"
        settings.source_header = lend(source)
        settings.warner = (lib.collect_warning, self._warnings_handle)
        kept = apply_options(settings, options)
        self._bit_depth: int = settings.bit_depth
        if self._bit_depth != 8 * dtype.itemsize and not (dtype == np.uint16 and 9 <= self._bit_depth <= 16):
            raise ArgumentError(f"`bit_depth` cannot be {self._bit_depth} for samples of {dtype.name}")

        encoder = ffi.new("SegdepthEncoder**")
        check(lib.segdepth_encoder_open(encoder, settings))
        del kept
        self._encoder = owned(encoder[0], lib.segdepth_encoder_close)
        self.header = copy_of(lib.segdepth_encoder_header(self._encoder))
        self.pass_on_warnings()

    def encode(self, plane: Array, time: int, pose: Optional[npt.ArrayLike] = None,
               header: bytes = b"") -> tuple[bytes, bool]:
        """The packet, and whether it is a key packet. The time is in microseconds; `header` is the frame's own."""
        if plane.shape != self._shape:
            raise ArgumentError(f"a frame of shape {plane.shape} cannot follow frames of shape {self._shape}")
        samples = convert(plane, self._dtype, self._may_round)
        frame, packet = ffi.new("SegdepthFrame*"), ffi.new("SegdepthPacket*")
        image = image_of(samples, self._bit_depth)
        try:
            poses = ffi.NULL if pose is None else pose_to_c(pose)
        except ValueError as error:
            raise ArgumentError(str(error)) from None
        frame.depth, frame.time, frame.poses, frame.header = image[0], time, poses, lend(header)
        check(lib.segdepth_encode(self._encoder, frame, packet))
        assert packet.bytes.size, "only guided coding holds frames back"
        return copy_of(packet.bytes), bool(packet.key)

    def pass_on_warnings(self) -> None:
        """Call it once the packet is safe, since a warning may raise."""
        while self._warnings:
            warn(self._warnings.pop(0))


class Picture(NamedTuple):
    header: bytes
    layer: bytes  # unless it is empty, the picture needs finishing
    number: int  # in the encode that made it; -1 in format 1
    flaw: str  # what is wrong with it or before it, although it decodes


class Decoder:
    def __init__(self, header: Header, threads: int) -> None:
        self._header = header
        decoder = ffi.new("SegdepthDecoder**")
        check(lib.segdepth_decoder_open(decoder, lend(header.data), threads))
        self._decoder = owned(decoder[0], lib.segdepth_decoder_close)

    def decode(self, packet: bytes) -> Picture:
        picture = ffi.new("SegdepthPicture*")
        if check(lib.segdepth_decode(self._decoder, lend(packet), picture)) == lib.SEGDEPTH_SKIPPED:
            raise DamagedError("the key frame that it is predicted from is missing")
        flaw = f"{picture.lost} frame(s) are missing before it" if picture.lost else ""
        if any(ffi.string(picture.figures[i].name) == b"miscoded" and picture.figures[i].value
               for i in range(picture.figure_count)):
            flaw = "part of its depth is wrong, through a fault in the encoder of release 1.0.0; pack the source again"
        return Picture(copy_of(picture.header), copy_of(picture.layer), picture.number, flaw)

    def draw(self) -> Array:
        """The base picture last decoded, with its views stacked."""
        header = self._header
        plane = np.empty((header.views * header.height, header.width), header.dtype)
        check(lib.segdepth_decoder_draw(self._decoder, lib.SEGDEPTH_DRAW_DEPTH, image_of(plane, header.bit_depth)))
        return plane

    def flush(self) -> None:
        lib.segdepth_decoder_flush(self._decoder)


class Finisher:
    def __init__(self, header: Header, threads: int) -> None:
        self._header = header
        finisher = ffi.new("SegdepthFinisher**")
        check(lib.segdepth_finisher_open(finisher, threads))
        self._finisher = owned(finisher[0], lib.segdepth_finisher_close)

    def colour_offsets(self, layer: bytes) -> list[int]:
        """For each view, how many microseconds later than the depth its colour picture is."""
        offsets = ffi.new("int64_t[]", lib.SEGDEPTH_MAX_VIEWS)
        check(lib.segdepth_layer_offsets(lend(layer), offsets))
        return list(offsets)[:self._header.views]

    @staticmethod
    def only_refines(layer: bytes) -> bool:
        """Whether the base picture is complete, so that little is lost without the colour."""
        answer = ffi.new("int*")
        check(lib.segdepth_layer_only_refines(lend(layer), answer))
        return bool(answer[0])

    def finish(self, base: Array, layer: bytes, colour: Sequence[CData]) -> Array:
        """`colour` has a SegdepthImage for each view."""
        header = self._header
        base_image, images = image_of(base, header.bit_depth), ffi.new("SegdepthImage[]", [i[0] for i in colour])
        picture = ffi.new("SegdepthUnfinished*",
                          {"base": base_image[0], "views": header.views, "layer": lend(layer), "colour": images})
        check(lib.segdepth_finish(self._finisher, picture))
        views = np.empty((header.views, header.height, header.width), header.dtype)
        for view, plane in enumerate(views):
            check(lib.segdepth_finisher_draw(self._finisher, view, lib.SEGDEPTH_DRAW_DEPTH,
                                             image_of(plane, header.bit_depth)))
        return views

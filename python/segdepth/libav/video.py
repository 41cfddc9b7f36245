# SPDX-License-Identifier: LGPL-2.1-or-later
"""Decodes the video of other codecs: the colour that guides depth, PNG files, and a sensor's raw recordings."""
import errno
from typing import Optional

import numpy as np

from .._native import ffi, lib
from ..errors import DamagedError, UnsupportedError
from ..library import Array, CData
from .common import Packet, Stream, call, checked, failure, fill_parameters, freed_by, new_packet

MAX_PIXELS = 1 << 27


class VideoFrame:
    def __init__(self, frame: CData) -> None:
        self._frame = frame
        self._format = lib.av_pix_fmt_desc_get(frame.format)
        self.pts: int = frame.pts
        first = self._format.comp[0]
        if self._format.flags & (lib.AV_PIX_FMT_FLAG_BITSTREAM | lib.AV_PIX_FMT_FLAG_FLOAT) or first.depth < 8:
            raise UnsupportedError(f"pictures of the format {ffi.string(self._format.name).decode()} cannot be used")

    def _has(self, flag: int) -> bool:
        return bool(self._format.flags & flag)

    def image(self) -> CData:
        """A SegdepthImage that is valid as long as this object is."""
        frame, layout = self._frame, self._format
        image = ffi.new("SegdepthImage*", {
            "width": frame.width, "height": frame.height, "bit_depth": layout.comp[0].depth,
            "shift": layout.comp[0].shift, "big_endian": self._has(lib.AV_PIX_FMT_FLAG_BE),
            "chroma_shift_x": layout.log2_chroma_w, "chroma_shift_y": layout.log2_chroma_h})
        if self._has(lib.AV_PIX_FMT_FLAG_PAL):
            image.model, image.palette = lib.SEGDEPTH_MODEL_PALETTE, ffi.cast("uint32_t*", frame.data[1])
        elif layout.nb_components >= 3:
            image.model = lib.SEGDEPTH_MODEL_RGB if self._has(lib.AV_PIX_FMT_FLAG_RGB) else lib.SEGDEPTH_MODEL_YUV
        for index, part in enumerate(layout.comp[0:3 if layout.nb_components >= 3 else 1]):
            image.components[index] = (frame.data[part.plane] + part.offset, frame.linesize[part.plane], part.step)
        return image

    def channels(self) -> dict[str, Array]:
        """Copies of the channels of a grey, RGB or palette picture, by the letters Y, R, G, B and A."""
        frame, layout = self._frame, self._format
        assert not layout.log2_chroma_w and not layout.log2_chroma_h
        planes = []
        for part in layout.comp[0:layout.nb_components]:
            dtype = np.dtype("u1" if part.depth == 8 else ">u2" if self._has(lib.AV_PIX_FMT_FLAG_BE) else "<u2")
            stride = frame.linesize[part.plane]
            memory = ffi.buffer(frame.data[part.plane], stride * frame.height)
            plane: Array = np.ndarray((frame.height, frame.width), dtype, memory, part.offset, (stride, part.step))
            planes.append(plane.astype(dtype.newbyteorder("=")))
        if self._has(lib.AV_PIX_FMT_FLAG_PAL):
            colours = np.frombuffer(ffi.buffer(frame.data[1], 4 * 256), np.uint32)[planes[0]]
            planes = [(colours >> shift).astype(np.uint8) for shift in (16, 8, 0, 24)]
        return dict(zip("RGBA" if len(planes) >= 3 else "YA", planes))


class VideoDecoder:
    """`name` is for messages. A strict decoder refuses damage that it could conceal."""

    def __init__(self, stream: Stream, name: str, strict: bool = False) -> None:
        self._name = name
        parameters = freed_by(lib.avcodec_parameters_free, lib.avcodec_parameters_alloc())
        fill_parameters(parameters, stream)
        codec = lib.avcodec_find_decoder(parameters.codec_id)
        if not codec:
            raise UnsupportedError(f"{name}: this build's libavcodec has no decoder for {stream.codec}")
        self._context = freed_by(lib.avcodec_free_context, lib.avcodec_alloc_context3(codec))
        checked(name, lib.avcodec_parameters_to_context, self._context, parameters)
        self._context.flags |= lib.AV_CODEC_FLAG_UNALIGNED  # crop exactly, as the ffmpeg program does
        self._context.max_pixels = MAX_PIXELS
        if strict:
            self._context.err_recognition = lib.AV_EF_CRCCHECK | lib.AV_EF_EXPLODE
        checked(name, lib.avcodec_open2, self._context, codec, ffi.NULL)

    def send(self, packet: Optional[Packet]) -> None:
        """None marks the end."""
        checked(self._name, lib.avcodec_send_packet, self._context, new_packet(packet) if packet else ffi.NULL)

    def receive(self) -> Optional[VideoFrame]:
        """None if it needs another packet, or has ended."""
        frame = freed_by(lib.av_frame_free, lib.av_frame_alloc())
        result, logged = call(lib.avcodec_receive_frame, self._context, frame)
        if result in (-errno.EAGAIN, lib.AVERROR_EOF):
            return None
        if result < 0:
            raise failure(result, logged, self._name)
        return VideoFrame(frame)

    def flush(self) -> None:
        lib.avcodec_flush_buffers(self._context)

    def decode(self, packet: Packet) -> VideoFrame:
        """For codecs in which each packet is a whole picture."""
        if packet.data:
            self.send(packet)
            if frame := self.receive():
                return frame
        raise DamagedError(f"{self._name}: it holds no picture")

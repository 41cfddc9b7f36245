# SPDX-License-Identifier: LGPL-2.1-or-later
"""What a stream's header says of its pictures."""
from functools import cached_property
from typing import Any, Optional

import numpy as np

from ._native import ffi, lib
from .camera import Camera, Matrix, camera_from_c, pose_from_c
from .library import check, lend


class Header:
    """Describes a stream, or one decoded picture. What is not known is None."""

    def __init__(self, data: bytes) -> None:
        info = ffi.new("SegdepthInfo*")
        check(lib.segdepth_read_header(lend(data), info))
        self.data = data
        self.version: int = info.version  # of the format
        self.width: int = info.width
        self.height: int = info.height  # of one view
        self.views: int = info.views
        self.bit_depth: int = info.float_bits or info.bit_depth
        self.dtype: np.dtype[Any] = np.dtype(f"{'f' if info.float_bits else 'u'}{(self.bit_depth + 7) // 8}")
        self.kind: Optional[str] = (None, "distance", "inverse", "disparity")[info.meaning.kind]
        self.unit: Optional[float] = info.meaning.unit or None
        self.znear: Optional[float] = info.meaning.znear or None
        self.zfar: Optional[float] = info.meaning.zfar or None
        self.invalid = tuple((float if info.float_bits else int)(value)
                             for value in self._text(lib.SEGDEPTH_TEXT_INVALID).split(",") if value)
        # What the encoder guaranteed. Format 1 does not say.
        self.lossless: Optional[bool] = bool(info.lossless) if info.version > 1 else None
        self.max_error: Optional[int] = info.max_error if info.max_error >= 0 else None
        self.tolerance: Optional[str] = self._text(lib.SEGDEPTH_TEXT_TOLERANCE) or None
        self.step: Optional[float] = info.step or None
        self._camera_count: int = info.cameras

    @property
    def shape(self) -> tuple[int, ...]:
        """Of one frame. Only a stream of several views has an axis for them."""
        return (self.height, self.width) if self.views == 1 else (self.views, self.height, self.width)

    @cached_property
    def cameras(self) -> tuple[Camera, ...]:
        """One for each view, or none."""
        cameras = ffi.new("SegdepthCamera[]", self._camera_count)
        for view in range(self._camera_count):
            check(lib.segdepth_read_camera(lend(self.data), view, cameras + view))
        return tuple(map(camera_from_c, cameras))

    def pose(self, view: int = 0) -> Optional[Matrix]:
        """A decoded picture's own pose, from camera to world."""
        pose = ffi.new("SegdepthPose*")
        return None if check(lib.segdepth_read_pose(lend(self.data), view, pose)) else pose_from_c(pose)

    def _text(self, which: int) -> str:
        text = ffi.new("char[]", lib.SEGDEPTH_MAX_TEXT)
        check(lib.segdepth_header_text(lend(self.data), which, text, len(text)))
        return str(ffi.string(text).decode())

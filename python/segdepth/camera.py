# SPDX-License-Identifier: LGPL-2.1-or-later
"""Cameras and poses, in OpenCV's conventions: x right, y down, z forward, and pixel centres at whole coordinates."""
import os
from dataclasses import dataclass
from typing import Any

import numpy as np
import numpy.typing as npt

from ._native import ffi

Matrix = npt.NDArray[np.float64]

# In the order of SegdepthLens, with the number of each one's coefficients.
LENSES = {"pinhole": 0, "brown_conrady": 8, "fisheye": 4, "equirectangular": 0}
IDENTITY = ((1.0, 0.0, 0.0, 0.0), (0.0, 1.0, 0.0, 0.0), (0.0, 0.0, 1.0, 0.0), (0.0, 0.0, 0.0, 1.0))


@dataclass(frozen=True)
class Camera:
    """Lengths are in the pixels of the depth. `distortion` is in OpenCV's order for the lens."""

    fx: float
    fy: float
    cx: float
    cy: float
    skew: float = 0.0
    lens: str = "pinhole"
    distortion: tuple[float, ...] = ()
    pose: tuple[tuple[float, ...], ...] = IDENTITY  # 4x4, from camera to world
    name: str = ""

    @property
    def matrix(self) -> Matrix:
        return np.array([[self.fx, self.skew, self.cx], [0, self.fy, self.cy], [0, 0, 1]], np.float64)


def pose_to_c(pose: npt.ArrayLike) -> Any:
    matrix = np.asarray(pose, np.float64)
    if matrix.shape not in ((3, 4), (4, 4)) or not np.allclose(matrix[3:], IDENTITY[3]) or not matrix[:3, :3].any():
        raise ValueError("a pose is a 4x4 matrix from camera to world, whose last row is 0 0 0 1")
    return ffi.new("SegdepthPose*", (matrix[:3, :3].ravel().tolist(), matrix[:3, 3].tolist()))


def pose_from_c(pose: Any) -> Matrix:
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = np.reshape(list(pose.rotation), (3, 3)), list(pose.position)
    return matrix


def camera_to_c(camera: Camera) -> Any:
    if not isinstance(camera, Camera):
        raise TypeError("it must be a segdepth.Camera; `cameras` takes a file")
    if camera.lens not in LENSES or len(camera.distortion) > LENSES[camera.lens]:
        raise ValueError(f"the lenses and their most coefficients are {LENSES}")
    name, pose = os.fsencode(camera.name), pose_to_c(camera.pose)
    if len(name) > 255:
        raise ValueError("its name is longer than 255 bytes")
    return ffi.new("SegdepthCamera*", {
        "fx": camera.fx, "fy": camera.fy, "cx": camera.cx, "cy": camera.cy, "skew": camera.skew, "name": name,
        "lens": list(LENSES).index(camera.lens), "distortion": list(camera.distortion), "pose": pose[0]})


def camera_from_c(camera: Any) -> Camera:
    lens = list(LENSES)[camera.lens]
    distortion = tuple(camera.distortion)[:LENSES[lens]]
    pose = tuple(tuple(row) for row in pose_from_c(camera.pose).tolist())
    return Camera(camera.fx, camera.fy, camera.cx, camera.cy, camera.skew, lens, distortion, pose,
                  os.fsdecode(ffi.string(camera.name)))

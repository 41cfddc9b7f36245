# SPDX-License-Identifier: LGPL-2.1-or-later
"""Describes a file, or writes its camera for ROS or Open3D."""
import argparse
import dataclasses
import json
import math
from pathlib import Path
from typing import Any, Iterable

import numpy as np

from ..camera import Camera
from ..errors import ArgumentError, UnsupportedError, warn
from ..header import Header
from ..reader import Reader
from .work import whole_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--stream", type=int, default=0, metavar="N", help="which depth stream of the file")
    parser.add_argument("--ros", type=Path, metavar="OUT", help="write the camera as ROS's camera_info YAML")
    parser.add_argument("--open3d", type=Path, metavar="OUT", help="write the camera as Open3D's intrinsics JSON")
    parser.add_argument("--view", type=int, default=0, metavar="N", help="whose camera to write")
    parser.add_argument("--overwrite", action="store_true", help="replace OUT if it exists")


def run(arguments: argparse.Namespace) -> None:
    with Reader(arguments.file, stream=arguments.stream, base=True) as reader:
        for path, text_of in ((arguments.ros, ros_file), (arguments.open3d, open3d_file)):
            if path:
                text = text_of(camera_of(reader, arguments.view), reader.header)
                with whole_file(path, arguments.overwrite) as unfinished:
                    unfinished.write_text(text, encoding="utf-8")
        facts = facts_of(reader)
    print(json.dumps(facts, indent=2) if arguments.json else for_people(facts))


def facts_of(reader: Reader) -> dict[str, Any]:
    header, times, index = reader.header, reader.times.tolist(), reader.index
    return {
        "frames": len(reader), "width": header.width, "height": header.height, "views": header.views,
        "dtype": header.dtype.name, "bit_depth": header.bit_depth,
        "first_time": times[0] if times else None, "last_time": times[-1] if times else None,
        "key_frames": len(reader.track.keys), "named_frames": sum(name is not None for name in reader.names),
        "lossless": header.lossless, "max_error": header.max_error, "tolerance": header.tolerance,
        "depth_step": header.step, "invalid": list(header.invalid), "kind": header.kind, "unit": header.unit,
        "znear": header.znear, "zfar": "inf" if header.zfar == math.inf else header.zfar,  # JSON has no infinity
        "cameras": [dataclasses.asdict(camera) for camera in header.cameras],
        "format_version": header.version, "container": index.format, "depth_bytes": reader.track.size,
        "colour": [f"{track.stream.codec} {track.stream.width}x{track.stream.height}" for track in index.colour],
        "attachments": [stream.tags["filename"] for stream in index.streams if "filename" in stream.tags],
    }


def for_people(facts: dict[str, Any]) -> str:
    cameras = [" ".join([camera["lens"], *(f"{name}={camera[name]:.6g}" for name in ("fx", "fy", "cx", "cy"))])
               for camera in facts["cameras"]]
    lines = []
    for name, value in {**facts, "cameras": cameras}.items():
        if value is not None and value != []:
            text = ", ".join(map(str, value)) if isinstance(value, list) else str(value)
            text = {"True": "yes", "False": "no"}[text] if isinstance(value, bool) else text
            lines.append(f"{name.replace('_', ' '):16}{text if text.isprintable() else ascii(text)}")
    return "\n".join(lines)


def camera_of(reader: Reader, view: int) -> Camera:
    if not reader.cameras:
        raise ArgumentError(f"{reader.path} holds no camera; pack takes one with `cameras`")
    if not 0 <= view < len(reader.cameras):
        raise ArgumentError(f"`view` must be 0 to {len(reader.cameras) - 1}")
    if reader.cameras[view].lens == "equirectangular":
        raise UnsupportedError("neither ROS nor Open3D has equirectangular cameras")
    return reader.cameras[view]


def ros_file(camera: Camera, header: Header) -> str:
    def matrix(name: str, rows: int, values: Iterable[Any]) -> str:
        # Some YAML readers take 1e-05 for text.
        numbers = [np.format_float_positional(float(value), trim="0") for value in values]
        return f"{name}:\n  rows: {rows}\n  cols: {len(numbers) // rows}\n  data: [{', '.join(numbers)}]\n"

    model, distortion = "plumb_bob", (*camera.distortion, 0, 0, 0, 0, 0)[:5]
    if camera.lens == "fisheye" or any(camera.distortion[5:]):
        model, distortion = "equidistant" if camera.lens == "fisheye" else "rational_polynomial", camera.distortion
    return (f"image_width: {header.width}\nimage_height: {header.height}\n"
            f"camera_name: {json.dumps(camera.name or 'depth')}\n{matrix('camera_matrix', 3, camera.matrix.flat)}"
            f"distortion_model: {model}\n{matrix('distortion_coefficients', 1, distortion)}"
            f"{matrix('rectification_matrix', 3, np.eye(3).flat)}"
            f"{matrix('projection_matrix', 3, (camera.matrix @ np.eye(3, 4)).flat)}")


def open3d_file(camera: Camera, header: Header) -> str:
    if camera.lens == "fisheye" or any(camera.distortion):
        warn("Open3D's cameras have no lens distortion, so it is left out; `ros` keeps it")
    by_columns = camera.matrix.T.ravel().tolist()
    return json.dumps({"width": header.width, "height": header.height, "intrinsic_matrix": by_columns}, indent=2) + "\n"

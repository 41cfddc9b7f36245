# SPDX-License-Identifier: LGPL-2.1-or-later
"""Writes a frame as a point cloud, in metres."""
import argparse
from pathlib import Path

import numpy as np

from ..errors import ArgumentError
from .find_source import add_reading, open_file
from .work import whole_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("output", type=Path, metavar="OUT", help="a binary PLY file")
    parser.add_argument("--frame", type=int, default=0, metavar="N", help="counted from 0")
    parser.add_argument("--camera-axes", action="store_true", help="leave out the frame's pose")
    parser.add_argument("--overwrite", action="store_true", help="replace OUT if it exists")
    add_reading(parser)


def run(arguments: argparse.Namespace) -> None:
    with open_file(arguments) as reader:
        if not -len(reader) <= arguments.frame < len(reader):
            raise ArgumentError(f"there is no `frame` {arguments.frame} among {len(reader)}")
        if not reader.cameras:
            raise ArgumentError(f"{arguments.file} holds no camera. Pack it, or its source, with `cameras`")
        points = reader.points(arguments.frame, world=not arguments.camera_axes).reshape(-1, 3)
    points = points[np.isfinite(points).all(axis=1)]
    header = (f"ply\nformat binary_little_endian 1.0\nelement vertex {len(points)}\n"
              "property float x\nproperty float y\nproperty float z\nend_header\n")
    with whole_file(arguments.output, arguments.overwrite) as unfinished:
        unfinished.write_bytes(header.encode() + points.astype("<f4").tobytes())
    print(f"{arguments.output}: {len(points)} points")

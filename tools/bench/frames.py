# SPDX-License-Identifier: LGPL-2.1-or-later
"""Uncompressed video files as arrays, and the errors between them."""
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .programs import ffmpeg, ffprobe

Frames = NDArray[Any]
RAW = "-fps_mode passthrough -c:v rawvideo"


def read_frames(path: Path) -> Frames:
    """[frame, row, column] of grey samples as they are stored, or of the luma of any other format."""
    stream = ffprobe("-select_streams v:0 -show_streams", path)["streams"][0]
    pix_fmt = stream["pix_fmt"].replace("be", "le")
    conversion = "-vf extractplanes=y" if pix_fmt.startswith("yuv") else ""
    if not pix_fmt.startswith("gray"):
        pix_fmt = "gray"
    data = ffmpeg("-i", path, "-map 0:v:0", conversion, RAW, f"-pix_fmt {pix_fmt} -f rawvideo pipe:").output
    return np.frombuffer(data, "u1" if pix_fmt == "gray" else "<u2").reshape(-1, stream["height"], stream["width"])


def write_frames(path: Path, frames: Frames, pix_fmt: str) -> Path:
    """Store grey frames as a NUT file at 30 frames a second."""
    bare = path.with_suffix(".raw")
    frames.astype("u1" if pix_fmt == "gray" else "<u2").tofile(bare)
    ffmpeg(f"-f rawvideo -pixel_format {pix_fmt} -video_size {frames.shape[2]}x{frames.shape[1]} -framerate 30 -i",
           bare, RAW, path)
    bare.unlink()
    return path


def rms_error(a: Frames, b: Frames) -> float:
    return float(np.sqrt(np.mean(np.square(a.astype(np.float32) - b), dtype=np.float64)))


def psnr(a: Frames, b: Frames) -> float:
    """Of 8-bit samples, from the mean squared error of all frames; at most 100 dB."""
    return min(100.0, 20 * float(np.log10(255 / max(rms_error(a, b), 1e-9))))

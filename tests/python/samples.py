# SPDX-License-Identifier: LGPL-2.1-or-later
"""Small inputs for the tests, written with other libraries than the package's own writers."""
import json
import sys
from pathlib import Path

import numpy as np
import PIL.Image
from harness import colour_of, ffmpeg, synthetic_depth, write_frames

import segdepth

# Where pip put the command: in a virtual environment, or beside the package.
SCRIPTS = Path(sys.prefix if sys.prefix != sys.base_prefix else Path(segdepth.__file__).parents[1], "bin")
OPEN3D_CAMERA = {"width": 64, "height": 48, "intrinsic_matrix": [50, 0, 0, 0, 40, 0, 31.5, 23.5, 1]}
TUM_TIMES = ["1305031102.160407", "1305031102.194330", "1305031102.194911", "1305031104.262886"]


def sensor(count=5):
    """Millimetres with noise and holes."""
    random = np.random.default_rng(1)
    depth = synthetic_depth(count, bits=16) // 8 + random.integers(0, 9, (count, 48, 64), np.uint16)
    depth[:, 5:9, 7:20] = 0
    return depth


def floats(count=2):
    depth = (sensor(count) / 997).astype(np.float32)
    depth[:, 0, :3] = np.nan, np.inf, -1.5
    return depth


def same(a, b):
    return a.shape == b.shape and np.array_equal(a, b, equal_nan=True)


def write_file(path, frames, **options):
    with segdepth.Writer(path, **options) as writer:
        for frame in frames:
            writer.write(frame)
    return Path(path)


def write_pngs(frames, names, folder="depth"):
    for frame, name in zip(frames, names):
        Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
        PIL.Image.fromarray(frame).save(Path(folder, name))


def read_png(path):
    return np.asarray(PIL.Image.open(path))


def files_in(folder):
    return sorted(path.relative_to(folder).as_posix() for path in Path(folder).rglob("*") if path.is_file())


def write_camera(path="camera.json"):
    Path(path).write_text(json.dumps(OPEN3D_CAMERA))
    return path


def write_tum(folder="tum"):
    """The camera moves along x at one metre a second."""
    depth = sensor(len(TUM_TIMES))
    colour_times = [f"{float(time) - 0.012:.6f}" for time in TUM_TIMES]
    for kind, frames, times in (("depth", depth, TUM_TIMES), ("rgb", colour_of(depth), colour_times)):
        write_pngs(frames, [f"{kind}/{time}.png" for time in times], folder)
        Path(folder, f"{kind}.txt").write_text("# maps\n" + "".join(f"{time} {kind}/{time}.png\n" for time in times))
    Path(folder, "groundtruth.txt").write_text(
        "# timestamp tx ty tz qx qy qz qw\n" +
        "".join(f"{1305031102 + step / 100:.4f} {step / 100} 0 0 0 0 0 1\n" for step in range(300)))
    return depth


def write_kinect(path="kinect.mkv"):
    """Laid out as k4arecorder does it, in the binned narrow mode."""
    depth = synthetic_depth(2, 320, 288, bits=16)
    lens = {"ModelType": "CALIBRATION_LensDistortionModelBrownConrady",
            "ModelParameters": [0.5, 0.52, 0.49, 0.48, 0.5, -0.02, -0.003, 0.9, 0.08, -0.01, 0, 0, -7e-5, 2e-5]}
    cameras = [{"Purpose": "CALIBRATION_CameraPurposeDepth", "Intrinsics": lens}]
    Path("calibration.json").write_text(json.dumps({"CalibrationInformation": {"Cameras": cameras}}))
    ffmpeg("-i", write_frames("c.nut", colour_of(depth)), "-i", write_frames("d.nut", depth, "gray16be"),
           "-map 0 -map 1 -map 1 -c copy -c:v:0 mjpeg -allow_raw_vfw 1 -output_ts_offset 0.5 -attach calibration.json",
           "-metadata:s:t mimetype=application/octet-stream -metadata:s:v:0 title=COLOR -metadata:s:v:1 title=DEPTH",
           "-metadata:s:v:2 title=IR", Path(path))
    return depth

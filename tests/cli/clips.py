# SPDX-License-Identifier: LGPL-2.1-or-later
"""Small clips, and the few steps that most tests of whole streams take."""
import re
from pathlib import Path

import numpy as np
from scipy import ndimage

from harness import ffmpeg, ffprobe, read_frames, write_frames

KEEP_TIMES = "-fps_mode passthrough -enc_time_base filter"
# Unlike auto, which uses the colour only where that pays, a published method always writes a guided layer.
GUIDED_DEPTH = "-c:v:1 segdepth -qp:v:1 34 -method:v:1 quadtree -preset:v:1 fast"


def ragged_scene(count, width=96, height=64, smoothing=2):
    """Depth and RGB whose ragged edges agree, and change with every frame."""
    random = np.random.default_rng(0)
    field = random.normal(size=(count, height, width))
    for axis in (1, 2) * smoothing:
        field = sum(np.roll(field, shift, axis) for shift in range(-2, 3))
    near = field > 0
    depth = np.where(near, 200, 60).astype(np.uint8)
    colour = np.where(near[..., None], (230, 200, 40), (20, 50, 120)).astype(np.uint8)
    return depth, colour


def guidable_still():
    """One picture whose winding edges cost enough that auto takes them from the colour."""
    depth, colour = ragged_scene(1, 192, 128, smoothing=5)
    y, x = np.mgrid[:128, :192]
    return (depth + np.where(depth > 128, 0.2 * x - 0.1 * y, 0.1 * x + 0.3 * y)).astype(np.uint8), colour


def drifting_estimate(count=6):
    """Soft depth and RGB of the same shapes, which move a pixel in every frame."""
    depth, colour = ragged_scene(1, 192, 128, smoothing=4)
    soft = ndimage.gaussian_filter(depth[0].astype(float), 1.2, mode="wrap").round().astype(np.uint8)
    return tuple(np.stack([np.roll(still, n, 1) for n in range(count)]) for still in (soft, colour[0]))


def write_timed(path, frames, seconds, tick=1_000_000, codec="-c:v rawvideo"):
    """Stores frames at the given times, in a time base of 1/tick."""
    ticks = "+".join(f"eq(N,{n})*{round(time * tick)}" for n, time in enumerate(seconds))
    return write_frames(path, frames, options=f"""-vf "settb=1/{tick},setpts='{ticks}'" {KEEP_TIMES} {codec}""")


def encode(frames, path="coded.mkv", options="", **source):
    return write_frames(path, frames, options=f"-c:v segdepth {options}", **source)


def encode_guided(depth, colour, path="both.mkv", options=KEEP_TIMES, guide="segdepthguide"):
    """Colour, copied, and guided depth in one file. Returns the log."""
    return ffmpeg("-copyts -i", Path(colour), "-i", Path(depth), f"-filter_complex [1:v][0:v]{guide}[d]",
                  "-map 0:v -c:v:0 copy -map [d]", GUIDED_DEPTH, options, Path(path)).stderr


def finish(path="both.mkv", before="", graph="[0:v:1][0:v:0]segdepthrecon", **options):
    """Runs segdepthrecon into finished.nut, and returns the process."""
    return ffmpeg(before, "-i", Path(path), "-filter_complex", [graph], KEEP_TIMES, "-c:v rawvideo finished.nut",
                  **options)


def finished_frames(*arguments, **options):
    finish(*arguments, **options)
    return read_frames("finished.nut")


def packets(path, stream="v:0"):
    return ffprobe("-select_streams", stream, "-show_packets", Path(path))["packets"]


def contents(path):
    """Hashes of the stream header and of each packet."""
    return ffprobe("-show_data_hash md5 -show_entries packet=data_hash:stream=extradata_hash", Path(path))


def times(path, stream="v:0"):
    return [float(packet["pts_time"]) for packet in packets(path, stream)]


def key_frames(path, stream="v:0"):
    return [index for index, packet in enumerate(packets(path, stream)) if "K" in packet["flags"]]


def tags(path, stream="v:0", options=""):
    """For each frame, its segdepth tags without their prefix."""
    frames = ffprobe(options, "-select_streams", stream, "-show_frames", Path(path))["frames"]
    return [{re.sub(r"^segdepth\.", "", key): value for key, value in frame["tags"].items()} for frame in frames]


def guided_frames(path="both.mkv", stream="v:1"):
    return [index for index, frame in enumerate(tags(path, stream)) if frame["guided"] == "1"]

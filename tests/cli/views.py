# SPDX-License-Identifier: LGPL-2.1-or-later
"""Small inputs for viewsynth, and short ways to run it."""
from pathlib import Path

import numpy as np

from harness import BUILD, ffmpeg, read_frames, run, write_frames

WIDTH, HEIGHT = 64, 48


def generate_scene(folder, options="--size 160x120 --frames 3"):
    """Two views of a generated room, also as depthN.mkv and colorN.mkv."""
    run(BUILD / "tools/scenegen", options, "--views 2 --baseline 0.2 --photos", Path(folder))
    for view in (0, 1):
        ffmpeg("-framerate 30 -i", folder / f"depth{view}/%03d.png", "-c:v ffv1", folder / f"depth{view}.mkv")
        ffmpeg("-i", folder / f"color{view}.y4m", "-c:v ffv1", folder / f"color{view}.mkv")
    return folder


def texture(count=1):
    return np.random.default_rng(1).integers(1, 256, (1, HEIGHT, WIDTH), np.uint8).repeat(count, 0)


def flat(value, dtype=np.uint8, count=1):
    return np.full((count, HEIGHT, WIDTH), value, dtype)


def rendered(options, *files):
    ffmpeg([word for path in files for word in ("-i", path)], ["-filter_complex", options], "-c:v rawvideo out.nut")
    return read_frames("out.nut")


def write_depth(depth):
    """NUT has no tag for raw floats."""
    if depth.dtype == np.float32:
        return write_frames("depth.pfm", depth, options="-update 1")
    return write_frames("depth.nut", depth)


def render(options, depth, colour):
    return rendered(f"viewsynth={options}", write_depth(depth), write_frames("colour.nut", colour))


def assert_moved_left(out, colour, pixels):
    assert np.array_equal(out[..., 12:-12], np.roll(colour, -pixels, -1)[..., 12:-12])


def log_of(options, depth, colour, name="viewsynth"):
    """Leaves the result in out.nut."""
    return ffmpeg("-i", write_depth(depth), "-i", write_frames("colour.nut", colour),
                  ["-filter_complex", f"{name}={options}"], "-c:v rawvideo out.nut").stderr


def panorama(width=256, x=0.0, eye=0.0):
    """Millimetres and RGB of a patterned room with a ball behind the camera, where the picture wraps.

    The camera stands `x` metres to the right, and each column looks out from `eye` metres to the right of that.
    """
    latitude, longitude = (np.mgrid[:width // 2, :width] + 0.5) * 2 * np.pi / width
    latitude, longitude = latitude - np.pi / 2, longitude - np.pi
    rays = np.stack([np.cos(latitude) * np.sin(longitude), np.sin(latitude), np.cos(latitude) * np.cos(longitude)], -1)
    return cast(np.stack([x + eye * np.cos(longitude), 0 * latitude, -eye * np.sin(longitude)], -1), rays)


def cast(origins, rays):
    """What unit rays meet in that room."""
    with np.errstate(divide="ignore"):
        distance = ((np.copysign((2.5, 1.5, 3), rays) - origins) / rays).min(-1)
    to_ball = np.array((0.1, 0.2, -1.5)) - origins
    along = (to_ball * rays).sum(-1)
    inside = 0.4 ** 2 - (to_ball ** 2).sum(-1) + along ** 2
    ball = (inside > 0) & (along > 0)
    distance = np.where(ball, along - np.sqrt(np.abs(inside)), distance)
    waves = np.sin(5 * (origins + rays * distance[..., None]))
    colour = np.where(ball[..., None], (230, 60, 40) + 20 * waves, (110, 140, 150) + 45 * waves)
    return np.rint(1000 * distance[None]).astype(np.uint16), np.rint(colour[None]).astype(np.uint8)

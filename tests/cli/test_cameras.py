# SPDX-License-Identifier: LGPL-2.1-or-later
"""The recipes of docs/cameras.md."""
from pathlib import Path

import pytest
from harness import Recipes, ffmpeg, ffprobe, synthetic_depth, write_frames

follow = Recipes("cameras.md")

CAMERA = """image_width: 64
image_height: 48
camera_matrix: {data: [70, 0, 31.5, 0, 72, 22.25, 0, 0, 1]}
distortion_model: equidistant
distortion_coefficients: {data: [-0.25, 0.125, 0.002, -0.001]}
"""


@pytest.fixture(autouse=True)
def recording():
    ffmpeg("-i", write_frames("depth.nut", synthetic_depth(bits=16)), "depth%03d.png")
    Path("camera.yaml").write_text(CAMERA)


def test_a_calibration_comes_back_as_tags():
    tags = follow("Store a calibration")
    for tag in ("fx=70", "fy=72", "cx=31.5", "cy=22.25", "lens=fisheye", "k4=-0.001"):
        assert f"segdepth.camera.0.{tag}\n" in tags


def test_each_frame_keeps_its_pose_when_coded_again():
    Path("poses.txt").write_text("".join(f"{1.3e9 + n / 30:.4f} {n}.5 0 -1 0 0 0 1\n" for n in range(3)))
    positions = [f"{n}.5 0 -1" for n in range(3)]
    assert follow("Store a pose for each frame").splitlines() == positions
    assert not ffmpeg("-i moving.mkv -c:v segdepth -preset fast again.mkv").stderr
    frames = ffprobe("-show_frames again.mkv")["frames"]
    assert [frame["tags"]["segdepth.camera.0.position"] for frame in frames] == positions


def test_every_recipe_is_tested():
    assert follow.untested(__file__) == []

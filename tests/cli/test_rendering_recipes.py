# SPDX-License-Identifier: LGPL-2.1-or-later
"""The recipes of docs/rendering.md, as they stand."""
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from harness import Recipes, psnr, read_frames, synthetic_depth, write_frames
from views import generate_scene, panorama, rendered

follow = Recipes("rendering.md")


@pytest.fixture(name="scene", scope="module")
def shared_scene(tmp_path_factory):
    folder = generate_scene(tmp_path_factory.mktemp("recipes") / "scene")
    for name, source in {"depth.mkv": "depth0.mkv", "color.mkv": "color0.mkv", "depth.png": "depth0/000.png",
                         "photo.png": "photo-v0.png"}.items():
        shutil.copy(folder / source, folder / name)
    return folder


@pytest.fixture(autouse=True)
def copy_scene(scene, in_scratch_folder):
    shutil.copytree(scene, ".", dirs_exist_ok=True)


def shape(path):
    frames = read_frames(path)
    assert frames.std() > 10
    return frames.shape[:3]


def test_every_recipe_is_tested():
    assert follow.untested(__file__) == []


def test_stereo():
    follow("Stereo from 2D video")
    assert (shape("stereo.mkv"), shape("anaglyph.mkv")) == ((3, 120, 320), (3, 120, 160))


def test_every_kind_of_depth_gives_the_same_view():
    depth = read_frames("depth.mkv")
    metres = 1 / (depth / 255 * (1 - 1 / 8) + 1 / 8)
    write_frames("sensor.mkv", np.rint(1000 * metres).astype(np.uint16), options="-c:v ffv1")
    write_frames("dark.mkv", 255 - depth, options="-c:v ffv1")
    write_frames("metres.pfm", metres[:1].astype(np.float32), options="-update 1")
    follow("Other kinds of depth")
    expected = rendered("viewsynth=shift=12", "depth.mkv", "color.mkv")
    for name in ("from-sensor.mkv", "from-dark.mkv"):
        assert psnr(read_frames(name), expected) > psnr(read_frames("color.mkv"), expected) + 5
    assert psnr(read_frames("from-metres.png"), rendered("viewsynth=shift=12", "depth.png", "photo.png")) > 40


def test_memory():
    follow("Background from earlier frames")
    assert shape("remembered.mkv") == (3, 120, 160)


def test_quilt():
    follow("A quilt for a light-field display")
    assert shape("quilt.png") == (1, 6 * 158, 8 * 210)


def test_dolly():
    follow("Move a photograph")
    assert shape("dolly.mkv") == (50, 120, 160)


def test_calibrated_cameras():
    follow("Between calibrated cameras")
    assert shape("middle.mkv") == shape("flight.mkv") == (3, 120, 160) and read_frames("mask.mkv").mean() < 3


def test_a_cropped_view_is_a_cut_of_the_whole():
    follow("Cropped views")
    whole = rendered("viewsynth=cameras=cameras.json:z=0.3,crop=96:80:40:20", "depth0.mkv", "color0.mkv")
    assert psnr(read_frames("cropped.mkv"), whole) > 38


def test_panoramas():
    for name, picture in zip(("pano-depth.png", "pano.png"), panorama()):
        write_frames(name, picture, options="-update 1")
    follow("360 degrees")
    shapes = [shape(f"{name}.png") for name in ("window", "step", "headset")]
    assert shapes == [(1, 180, 320), (1, 128, 256), (1, 256, 256)]


def test_aligned_depth_is_what_the_colour_camera_would_measure():
    def camera(width, height, focal, x):
        matrix = [focal, 0, 0, 0, focal, 0, (width - 1) / 2, (height - 1) / 2, 1]
        return {"intrinsic": {"width": width, "height": height, "intrinsic_matrix": matrix},
                "extrinsic": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -x, 0, 0, 1]}

    def card_before_wall(width, height, focal, x):
        down, across = (np.mgrid[:height, :width] - np.array([height - 1, width - 1])[:, None, None] / 2) / focal
        return np.where((np.abs(across + x) < 0.2) & (np.abs(down) < 0.2), 1000, 3000).astype(np.uint16)[None]

    cameras = [(80, 60, 60, 0), (128, 96, 120, 0.1)]
    Path("rig.json").write_text(json.dumps({"class_name": "PinholeCameraTrajectory",
                                            "parameters": [camera(*each) for each in cameras]}), encoding="utf-8")
    write_frames("sensor.mkv", card_before_wall(*cameras[0]), options="-c:v ffv1")
    follow("Align a sensor's depth to its colour camera")
    aligned, truth = read_frames("aligned.mkv"), card_before_wall(*cameras[1])
    seen = aligned > 0
    assert set(np.unique(aligned)) == {0, 1000, 3000} and 0.93 < seen.mean() < 0.98
    assert (aligned != truth)[seen].mean() < 0.002


def test_enlarging():
    write_frames("small.mkv", synthetic_depth(3, 40, 30, 16), options="-c:v ffv1")
    follow("Enlarge sensor depth")
    assert shape("dense.mkv") == (3, 120, 160)

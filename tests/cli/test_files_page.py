# SPDX-License-Identifier: LGPL-2.1-or-later
"""Runs each recipe of docs/files.md as it is printed there, and checks what it leaves."""
import shutil
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

from clips import encode
from harness import Recipes, read_frames, synthetic_depth, write_frames
from picture_files import write_exr, write_input, write_pfm, write_tiff

follow = Recipes("files.md")
FRAMES = synthetic_depth(3, bits=13)
MILLIMETRES = FRAMES[0]
METRES = (MILLIMETRES / 1000).astype(np.float32)


def picture(path):
    return read_frames(path)[0]


def test_every_recipe_has_a_test():
    assert follow.untested(__file__) == []


def test_exr_channel():
    write_exr("render.exr", {"Left.Depth.Z": METRES + 1, "Right.Depth.Z": METRES})
    follow("Choose an EXR channel")
    assert_array_equal(picture("right.mkv"), MILLIMETRES)


@pytest.mark.skipif(not shutil.which("tiffsplit"), reason="libtiff's tools are not installed")
def test_tiff_stack():
    write_tiff("stack.tif", *FRAMES)
    follow("A TIFF stack")
    assert_array_equal(read_frames("stack.mkv"), FRAMES)


def test_floats_and_millimetres():
    sky = MILLIMETRES < 1000
    write_pfm("depth.pfm", np.where(sky, 1e10, METRES))
    follow("Floats to millimetres, and back")
    assert sky.any()
    assert_array_equal(picture("mm.png"), np.where(sky, 0, MILLIMETRES))
    assert_array_equal(picture("metres.pfm"), np.where(sky, np.nan, METRES))


def test_kinds():
    write_frames("mm.png", [MILLIMETRES], options="")
    far = METRES.astype(float) + 2
    write_frames("disparity.png", [np.rint(256 * 721 * 0.54 / far).astype(np.uint16)], options="")
    write_pfm("zbuffer.pfm", (1 / 0.1 - 1 / far) / (1 / 0.1 - 1 / 100))
    follow("Distance, inverse depth and disparity")
    assert_allclose(picture("inverse.png"), 255 * (1 / METRES - 0.1) / (2 - 0.1), atol=0.501)
    assert_allclose(picture("distance.png"), 1000 * far, atol=1)
    assert_allclose(picture("metres.pfm"), far, rtol=1e-5)


def test_packed_bytes():
    words = np.rint(METRES * 100 / 1000 * (2 ** 24 - 1)).astype("<u4")
    Image.fromarray(words[..., None].view(np.uint8)[..., :3]).save("carla.png")
    halves = MILLIMETRES.astype("<u2")[..., None].view(np.uint8)
    Image.fromarray(halves).save("grey-alpha.png")
    follow("Depth packed into bytes")
    assert_array_equal(picture("carla.mkv"), 5 * MILLIMETRES)
    assert_array_equal(picture("depth.mkv"), MILLIMETRES)
    assert_array_equal(Image.open("back.png"), halves)


def test_relative_depth():
    relative = np.stack([METRES, METRES * 2]) * 300
    write_input("", relative)
    follow("Relative depth")
    assert_array_equal(read_frames("live.mkv").max(axis=(1, 2)), [65535, 65535])
    assert_allclose(read_frames("steady.mkv"), 65535 * (relative - relative.min()) / np.ptp(relative), atol=1)


def test_video_range():
    luma = np.tile(np.arange(16, 236, dtype=np.uint8), (2, 1))
    header = b"YUV4MPEG2 W220 H2 F30:1 C420 XCOLORRANGE=LIMITED\nFRAME\n"
    Path("depth.y4m").write_bytes(header + luma.tobytes() + bytes([128] * 220))
    follow("Video range")
    assert_allclose(picture("full.mkv"), (luma - 16.0) * 255 / 219, atol=0.501)


def test_looking():
    encode(np.where(FRAMES < 1000, 0, FRAMES), "depth.mkv", "-depth_kind distance -depth_unit 0.001")
    follow("Look at depth")
    assert read_frames("preview.mp4").shape == (3, 48 + 14, 64, 3)
    assert_array_equal(np.all(picture("fixed.png") == (255, 0, 0), axis=-1), MILLIMETRES < 1000)


def test_comparing():
    encode(FRAMES, "depth.mkv")
    encode(FRAMES + 2, "lossy.mkv")
    assert "rmse:2 mae:2 max:2 holes_changed:0" in follow("Compare two streams")
    assert Path("frames.txt").read_text().count("lavfi.depthmetrics.rmse=2\n") == 3

# SPDX-License-Identifier: LGPL-2.1-or-later
"""The depthcolor filter."""
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from harness import ffmpeg, read_frames
from picture_files import write_input

RAMP = np.tile(np.linspace(1000, 3000, 128).astype(np.uint16), (1, 32, 1))


def show(frames, options="map=spectrum"):
    done = ffmpeg("-i", write_input("in", frames), ["-vf", f"depthcolor={options}"], "-c:v rawvideo shown.nut")
    return read_frames("shown.nut").astype(int), done.stderr


def brightness(colours):
    return ((colours / 255) ** 2.2 @ [0.2126, 0.7152, 0.0722]) ** (1 / 2.2) * 255


@pytest.mark.parametrize("frames, options, near_is_left", [
    (RAMP, "map=ember", True),
    ((RAMP / 1000).astype(np.float32), "map=gray", True),
    ((RAMP // 16).astype(np.uint8), "map=spectrum", False),
    ((RAMP // 16).astype(np.uint8), "near_zero=1", True),
    (RAMP, "depth_kind=disparity", False),
])
def test_near_is_bright(frames, options, near_is_left):
    row = brightness(show(frames, options)[0][0, 0])[::1 if near_is_left else -1]
    assert row[0] > 220 and 20 < row[-1] < 60 and np.all(np.diff(row[::8]) < 0)


@pytest.mark.parametrize("rows", [slice(0, 1), slice(0, 20)], ids=["stray readings", "a background"])
def test_far_values_do_not_take_the_range(rows):
    frames = RAMP.copy()
    frames[:, rows, ::2] = 65535
    assert np.abs(show(frames)[0][0, -1] - show(RAMP)[0][0, -1]).max() < 16


def test_holes_are_marked():
    frames = RAMP.copy()
    frames[0, 0, :2] = 0, 65535
    assert_array_equal(show(frames)[0][0, 0, 0], [0, 0, 0])
    assert_array_equal(show(frames, "invalid=0|65535:hole_color=red")[0][0, 0, :2], [[255, 0, 0]] * 2)
    assert not show(0 * RAMP, "scale=1")[0][:, :32].any()


def test_the_range_is_steady_and_then_follows():
    frames = np.repeat(RAMP, 40, axis=0)
    frames[1, :8] = 850
    frames[2:] += 3000
    frames[:, -1, 0] = 2900
    shown = brightness(show(frames)[0])
    assert_array_equal(shown[1, 8:], shown[0, 8:])
    assert np.ptp(shown[2, 0]) < 10 and np.ptp(shown[-1, 0]) > 130


def test_a_fixed_range_is_in_metres_where_they_are_known():
    assert_array_equal(show(RAMP, "depth_unit=0.001:min=1.5:max=2")[0], show(RAMP, "min=1500:max=2000")[0])


def test_distances_are_spread_by_their_ratios():
    shown = brightness(show(np.uint16([[[1000, 2000, 4000]]]), "map=gray")[0][0, 0])
    assert shown[1] == pytest.approx(brightness(show(np.uint16([[[1, 2, 3]]]), "map=gray:linear=1")[0][0, 0, 1]), abs=1)


def test_the_scale_has_the_pictures_colours():
    shown, log = show(RAMP, "scale=1:linear=1:depth_unit=0.001:min=1:max=3")
    assert shown.shape == (1, 46, 128, 3) and log == ""
    assert np.abs(shown[0, 34] - shown[0, 0]).max() < 8
    assert_array_equal(np.flatnonzero(shown[0, 38, :, 0]), [0, 31, 63, 95, 127])
    assert "give depth_unit" in show(RAMP, "scale=1")[1]

# SPDX-License-Identifier: LGPL-2.1-or-later
"""Runs each recipe of docs/editing.md as it is printed there."""
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from clips import encode_guided, finished_frames, ragged_scene
from harness import Recipes, psnr, read_frames, write_frames

pytestmark = pytest.mark.full
follow = Recipes("editing.md")
DEPTH, COLOUR = ragged_scene(16)


@pytest.fixture
def whole():
    write_frames("colour.mkv", COLOUR, options="-c:v ffv1 -g 8")
    encode_guided(write_frames("depth.nut", DEPTH), "colour.mkv")
    return finished_frames()


def edited():
    depth = read_frames("edited.mkv", "v:1")
    assert read_frames("edited.mkv").shape[:3] == depth.shape
    return depth


def test_every_recipe_has_a_test():
    assert follow.untested(__file__) == []


def test_trim(whole):
    follow("Trim")
    assert_array_equal(finished_frames("copied.mkv"), whole[8:])
    assert_array_equal(edited(), whole[9:15])


def test_crop_and_guide_again(whole):
    follow("Crop")
    assert_array_equal(edited(), whole[:, 8:56, 16:80])
    follow("Guide it again")
    assert psnr(finished_frames("small.mkv"), edited()) > 30


def test_scale(whole):
    follow("Scale")
    assert_array_equal(edited(), whole[:, 1::2, 1::2])


def test_frame_rate(whole):
    follow("Change the frame rate")
    colours = [np.argmax([psnr(frame, original) for original in COLOUR]) for frame in read_frames("edited.mkv")]
    assert len(colours) == 8
    assert_array_equal(edited(), whole[colours])


def test_new_colour(whole):
    write_frames("new.mkv", 255 - COLOUR, options="-c:v ffv1")
    follow("Replace the colour")
    assert_array_equal(edited(), whole)
    assert_array_equal(read_frames("edited.mkv"), 255 - COLOUR)

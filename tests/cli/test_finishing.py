# SPDX-License-Identifier: LGPL-2.1-or-later
"""Guided files finish by themselves, in ffmpeg and through the input device; an unfinished picture says so."""
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from clips import GUIDED_DEPTH, encode_guided, finished_frames, ragged_scene, tags
from harness import ffmpeg, ffmpeg_error, read_frames, write_frames

DEPTH, COLOUR = ragged_scene(8)


@pytest.fixture
def whole():
    """Makes both.mkv, and returns what segdepthrecon gives."""
    write_frames("depth.nut", DEPTH)
    write_frames("colour.mkv", COLOUR, options="-c:v ffv1 -g 4")
    encode_guided("depth.nut", "colour.mkv")
    frames = finished_frames()
    assert (frames != read_frames("both.mkv", "v:1")).any(axis=(1, 2)).all()
    return frames


def output(*arguments, warning=None):
    log = ffmpeg(*arguments, "-c:v rawvideo out.nut").stderr
    assert log.count(warning) == 1 if warning else log == ""
    return read_frames("out.nut")


def two_views():
    write_frames("depth1.nut", DEPTH[::-1])
    write_frames("colour1.mkv", COLOUR[::-1], options="-c:v ffv1")
    return "-i colour.mkv -i colour1.mkv -i depth.nut -i depth1.nut"


def test_mapped_depth_is_finished_before_filters_and_cuts(whole):
    assert_array_equal(output("-i both.mkv -map 0:v:1"), whole)
    assert_array_equal(output("-i both.mkv -map 0:v:1 -vf '[in]hflip[out]; '"), whole[:, :, ::-1])
    assert_array_equal(output("-ss 0.15 -t 0.06 -i both.mkv -map 0:v:1"), whole[5:7])
    assert_array_equal(output("-display_rotation:v:1 90 -i both.mkv -map 0:v:1"), np.rot90(whole, axes=(1, 2)))
    assert b"segdepth.method=quadtree" in ffmpeg("-i both.mkv -map 0:v:1 -vf metadata=print:file=- -f null -").stdout


def test_finished_depth_is_coded_again_as_plain_depth(whole):
    assert ffmpeg("-i both.mkv -map 0 -c:v:0 copy -c:v:1 segdepth again.mkv").stderr == ""
    assert_array_equal(read_frames("again.mkv", "v:1"), whole)


def test_the_base_picture_comes_on_request_or_with_one_warning(whole):
    base = read_frames("both.mkv", "v:1")
    assert_array_equal(output("-base_only 1 -i both.mkv -map 0:v:1"), base)
    assert_array_equal(output("-i both.mkv -filter_complex [0:v:1]null", warning="only the base picture"), base)

    ffmpeg("-i both.mkv -map 0:v:1 -c copy alone.mkv")
    assert_array_equal(output("-i alone.mkv", warning="only the base picture"), base)
    assert ffmpeg("-i alone.mkv -c:v segdepth again.mkv").stderr.count("only the base picture") == 1

    ffmpeg("-i both.mkv -map 0 -c:v:0 mpeg4 -c:v:1 copy transcoded.mkv")
    assert_array_equal(output("-i transcoded.mkv -map 0:v:1", warning="not the colour"), base)


def test_several_views_come_stacked(whole):
    ffmpeg(two_views(), "-filter_complex [2][0][3][1]segdepthguide=views=2[d] -map 0 -map [d] -map 1 -c copy",
           GUIDED_DEPTH, "views.mkv")
    stack = finished_frames("views.mkv", graph="[0:1][0:0][0:2]segdepthrecon=views=2,vstack")
    assert_array_equal(output("-i views.mkv -map 0:v:1"), stack)
    assert ffmpeg("-i views.mkv -map 0:v:1 -c:v segdepth again.mkv").stderr == ""
    assert tags("again.mkv")[0]["views"] == "2"


@pytest.mark.parametrize("order, depth", [("0:0 1:0 0:1 1:1", 2), ("1:0 1:1 0:0 0:1", 3), ("0:1 0:0", 0),
                                          ("1:0 0:0 0:1", 2)])
def test_each_depth_finds_its_own_colour(whole, order, depth):
    two_views()
    encode_guided("depth1.nut", "colour1.mkv", "other.mkv")
    ffmpeg("-i both.mkv -i other.mkv", *(f"-map {stream}" for stream in order.split()), "-c copy mixed.mkv")
    assert_array_equal(output(f"-i mixed.mkv -map 0:{depth}"), whole)


@pytest.mark.full
def test_the_device_finishes_renders_and_seeks(whole):
    name = "it's [a], b;c.mkv"
    ffmpeg("-i both.mkv -map 0 -c copy", [name])
    assert_array_equal(output("-f segdepth -i", [name]), whole)
    assert_array_equal(output("-ss 0.19 -f segdepth -i both.mkv"), whole[6:])
    assert_array_equal(output("-f segdepth -view shift=6 -i both.mkv -pix_fmt rgb24"), output(
        "-i both.mkv -filter_complex [0:1][0:0]segdepthrecon[d];[d][0:0]viewsynth=shift=6 -pix_fmt rgb24"))
    assert "no segdepth stream" in ffmpeg_error("-f segdepth -i colour.mkv -f null -")


@pytest.mark.full
@pytest.mark.parametrize("turn", ["-display_rotation 90", "-display_rotation -90", "-display_rotation 180",
                                  "-display_rotation 90 -display_hflip"])
def test_the_device_turns_colour_as_the_encoder_saw_it(turn):
    write_frames("stored.mov", COLOUR[:1], options="-c:v png")
    ffmpeg(turn, "-i stored.mov -c copy colour.mov")
    ffmpeg(turn, "-i", write_frames("stored.nut", DEPTH[:1]), "-c:v rawvideo depth.nut")
    encode_guided("depth.nut", "colour.mov", "both.mov")
    assert_array_equal(output("-f segdepth -i both.mov"), finished_frames("both.mov"))

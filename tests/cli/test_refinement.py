# SPDX-License-Identifier: LGPL-2.1-or-later
"""The colour refines predicted pictures and those with holes, and little is lost without it."""
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from clips import drifting_estimate, finish, finished_frames, tags
from harness import ffmpeg, packet_sizes, psnr, read_frames, write_frames

DEPTH, COLOUR = drifting_estimate()


def encode(depth=DEPTH, options="", change="null"):
    write_frames("depth.nut", depth)
    write_frames("colour.mkv", COLOUR, options="-c:v ffv1 -g 99")
    ffmpeg(f"-i colour.mkv -i depth.nut -filter_complex [1]{change}[z];[z][0]segdepthguide[d] -map 0 -map [d]",
           "-c:v:0 copy -c:v:1 segdepth -qp:v:1 42 -self_check:v:1 1", options, "both.mkv")
    return [frame.get("refined") == "1" for frame in tags("both.mkv", "v:1")]


@pytest.mark.parametrize("preset", ["fast", "medium", "slow"])
def test_predicted_pictures_with_holes_are_refined(preset):
    depth = DEPTH.copy()
    depth[:, 20:31, 40:77] = 0
    assert sum(encode(depth, f"-invalid:v:1 0 -preset:v:1 {preset}")[1:]) >= 3
    base, finished = read_frames("both.mkv", "v:1"), finished_frames()
    assert psnr(finished, depth) > psnr(base, depth) + 0.3 and psnr(base, depth) > 30
    assert_array_equal(finished == 0, depth == 0)
    assert_array_equal(base == 0, depth == 0)


def test_floats_are_refined():
    assert any(encode(options="-depth_step:v:1 0.004 -preset:v:1 fast", change="format=grayf32le"))
    finished = finished_frames(graph="[0:v:1][0:v:0]segdepthrecon,format=gray")
    assert psnr(finished, DEPTH) > psnr(read_frames("both.mkv", "v:1", "gray"), DEPTH) + 0.3


def test_a_bound_is_never_refined():
    assert not any(encode(options="-max_error:v:1 20"))
    assert np.abs(finished_frames().astype(int) - DEPTH).max() <= 20


def test_a_picture_is_refined_without_those_before_it():
    assert encode(options="-preset:v:1 fast")[-1]
    whole = finished_frames()
    last = finished_frames(graph=f"[0:v:1]select=eq(n\\,{len(DEPTH) - 1})[d];[d][0:v:0]segdepthrecon")
    assert_array_equal(last, whole[-1:])


def test_transcoded_colour_gives_the_base_pictures_with_one_warning():
    assert any(encode(options="-preset:v:1 fast"))
    ffmpeg("-i both.mkv -map 0 -c:v:0 mpeg4 -c:v:1 copy transcoded.mkv")
    assert finish("transcoded.mkv").stderr.count("Giving the base picture") == 1
    assert_array_equal(read_frames("finished.nut"), read_frames("both.mkv", "v:1"))
    strict = finish("transcoded.mkv", graph="[0:v:1][0:v:0]segdepthrecon=on_mismatch=fail", check=False)
    assert strict.returncode != 0 and "not the colour" in strict.stderr


def test_thinning_drops_the_refinement():
    assert any(encode(options="-preset:v:1 fast"))
    ffmpeg("-i both.mkv -map 0:v:1 -c copy -bsf:v segdepth_layers base.mkv")
    assert all(frame["guided"] == "0" for frame in tags("base.mkv"))
    assert sum(packet_sizes("base.mkv")) < sum(packet_sizes("both.mkv", "v:1"))
    assert_array_equal(read_frames("base.mkv"), read_frames("both.mkv", "v:1"))
    whole = finished_frames()
    ffmpeg("-i both.mkv -map 0 -c copy -bsf:v:1 segdepth_layers=layers=1 kept.mkv")
    assert_array_equal(finished_frames("kept.mkv"), whole)

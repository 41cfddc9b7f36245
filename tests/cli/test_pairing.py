# SPDX-License-Identifier: LGPL-2.1-or-later
"""Depth meets the right colour picture, or none, whatever the timestamps; and the wrong colour is noticed."""
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from clips import (GUIDED_DEPTH, KEEP_TIMES, encode_guided, finish, finished_frames, guided_frames, key_frames,
                   ragged_scene, tags, times, write_timed)
from harness import ffmpeg, ffmpeg_error, read_frames, write_frames

COUNT = 12
DEPTH, COLOUR = ragged_scene(COUNT)
ALL = list(range(COUNT))
STEADY = np.arange(COUNT) / 30
JITTER = np.random.default_rng(1).uniform(-0.008, 0.008, (2, COUNT))
GOP_COLOUR = "-c:v mpeg4 -q:v 2 -pix_fmt yuv420p -g 5 -sc_threshold 1000000000"


def guided_file(colour_options="-c:v ffv1", **options):
    write_frames("depth.nut", DEPTH)
    write_frames("colour.mkv", COLOUR, options=colour_options)
    log = encode_guided("depth.nut", "colour.mkv", **options)
    assert guided_frames()
    return log


def assert_paired(colours):
    """Each depth frame keeps its time, and is finished with the colour frame of this number, or with none."""
    base = read_frames("both.mkv", "v:1")

    def changed():
        return [bool((after != before).any()) for after, before in zip(read_frames("finished.nut"), base, strict=True)]

    assert finish(before="-copyts").stderr == ""
    assert changed() == [colour is not None for colour in colours]
    assert_allclose(times("finished.nut"), times("both.mkv", "v:1"), atol=1e-5)

    # Spoiling every other colour frame shows which depth frames need them.
    finish(before="-copyts", graph="[0:v:0]negate=enable='mod(n,2)'[c];[0:v:1][c]segdepthrecon=on_mismatch=base")
    assert changed() == [colour is not None and colour % 2 == 0 for colour in colours]


@pytest.mark.parametrize("depth_times, depth_tick, colour_times, colour_tick", [
    (STEADY, 30, STEADY, 1000),
    (STEADY, 1000, STEADY, 90000),
    (STEADY + 1 + JITTER[0], 10**6, STEADY + 1 + JITTER[1], 1000),
    (STEADY + 1.012, 10**6, STEADY + 1, 30),
    (STEADY + 0.988, 10**6, STEADY + 1, 30),
], ids=["frames-ms", "ms-90k", "jitter", "late", "early"])
def test_depth_meets_the_nearest_colour(depth_times, depth_tick, colour_times, colour_tick):
    write_timed("depth.nut", DEPTH, depth_times, depth_tick)
    write_timed("colour.nut", COLOUR, colour_times, colour_tick, "-c:v ffv1")
    assert encode_guided("depth.nut", "colour.nut") == ""
    assert_allclose(times("both.mkv", "v:1"), depth_times, atol=0.001)
    assert_paired(ALL)


def test_ties_survive_rounding_when_depth_has_twice_the_rate():
    # Each frame that lies midway takes the earlier colour. In milliseconds, some would be nearer to the later one.
    depth = DEPTH[:6].repeat(2, axis=0)
    write_timed("depth.nut", depth, np.arange(12) / 60, 60)
    write_timed("colour.nut", COLOUR[:6], np.arange(6) / 30 + 1e-5, 10**6, "-c:v ffv1")
    encode_guided("depth.nut", "colour.nut")
    assert_paired([n // 2 for n in ALL])


def test_colour_at_a_higher_rate():
    write_frames("depth.nut", DEPTH[::3], rate=10)
    write_frames("colour.mkv", COLOUR, options="-c:v ffv1")
    encode_guided("depth.nut", "colour.mkv")
    assert_paired(ALL[::3])


@pytest.mark.parametrize("kept", [ALL[:5], ALL[4:], ALL[:4] + ALL[8:]], ids=["ends-early", "starts-late", "gap"])
def test_depth_without_colour_near_it_is_unguided(kept):
    write_frames("depth.nut", DEPTH)
    write_timed("colour.nut", COLOUR[kept], STEADY[kept], 30, "-c:v ffv1")
    encode_guided("depth.nut", "colour.nut")
    assert_paired([kept.index(n) if n in kept else None for n in ALL])


def test_max_distance_overrides_the_frame_interval():
    write_timed("depth.nut", DEPTH, STEADY + 0.01)
    write_timed("colour.nut", COLOUR, STEADY, 30, "-c:v ffv1")
    log = encode_guided("depth.nut", "colour.nut", guide="segdepthguide=max_distance=5ms")
    assert "12 of 12 depth frames had no colour near them" in log
    assert guided_frames() == []


def test_the_filters_end_with_the_depth_even_if_the_colour_never_does():
    write_frames("depth.nut", DEPTH)
    ffmpeg("-i depth.nut -filter_complex color=s=96x64:r=30[c];[0:v][c]segdepthguide -c:v segdepth guided.nut")
    assert_array_equal(read_frames("guided.nut"), DEPTH)


def test_frames_are_released_once_the_colour_has_ended():
    write_frames("colour.nut", COLOUR[:2])
    log = ffmpeg("-i colour.nut -filter_complex color=gray:s=96x64:r=30,format=gray[d];[d][0:v]segdepthguide",
                 "-frames:v 50 -c:v segdepth guided.nut").stderr
    assert len(times("guided.nut")) == 50, log


@pytest.mark.parametrize("after, options", [("", "-r:v:1 90 -fps_mode:v:1 cfr"), (",setpts=PTS+0.1/TB", KEEP_TIMES)],
                         ids=["doubled", "moved"])
def test_frames_retimed_after_the_guide_are_unguided_with_one_warning(after, options):
    write_frames("depth.nut", DEPTH)
    write_frames("colour.mkv", COLOUR, options="-c:v ffv1")
    log = encode_guided("depth.nut", "colour.mkv", options=options, guide=f"segdepthguide{after}")
    assert log.count("retimed or doubled") == 1
    assert len(guided_frames()) < len(tags("both.mkv", "v:1"))
    assert finish().stderr == ""


def test_colour_with_b_frames_and_of_another_size():
    guided_file(f"-vf scale=192:128:flags=neighbor {GOP_COLOUR} -bf 2")
    assert_paired(ALL)


@pytest.mark.parametrize("pix_fmt", ["yuv444p", "yuv420p10le", "gbrp", "gbrp16be", "bgr24", "nv12", "gray"])
def test_colour_is_taken_without_conversion(pix_fmt):
    write_frames("depth.nut", DEPTH[:2])
    write_frames("colour.nut", COLOUR[:2], options=f"-c:v rawvideo -pix_fmt {pix_fmt}")
    encode_guided("depth.nut", "colour.nut", "both.nut", f"{KEEP_TIMES} -noauto_conversion_filters")
    assert guided_frames("both.nut") == [0, 1]
    finish("both.nut", "-noauto_conversion_filters -cpuflags 0")


def test_colour_and_depth_in_one_pass():
    write_frames("depth.nut", DEPTH)
    write_frames("raw.nut", COLOUR)
    ffmpeg("-i raw.nut -i depth.nut -filter_complex [1:v][dec:0]segdepthguide[d] -map 0:v -c:v:0 mpeg4 -q:v:0 2 -bf 2",
           "-map [d]", GUIDED_DEPTH, "-preset:v:1 medium -t 0.33 both.mkv -dec 0:0")
    assert_paired(ALL[:10])


def test_guided_depth_need_not_be_the_first_output_of_its_graph():
    write_frames("depth.nut", DEPTH[:2])
    write_frames("colour.nut", COLOUR[:2])
    ffmpeg("-i colour.nut -i depth.nut -filter_complex [0:v]null[c];[1:v][0:v]segdepthguide[d]",
           "-map [c] -c:v:0 ffv1 -map [d]", GUIDED_DEPTH, "both.mkv")
    assert_paired([0, 1])


def test_key_frames_follow_the_colour_but_not_when_all_its_frames_are_key_frames():
    guided_file(GOP_COLOUR)
    assert key_frames("both.mkv", "v:1") == key_frames("both.mkv", "v:0") == [0, 5, 10]
    guided_file(GOP_COLOUR, guide="segdepthguide=follow_keys=0")
    assert key_frames("both.mkv", "v:1") == [0]
    guided_file("-c:v png")
    assert key_frames("both.mkv", "v:1") == [0]
    guided_file("-c:v png", guide="segdepthguide=follow_keys=1")
    assert key_frames("both.mkv", "v:1") == ALL


@pytest.mark.parametrize("container", ["mkv", "mp4", "nut"])
@pytest.mark.parametrize("b_frames", [0, 2])
def test_seeking_gives_the_same_frames(container, b_frames):
    guided_file(f"{GOP_COLOUR} -bf {b_frames}")
    whole = finished_frames()
    ffmpeg(f"-i both.mkv -map 0 -c copy copy.{container}")
    assert_array_equal(finished_frames(f"copy.{container}", "-ss 0.22"), whole[7:])


def test_seeking_finds_a_key_frame_when_depth_is_a_little_early():
    write_timed("depth.nut", DEPTH[1:], STEADY[1:] - 0.005)
    write_frames("colour.mkv", COLOUR, options=GOP_COLOUR)
    encode_guided("depth.nut", "colour.mkv")
    whole = finished_frames()
    assert_array_equal(finished_frames(before="-ss 0.21"), whole[6:])


def test_a_seek_that_cuts_off_the_colour_of_one_frame_gives_its_base_picture():
    write_timed("depth.nut", DEPTH, STEADY + 0.012)
    write_frames("colour.mkv", COLOUR, options=GOP_COLOUR)
    encode_guided("depth.nut", "colour.mkv")
    whole, base = finished_frames(), read_frames("both.mkv", "v:1")
    assert "cut off" in finish(before="-ss 0.205").stderr
    assert_array_equal(read_frames("finished.nut"), [base[6], *whole[7:]])


def test_a_conversion_for_a_later_filter_comes_after_the_finishing():
    guided_file(GOP_COLOUR)
    whole = finished_frames()
    widened = finished_frames(before="-ss 0.22", graph="[d]format=gray16le;[0:v:1][0:v:0]segdepthrecon[d]")
    assert_array_equal(widened >> 8, whole[7:])


def test_finishing_keeps_no_state_between_frames():
    guided_file()
    whole = finished_frames()
    assert_array_equal(finished_frames(graph="[0:v:1]select='not(mod(n,5))'[d];[d][0:v:0]segdepthrecon"), whole[::5])


@pytest.mark.parametrize("depth_filter, colour_filter, cause", [
    ("null", "lutrgb=r=val/2", "not the colour that the depth was coded with"),
    ("null", "setpts=PTS+0.1/TB", "colour"),
    ("null", "trim=end_frame=1", "is missing"),
    ("negate", "null", "base picture was altered"),
    ("scale=48:32", "null", "base picture changed size"),
    ("format=gray16le", "null", "base picture changed pixel format"),
])
def test_a_mismatch_fails_with_its_cause_or_gives_the_base_picture(depth_filter, colour_filter, cause):
    guided_file()
    graph = f"[0:v:1]{depth_filter}[d];[0:v:0]{colour_filter}[c];[d][c]segdepthrecon"
    failed = finish(graph=graph, check=False)
    assert failed.returncode != 0 and cause in failed.stderr and "on_mismatch=base" in failed.stderr

    assert finish(graph=f"{graph}=on_mismatch=base").stderr.count("Giving the base picture") == 1
    ffmpeg(f"-base_only 1 -i both.mkv -map 0:v:1 -vf {depth_filter} -c:v rawvideo base.nut")
    assert_array_equal(read_frames("finished.nut")[1:], read_frames("base.nut")[1:])


def test_swapped_inputs_are_refused():
    guided_file()
    assert "swapped" in finish(graph="[0:v:0][0:v:1]segdepthrecon", check=False).stderr
    assert "colour-mapped" in ffmpeg_error("-i colour.mkv -i depth.nut -filter_complex [0:v][1:v]segdepthguide",
                                           "-c:v segdepth out.mkv")


def test_scaling_after_the_guide_is_refused():
    write_frames("depth.nut", DEPTH)
    write_frames("colour.nut", COLOUR)
    log = ffmpeg_error("-i depth.nut -i colour.nut -filter_complex segdepthguide,scale=48:32 -c:v segdepth out.mkv")
    assert "scale or crop it before that filter" in log


@pytest.mark.parametrize("container", ["mkv", "mov", "nut"])
def test_of_colour_with_repeated_times_the_first_counts(container):
    write_frames("depth.nut", DEPTH)
    write_timed("colour.mkv", COLOUR, np.arange(COUNT) // 2 / 15, 1000, "-c:v ffv1")
    encode_guided("depth.nut", "colour.mkv", f"both.{container}")
    assert len(guided_frames(f"both.{container}")) > COUNT // 2
    assert "base picture" not in finish(f"both.{container}").stderr


@pytest.mark.parametrize("turn", ["90", "180", "-90", "90 -display_hflip"])
def test_colour_with_a_rotation_is_taken_either_way_up(turn):
    write_frames("stored.mov", COLOUR[:2], options="-c:v ffv1 -pix_fmt yuv420p")
    ffmpeg(f"-display_rotation {turn} -i stored.mov -c copy colour.mov")
    ffmpeg(f"-display_rotation {turn} -i", write_frames("stored.nut", DEPTH[:2]), "-c:v rawvideo depth.nut")
    for container in ("mov", "nut"):
        encode_guided("depth.nut", "colour.mov", f"both.{container}")
    upright = finished_frames("both.mov")
    assert guided_frames("both.mov") == [0, 1]
    assert_array_equal(finished_frames("both.mov", "-noautorotate"), upright)
    assert_array_equal(finished_frames("both.nut"), upright)


def test_a_copied_cut_that_starts_the_depth_before_its_colour_gives_base_pictures_there():
    guided_file(GOP_COLOUR, options="-g:v:1 1")
    whole, base = finished_frames(), read_frames("both.mkv", "v:1")
    ffmpeg("-i both.mkv -ss 0.05 -map 0 -c copy cut.mkv")
    assert finish("cut.mkv").stderr.count("cut off") == 1
    assert_array_equal(read_frames("finished.nut"), [*base[2:5], *whole[5:]])


def test_colour_that_changes_size_and_format_loses_no_depth():
    write_frames("depth.nut", DEPTH)
    write_frames("%02d.png", COLOUR[:5], options="")
    write_frames("%02d.png", COLOUR[5:], options="-s 48x32 -pix_fmt rgb48be -start_number 6")
    ffmpeg("-framerate 30 -i %02d.png -c copy colour.mkv")
    encode_guided("depth.nut", "colour.mkv")
    assert guided_frames() == ALL and len(finished_frames()) == COUNT


@pytest.mark.parametrize("name", ["viewsynth=shift=4", "depthrefine"])
def test_rendering_loses_no_frame_when_the_colour_changes_size(name):
    write_frames("depth.nut", DEPTH)
    write_frames("%02d.png", COLOUR[:5], options="")
    write_frames("%02d.png", COLOUR[5:], options="-s 48x32 -start_number 6")
    ffmpeg(f"-i depth.nut -framerate 30 -i %02d.png -filter_complex {name} -c:v rawvideo out.nut")
    assert_allclose(times("out.nut"), STEADY, atol=1e-5)


@pytest.mark.parametrize("before, options, warns", [("", "-qp 30", True), ("", "", False),
                                                    ("-idct simple -flags +bitexact", "-qp 30", False)])
def test_colour_that_decodes_differently_elsewhere_is_pointed_out(before, options, warns):
    write_frames("depth.nut", DEPTH[:1])
    write_frames("colour.mkv", COLOUR[:1], options=GOP_COLOUR)
    log = ffmpeg("-i depth.nut", before, "-i colour.mkv -filter_complex segdepthguide -c:v segdepth", options, "d.mkv")
    assert ("other processors" in log.stderr) == warns


def test_dropping_the_guided_layers_leaves_a_plain_stream_of_the_base_pictures():
    guided_file()
    ffmpeg("-i both.mkv -map 0:v:1 -c copy -bsf:v segdepth_layers plain.mkv")
    assert guided_frames("plain.mkv", "v:0") == []
    assert_array_equal(read_frames("plain.mkv"), read_frames("both.mkv", "v:1"))

    ffmpeg("-i both.mkv -map 0 -c copy -bsf:v:1 segdepth_layers=layers=99 same.mkv")
    assert_array_equal(finished_frames("same.mkv"), finished_frames("both.mkv"))

# SPDX-License-Identifier: LGPL-2.1-or-later
"""No depth frame is lost or doubled in silence; and the recipes of docs/archiving.md."""
import os
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from clips import encode, encode_guided, finished_frames, packets, ragged_scene, times, write_timed
from harness import (FFPROBE, HANG_SECONDS, Recipes, colour_of, ffmpeg, ffmpeg_error, read_frames, run,
                     synthetic_depth, write_frames)

follow = Recipes("archiving.md")
DEPTH = synthetic_depth(12, bits=16)
LOST = 69


def write_folder(frames=DEPTH, folder="depth"):
    Path(folder).mkdir()
    write_frames(f"{folder}/%03d.png", frames, options="-start_number 0")


def lossy_run(*arguments):
    """The log of a command that must finish its work, and then report a loss."""
    done = ffmpeg(*arguments, check=False)
    assert done.returncode == LOST, done.stderr
    ffmpeg("-max_error_rate 1", *arguments)
    return done.stderr


def test_every_recipe_has_a_test():
    assert follow.untested(__file__) == []


@pytest.mark.full
def test_the_proof_holds_only_for_an_equal_archive():
    write_folder()
    altered = DEPTH.copy()
    altered[7, 3, 3] ^= 1
    for frames in (DEPTH, altered, DEPTH[:-1], (DEPTH >> 8).astype(np.uint8)):
        encode(frames, "depth.mkv", "-preset fast")
        done = follow("Prove an archive equal to its source", check=False)
        assert (done.stdout == "equal\n") == (done.returncode == 0) == (frames is DEPTH)


def test_both_sets_of_times():
    random, stamps = np.random.default_rng(0), {}
    for name, frames in (("rgb", colour_of(DEPTH)[:10]), ("depth", DEPTH)):
        write_folder(frames, name)
        ticks = 1305031102_160407 + np.cumsum(random.integers(20_000, 45_000, len(frames)))
        stamps[name] = [f"{tick // 10**6}.{tick % 10**6:06}" for tick in ticks]
        Path(f"{name}.txt").write_text("".join(f"{stamp} {name}/{n:03}.png\n" for n, stamp in enumerate(stamps[name])))
    follow("Keep colour and depth with both sets of times")
    for stream, name in enumerate(stamps):
        assert [packet["pts_time"] for packet in packets("recording.nut", f"v:{stream}")] == stamps[name]
        assert_array_equal(read_frames("recording.nut", f"v:{stream}"), read_frames(f"{name}/%03d.png"))


@pytest.mark.parametrize("container, lost", [("mkv", 1), ("mp4", 1), ("mov", 1), ("nut", 0), ("avi", 0), ("ts", 0)])
def test_a_recording_that_is_killed(container, lost):
    path, kept = f"live.{container}", len(DEPTH) - lost

    def written():
        return len(run(FFPROBE, "-v quiet -show_entries packet=size -of csv", path, check=False).stdout.split())

    with subprocess.Popen(**follow.command("Record through a crash", file=path, size="64x48"), stdin=subprocess.PIPE,
                          stderr=subprocess.DEVNULL, start_new_session=True) as recorder:
        recorder.stdin.write(DEPTH.tobytes())
        recorder.stdin.flush()
        deadline = time.monotonic() + HANG_SECONDS / 10
        while time.monotonic() < deadline and written() < kept:
            time.sleep(0.05)
        os.killpg(recorder.pid, signal.SIGKILL)
    assert_array_equal(read_frames(path)[:kept], DEPTH[:kept])


def segments(stream):
    return [read_frames(path, stream) for path in sorted(Path().glob("part*.mkv"))]


@pytest.mark.full
def test_segments_of_colour_with_b_frames():
    write_frames("color.mkv", colour_of(DEPTH), options="-c:v ffv1")
    encode(DEPTH, "depth.mkv")
    follow("Cut a recording into segments", seconds="0.2")
    assert [len(part) for part in segments("v:0")] == [6, 6]
    assert_array_equal(segments("v:1"), [DEPTH[:6], DEPTH[6:]])


@pytest.mark.full
@pytest.mark.parametrize("maps, depth", [("-map 0", 1), ("-map 0:1 -map 0:0", 0)])
def test_segments_of_a_guided_file_finish_by_themselves(maps, depth):
    frames, colour = ragged_scene(12)
    write_frames("colour.mkv", colour, options="-c:v libx264 -g 6 -sc_threshold 0 -b_strategy 0 -bf 3")
    encode_guided(write_frames("depth.nut", frames), "colour.mkv")
    whole = finished_frames()
    assert ffmpeg("-i both.mkv", maps, "-c copy -f segment -segment_time 0.1 part%d.mkv").stderr == ""
    assert_array_equal([finished_frames(f"part{n}.mkv", graph=f"[0:{depth}][0:{1 - depth}]segdepthrecon")
                        for n in range(2)], [whole[:6], whole[6:]])


@pytest.mark.full
def test_a_cut_where_the_depth_has_no_key_frame_is_pointed_out():
    log = ffmpeg("-i", write_frames("colour.nut", colour_of(DEPTH), options="-c:v png"), "-i", encode(DEPTH),
                 "-map 0 -map 1 -c copy -f segment -segment_time 0.2 part%d.mkv").stderr
    assert "no key frame at the cut at 0.200 s" in log


@pytest.mark.parametrize("container", ["mkv", "mp4", "nut"])
def test_jitter_and_gaps_keep_every_frame_and_its_time(container):
    seconds = np.array([0, 30, 40, 45, 130, 170, 175, 500, 533, 540, 600, 633]) / 1000
    write_timed("in.mkv", DEPTH, seconds, 1000, "-c:v ffv1")
    assert ffmpeg(f"-i in.mkv -c:v segdepth out.{container}").stderr == ""
    assert_array_equal(read_frames(f"out.{container}"), DEPTH)
    assert_allclose(times(f"out.{container}"), seconds, atol=1e-4)

    ffmpeg(f"-i out.{container} -start_number 0 %03d.png")
    assert_array_equal(read_frames("%03d.png"), DEPTH)


@pytest.mark.parametrize("container", ["mkv", "mp4", "avi"])
def test_repeated_times_keep_every_frame_and_say_so(container):
    write_timed("in.mkv", DEPTH, np.arange(12) // 3 / 10, 1000, "-c:v ffv1")
    assert ffmpeg(f"-i in.mkv -c:v segdepth out.{container}").stderr.count("no later than the one before") == 1
    assert_array_equal(read_frames(f"out.{container}"), DEPTH)


def test_a_rate_that_was_asked_for_is_met_with_a_warning():
    log = ffmpeg("-i", write_frames("in.nut", DEPTH), "-r 60 -c:v segdepth out.mkv").stderr
    assert log.count("dropped or doubled") == 1 and len(packets("out.mkv")) == 24


def test_a_damaged_frame_is_not_replaced_by_another():
    path = encode(DEPTH, "coded.mp4", "-g 4")
    data = bytearray(path.read_bytes())
    data[int(packets(path)[6]["pos"]) + 9] ^= 1
    path.write_bytes(data)
    assert "2 depth frames could not be decoded" in lossy_run("-i coded.mp4 -start_number 0 %03d.png")
    assert_array_equal(read_frames("%03d.png"), np.delete(DEPTH, [6, 7], axis=0))


@pytest.mark.parametrize("output", ["-f null -", "-c copy copy.mkv"])
def test_a_lost_first_key_packet_is_reported(output):
    ffmpeg("-i", encode(DEPTH, options="-g 4"), r"-c copy -bsf:v 'noise=drop=eq(n\,0)' late.mkv")
    assert "3 depth frames come before" in lossy_run("-i late.mkv", output)
    ffmpeg_error("-xerror -i late.mkv", output)


@pytest.mark.parametrize("container, options", [("mkv", ""), ("mp4", "-movflags faststart")])
@pytest.mark.parametrize("frame", [5, 11])
def test_a_truncated_file_is_reported(container, options, frame):
    path = encode(DEPTH, f"coded.{container}", options)
    path.write_bytes(path.read_bytes()[:int(packets(path)[frame]["pos"])])
    lossy_run("-i", path, "-f null -")


@pytest.mark.parametrize("missing", [[5], [9], [8, 9, 10]])
def test_a_gap_in_a_folder_is_reported(missing):
    write_folder()
    for number in missing:
        Path(f"depth/{number:03}.png").unlink()
    assert f"Number {missing[0]} of depth/%03d.png is missing" in lossy_run("-i depth/%03d.png -c:v segdepth out.mkv")
    ffmpeg("-i depth/%03d.png -frames:v 2 -c:v segdepth out.mkv")
    ffmpeg("-pattern_type glob -i depth/*.png -c:v segdepth out.mkv")
    assert_array_equal(read_frames("out.mkv"), np.delete(DEPTH, missing, axis=0))


@pytest.mark.parametrize("first, last", [(3, 3), (4, 7)])
def test_packets_lost_just_before_a_key_frame_are_reported(first, last):
    ffmpeg("-i", encode(DEPTH, options="-g 4"), rf"-c copy -bsf:v 'noise=drop=between(n\,{first}\,{last})' gap.mkv")
    assert f"{last - first + 1} frame(s) before this key frame were lost" in lossy_run("-i gap.mkv -c:v ffv1 out.mkv")
    assert_array_equal(read_frames("out.mkv"), np.delete(DEPTH, range(first, last + 1), axis=0))
    ffmpeg_error("-xerror -i gap.mkv -f null -")


def test_cuts_that_were_joined_are_no_loss():
    ffmpeg("-i", encode(DEPTH, options="-g 4"), "-c copy -frames:v 3 a.mkv -c copy -ss 0.25 b.mkv")
    Path("pieces.txt").write_text("file a.mkv\nfile b.mkv\n")
    assert "cut out" in ffmpeg("-xerror -f concat -i pieces.txt -c:v ffv1 out.mkv").stderr
    assert_array_equal(read_frames("out.mkv"), DEPTH[[0, 1, 2, 8, 9, 10, 11]])


def test_the_fault_of_the_first_release_is_recognised():
    encode(DEPTH, "old.mkv", "-preset fast")
    assert follow("Streams written by release 1.0.0") == ""
    ffmpeg("-i", Path(__file__).with_name("miscoded-by-1.0.0.nut"), "-c copy old.mkv")
    done = follow("Streams written by release 1.0.0", check=False)
    assert (done.returncode, done.stdout) == (1, "0.000000\n")
    assert "fault of segdepth 1.0.0" in lossy_run("-i old.mkv -f null -")


def test_a_source_picture_that_cannot_be_read_is_reported():
    write_folder()
    Path("depth/004.png").write_bytes(b"not a picture")
    assert "1 depth frames could not be decoded" in lossy_run("-i depth/%03d.png -c:v segdepth out.mkv")


def test_seeking_by_the_colours_key_frames_loses_no_depth():
    ffmpeg("-i", write_frames("colour.nut", colour_of(DEPTH), options="-c:v png"), "-i", encode(DEPTH, options="-g 4"),
           "-map 0 -map 1 -c copy -cluster_size_limit 0 both.mkv")
    assert ffmpeg("-ss 0.19 -i both.mkv -map 0:1 -c:v rawvideo tail.nut").stderr == ""
    assert_array_equal(read_frames("tail.nut"), DEPTH[6:])

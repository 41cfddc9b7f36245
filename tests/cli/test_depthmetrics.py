# SPDX-License-Identifier: LGPL-2.1-or-later
"""The depthmetrics filter."""
import re
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from clips import encode
from harness import ffmpeg, ffmpeg_error, synthetic_depth, write_frames
from picture_files import write_input

REFERENCE = synthetic_depth(3, bits=12)


def measure(depth, reference, graph="depthmetrics"):
    """Returns the summary, each frame's figures and the log."""
    log = ffmpeg("-v info -i", Path(depth), "-i", Path(reference), "-filter_complex",
                 [f"{graph},metadata=print:file=tags.txt"], "-f rawvideo passed.raw").stderr
    summary = {name: float(value) for name, value in re.findall(r"(\w+):(\S+)", re.search("Depth (.*)", log)[1])}
    frames = {}
    for name, value in re.findall(r"lavfi.depthmetrics.(\w+)=(.*)", Path("tags.txt").read_text()):
        frames.setdefault(name, []).append(float(value))
    return summary, frames, log


@pytest.mark.parametrize("dtype, hole", [(np.uint16, 0), (np.float32, np.nan)])
def test_figures_agree_with_numpy(dtype, hole):
    noise = np.random.default_rng(0).integers(-3, 4, REFERENCE.shape) * [[[1]], [[0]], [[5]]]
    depth, reference = (REFERENCE + noise).astype(dtype), REFERENCE.astype(dtype)
    depth[0, 0, :5] = reference[0, 0, 2:9] = hole
    error = np.abs(noise).astype(float)
    error[0, 0, :9] = np.nan
    summary, frames, _ = measure(write_input("depth", depth), write_input("reference", reference))
    assert frames["rmse"] == pytest.approx(np.sqrt(np.nanmean(error ** 2, axis=(1, 2))))
    assert frames["max"] == [3, 0, 15] and frames["holes_changed"] == [6, 0, 0]
    assert summary == pytest.approx({"rmse": np.sqrt(np.nanmean(error ** 2)), "mae": np.nanmean(error), "max": 15,
                                     "holes_changed": 6, "flying": 0, "compared": error.size - 9, "frames": 3})
    assert_array_equal(np.fromfile("passed.raw", dtype), depth.ravel())


def test_a_blurred_edge_flies_and_a_moved_one_does_not():
    reference = np.tile(np.repeat(np.uint8([50, 200]), 8), (2, 10, 1))
    depth = reference.copy()
    depth[:, :, 8] = [[120], [50]]
    paths = write_frames("depth.nut", depth), write_frames("reference.nut", reference)
    assert measure(*paths)[1]["flying"] == [10, 0]
    assert measure(*paths, "depthmetrics=flying_distance=70")[1]["flying"] == [0, 0]


def test_a_streams_holes_are_those_of_its_source_too():
    source = REFERENCE.copy()
    source[:, :3] = 65535
    summary = measure(encode(source, options="-invalid 65535 -max_error 2"), write_frames("source.nut", source))[0]
    assert summary["holes_changed"] == 0 and summary["max"] == 2 and summary["compared"] == (source < 65535).sum()


def test_frames_at_other_times_earn_advice_that_works():
    paths = write_frames("depth.nut", REFERENCE, rate=10), write_frames("reference.nut", REFERENCE)
    assert "settb=1,setpts=N" in measure(*paths)[2]
    assert measure(*paths, "[0]settb=1,setpts=N[a];[1]settb=1,setpts=N[b];[a][b]depthmetrics")[0]["max"] == 0


def test_unlike_inputs_are_refused():
    for name, unit in (("a.mkv", 0.001), ("b.mkv", 0.0002)):
        encode(REFERENCE, name, f"-depth_kind distance -depth_unit {unit}")
    assert "depthconvert" in ffmpeg_error("-i a.mkv -i b.mkv -filter_complex depthmetrics -f null -")
    write_frames("small.nut", REFERENCE[:, :8])
    assert "one size" in ffmpeg_error("-i a.mkv -i small.nut -filter_complex depthmetrics -f null -")

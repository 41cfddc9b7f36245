# SPDX-License-Identifier: LGPL-2.1-or-later
"""The published methods through ffmpeg: -method, -method_params, their tags, and dropping layers."""
import numpy as np
import pytest

from clips import encode_guided, finished_frames, tags
from harness import colour_of, ffmpeg, ffmpeg_error, packet_sizes, psnr, read_frames, synthetic_depth, write_frames

METHODS = ["merge", "hierarchy", "quadtree", "silhouettes", "edgeblocks"]


def write_scene(count=2, **options):
    depth = synthetic_depth(count, 99, 71, **options)
    write_frames("depth.nut", depth)
    write_frames("colour.mkv", colour_of(depth), options="-c:v ffv1 -pix_fmt yuv444p")
    return depth


def code(method, qp=30, parameters=None):
    options = f"-method:v:1 {method} -qp:v:1 {qp}" + (f" -method_params {parameters}" if parameters else "")
    encode_guided("depth.nut", "colour.mkv", options=options)


@pytest.mark.parametrize("method", METHODS)
def test_each_method_follows_the_qp_and_improves_on_its_preview(method):
    depth = write_scene()
    points = []
    for qp in (24, 44):
        code(method, qp)
        assert [(frame["method"], frame["qp"]) for frame in tags("both.mkv", "v:1")] == [(method, str(qp))] * 2
        points.append((sum(packet_sizes("both.mkv", "v:1")), psnr(finished_frames(), depth)))
    assert points[0][0] > points[1][0] and points[0][1] > max(points[1][1], 30)
    preview = read_frames("both.mkv", "v:1")
    assert 15 < psnr(preview, depth) < points[1][1]


@pytest.mark.parametrize("method", METHODS)
def test_holes_in_millimetres_stay_exactly_where_they_were(method):
    depth = write_scene(1, bits=16) // 8
    depth[:, 10:30, 40:47] = depth[:, -3:] = depth[:, 50, 5] = 0
    write_frames("depth.nut", depth)
    code(method, 40)
    finished = finished_frames()
    assert np.array_equal(finished == 0, depth == 0)
    assert np.median(np.abs(finished.astype(int) - depth)) < 12


def test_parameters_reach_the_method():
    write_scene(1)
    code("merge", parameters="initial_regions=200:final_regions=17")
    assert tags("both.mkv", "v:1")[0]["regions"] == "17"


@pytest.mark.parametrize("method, parameters, cause", [
    ("merge", "objects=2", "no parameter 'objects'; choose from coefficient_bits,"),
    ("silhouettes", "objects=1", "objects must be a whole number from 2 to 16"),
    ("quadtree", "threshold=4:rate=0.1", "give threshold or rate, not both"),
    ("edgeblocks", "block=6", "block must be a power of two")])
def test_bad_parameters_are_explained(method, parameters, cause):
    write_scene(1)
    assert cause in ffmpeg_error("-i depth.nut -i colour.mkv -filter_complex segdepthguide -c:v segdepth -qp 30",
                                 f"-method {method} -method_params {parameters} out.mkv")


def test_silhouettes_gains_with_each_layer_that_the_bitstream_filter_keeps():
    depth = write_scene(1)
    code("silhouettes", 24, "objects=3:layers=4")
    sizes, qualities = [], []
    for keep in range(5):
        ffmpeg(f"-i both.mkv -map 0 -c copy -bsf:v:1 segdepth_layers=layers={keep} kept.mkv")
        assert tags("kept.mkv", "v:1")[0].get("layers", "0") == str(keep)
        sizes += packet_sizes("kept.mkv", "v:1")
        qualities.append(psnr(finished_frames("kept.mkv"), depth))
    assert sizes == sorted(set(sizes)) and qualities == sorted(set(qualities))
    assert np.array_equal(finished_frames("kept.mkv"), finished_frames("both.mkv"))


def test_ffprobe_shows_the_share_of_each_block_mode():
    write_scene(1)
    code("edgeblocks")
    shares = {key[6:]: float(value) for key, value in tags("both.mkv", "v:1")[0].items() if key.startswith("share_")}
    assert set(shares) == {"smooth", "contour", "displaced", "corrected", "spatial", "temporal", "listed"}
    assert sum(shares.values()) == pytest.approx(1, abs=1e-4) and 0.3 < shares["smooth"] < 0.9

# SPDX-License-Identifier: LGPL-2.1-or-later
"""Several views in one stream, and coding for the rendered picture."""
import numpy as np
from numpy.testing import assert_array_equal

from clips import encode, ragged_scene, tags
from harness import (BUILD, colour_of, ffmpeg, ffmpeg_error, packet_sizes, psnr, read_frames, run, synthetic_depth,
                     write_frames)


def test_tuning_for_synthesis_spends_less_on_depth_that_flat_colour_hides():
    depth, _ = ragged_scene(1, 192, 128, smoothing=3)
    depth[:, :, 64:] = synthetic_depth(1, 128, 128)
    colour = colour_of(depth)
    colour[:, :, :80] = 128
    write_frames("colour.nut", colour)

    def render(source, graph):
        ffmpeg(f"-i {source} -i colour.nut -filter_complex {graph}viewsynth=shift=12 -c:v rawvideo eye.nut")
        return read_frames("eye.nut")

    def size_and_quality(options):
        ffmpeg("-i depth.nut -i colour.nut -filter_complex segdepthguide -c:v segdepth", options, "coded.nut")
        return sum(packet_sizes("coded.nut")), psnr(reference, render("coded.nut", "[0][1]segdepthrecon[d];[d][1]"))

    reference = render(write_frames("depth.nut", depth), "")
    sizes, qualities = zip(*(size_and_quality(f"-qp {qp}") for qp in (60, 56, 52, 48, 44)))
    size, quality = size_and_quality("-qp 44 -tune synthesis -max_shift 12")
    assert size < 0.8 * sizes[-1] and quality > np.interp(size, sizes, qualities)


def test_a_surface_has_one_label_in_both_views():
    run(BUILD / "tools/scenegen", "--size 192x144 --frames 1 --views 2 --baseline 0.2 --seed 7 rig")
    ffmpeg("-i rig/depth0/000.png -i rig/color0.y4m -i rig/depth1/000.png -i rig/color1.y4m",
           "-filter_complex segdepthguide=views=2:cameras=rig/cameras.json -c:v segdepth -qp 36 coded.nut")
    ffmpeg("-export_regions 1 -i coded.nut -i rig/color0.y4m -i rig/color1.y4m",
           "-filter_complex segdepthrecon=views=2:draw=labels[a][b] -map [a] -map [b] -c:v rawvideo labels.nut")
    left, right = (read_frames("labels.nut", f"v:{view}")[0] for view in (0, 1))
    inverse_depth = 1 / 10 + read_frames("rig/depth1/000.png")[0] / 255 * (1 / 2 - 1 / 10)
    y, x = np.mgrid[:144, :192]
    x_in_left = np.minimum(np.rint(x + 0.9 * 192 * 0.2 * inverse_depth).astype(int), 191)
    assert len(np.unique(right)) > 5 and np.mean(left[y, x_in_left] == right) > 0.7


def test_a_later_view_keeps_its_holes_and_conflicting_ones_are_refused():
    depth = synthetic_depth(1)
    holed = np.where(np.random.default_rng(0).random(depth.shape) < 0.1, 0, depth).astype(np.uint8)
    encode(holed, "holed.mkv", "-invalid 0")
    stacking = "-i first.mkv -i holed.mkv -filter_complex [0][0][1][1]segdepthguide=views=2 -c:v segdepth -qp 45 s.mkv"
    encode(depth, "first.mkv")
    ffmpeg(stacking)
    assert tags("s.mkv")[0]["invalid"] == "0"
    assert_array_equal(read_frames("s.mkv")[:, 48:] == 0, holed == 0)
    encode(depth, "first.mkv", "-invalid 255")
    assert "separate streams" in ffmpeg_error(stacking)

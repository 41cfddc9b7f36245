"""Several views in one stream, and coding for the rendered picture."""
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from clips import encode, tags
from harness import BUILD, ffmpeg, ffmpeg_error, packet_sizes, psnr, read_frames, run, synthetic_depth

SOURCES = "-i rig/depth0/000.png -i rig/color0.y4m -i rig/depth1/000.png -i rig/color1.y4m"
CODED = "-i coded.nut -i rig/color0.y4m -i rig/color1.y4m"
RIG = "views=2:cameras=rig/cameras.json"


@pytest.fixture
def rig():
    run(BUILD / "tools/scenegen", "--size 192x144 --frames 1 --views 2 --baseline 0.2 --seed 7 rig")


def code_pair(options):
    ffmpeg(SOURCES, f"-filter_complex segdepthguide={RIG} -c:v segdepth", options, "coded.nut")
    return sum(packet_sizes("coded.nut"))


def rendered(inputs, graph):
    ffmpeg(inputs, f"-filter_complex {graph}:position=0.5,extractplanes=y -c:v rawvideo middle.nut")
    return read_frames("middle.nut")


def test_tuning_for_synthesis_renders_better_at_equal_size(rig):
    reference = rendered(SOURCES, f"viewsynth={RIG}")

    def point(options):
        size = code_pair(options)
        return size, psnr(reference, rendered(CODED, "segdepthrecon=views=2[a][b];[a][1][b][2]viewsynth=views=2"))

    sizes, qualities = zip(*(point(f"-qp {qp}") for qp in (56, 50, 44, 38, 32)))
    size, quality = point("-qp 44 -tune synthesis")
    assert sizes[0] < size < sizes[-1] and quality > np.interp(np.log(size), np.log(sizes), qualities)


def test_a_surface_has_one_label_in_both_views(rig):
    code_pair("-qp 36")
    ffmpeg("-export_regions 1", CODED, "-filter_complex segdepthrecon=views=2:draw=labels[a][b]",
           "-map [a] -map [b] -c:v rawvideo labels.nut")
    left, right = (read_frames("labels.nut", f"v:{view}")[0] for view in (0, 1))
    inverse_depth = 1 / 10 + read_frames("rig/depth1/000.png")[0] / 255 * (1 / 2 - 1 / 10)
    y, x = np.mgrid[:144, :192]
    x_in_left = np.minimum(np.rint(x + 0.9 * 192 * 0.2 * inverse_depth).astype(int), 191)
    assert len(np.unique(right)) > 5 and np.mean(left[y, x_in_left] == right) > 0.7


def test_a_later_view_keeps_its_holes_and_conflicting_ones_are_refused():
    depth = synthetic_depth(1)
    holed = np.where(np.random.default_rng(0).random(depth.shape) < 0.1, 0, depth).astype(np.uint8)
    encode(holed, "holed.mkv", "-invalid 0")
    stacking = "-i first.mkv -i holed.mkv -filter_complex [0][0][1][1]segdepthguide=views=2 -c:v segdepth -qp 45 all.mkv"
    encode(depth, "first.mkv")
    ffmpeg(stacking)
    assert tags("all.mkv")[0]["invalid"] == "0"
    assert_array_equal(read_frames("all.mkv")[:, 48:] == 0, holed == 0)
    encode(depth, "first.mkv", "-invalid 255")
    assert "separate streams" in ffmpeg_error(stacking)

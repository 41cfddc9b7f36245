# SPDX-License-Identifier: LGPL-2.1-or-later
"""Runs each recipe of docs/guide.md as it is printed there, and checks what it leaves."""
import re
import shutil
import textwrap
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from clips import encode, finished_frames, guidable_still, guided_frames, tags, times
from harness import BUILD, PROJECT, Recipes, ffmpeg, ffprobe, psnr, read_frames, run, synthetic_depth, write_frames

follow = Recipes("guide.md")
DEPTH = synthetic_depth(12, 96, 64, bits=16)


def write_folder(frames, extension="png", options=""):
    for folder in ("depth", "back"):
        Path(folder).mkdir(exist_ok=True)
    write_frames(f"depth/%03d.{extension}", frames, options=f"-start_number 0 {options}")


def read_folder(pattern, pix_fmt=None):
    return read_frames(pattern, pix_fmt=pix_fmt or ffprobe("-show_streams", pattern)["streams"][0]["pix_fmt"])


def test_every_recipe_has_a_test():
    assert follow.untested(__file__) == []


@pytest.mark.parametrize("bits", [8, 16])
def test_folder(bits):
    depth = synthetic_depth(4, bits=bits)
    write_folder(depth)
    Path("back").rmdir()
    follow("Archive a folder of pictures")
    assert_array_equal(read_folder("back/%03d.png"), depth)


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_sensor_recording(line_end):
    steps = np.random.default_rng(0).integers(25_000, 40_000, 12) + (np.arange(12) == 7) * 12_345_678
    stamps = [f"{time // 10**6}.{time % 10**6:06}" for time in 1305031102_160407 + np.cumsum(steps)]
    write_folder(DEPTH)
    for index, stamp in enumerate(stamps):
        Path(f"depth/{index:03}.png").rename(f"depth/{stamp}.png")
    listing = "".join(f"{stamp} depth/{stamp}.png\n" for stamp in stamps)
    Path("depth.txt").write_bytes(f"# depth maps\n# timestamp filename\n{listing}".replace("\n", line_end).encode())

    follow("Archive a sensor recording")
    assert Fraction(ffprobe("-show_streams recording.nut")["streams"][0]["r_frame_rate"]) < 100
    follow("Export a sensor recording")
    assert Path("export/depth.txt").read_text(encoding="utf-8") == listing
    assert_array_equal([read_folder(f"export/depth/{stamp}.png")[0] for stamp in stamps[::11]], DEPTH[::11])
    assert_array_equal(read_frames("recording.nut"), DEPTH)


@pytest.mark.parametrize("pix_fmt, bits", [("yuv420p", 8), ("yuv420p10le", 10), ("yuv420p16le", 16)])
def test_raw_yuv(pix_fmt, bits):
    luma = (np.arange(11 * 96 * 64) % 2**bits).reshape(11, -1)
    chroma = np.full((11, 96 * 32), 2 ** (bits - 1))
    original = np.concatenate([luma, chroma], axis=1).astype("u1" if bits == 8 else "<u2").tobytes()
    Path("depth.yuv").write_bytes(original)
    follow("Raw YUV depth", format=pix_fmt)
    assert Path("back.yuv").read_bytes() == original


@pytest.mark.parametrize("bits", [9, 10, 12, 14])
def test_png_between_8_and_16_bits(bits):
    depth = synthetic_depth(2, bits=bits)
    encode(depth, "depth.mkv", pix_fmt=f"gray{bits}le")
    Path("back").mkdir()
    follow("PNG at 9 to 14 bits")
    assert_array_equal(read_folder("back/%03d.png"), depth)


def test_floats():
    depth = DEPTH[:2].astype(np.float32) / 1777
    depth[:, 5, 5] = np.nan
    write_folder(depth, "exr")
    follow("Float depth")
    assert_allclose(read_folder("back/%03d.pfm"), depth, atol=0.0005, rtol=2**-24)


def guided_file():
    depth, colour = guidable_still()
    encode(depth, "depth.mkv")
    write_frames("color.mkv", colour, options="-c:v ffv1")
    write_frames("raw.y4m", colour, options="-pix_fmt yuv420p")
    follow("Colour and depth in one file")
    return depth, colour


def test_colour_and_depth():
    depth, _ = guided_file()
    assert guided_frames("both.mkv") == [0] and len(finished_frames("one-pass.mkv")) == 1
    assert psnr(read_frames("finished.mkv"), depth) > psnr(read_frames("base.mkv"), depth)


def test_stereo():
    _, colour = guided_file()
    follow("2D to stereo")
    left, right = np.split(read_frames("stereo.mp4"), 2, axis=2)
    near_shift = round(20 * 213 / 255)
    assert psnr(left, colour) > psnr(right, colour) + 6
    assert psnr(right[:, :, :-near_shift], colour[:, :, near_shift:]) > psnr(right, colour) + 1


def test_inspection():
    guided_file()
    printed = follow("Inspect a stream")
    assert "profile=Guided" in printed and printed.count("segdepth.qp=37") == 2
    assert "segdepth.region.0=view=0" in printed
    assert read_frames("partition.png").shape == (1, 128, 192)


def test_playing():
    if not shutil.which(BUILD / "bin/ffplay"):
        pytest.skip("ffplay was not built")
    guided_file()
    follow("Play a stream", SDL_VIDEODRIVER="dummy", SDL_AUDIODRIVER="dummy", FFREPORT="file=play.log")
    log = Path("play.log").read_text(encoding="utf-8")
    assert "viewsynth" in log and "192x128" in log and "Giving the base" not in log


def test_multiview():
    run(BUILD / "tools/scenegen", "--size 96x64 --views 2 --baseline 0.2 --frames 2 --photos .")
    for view in range(2):
        ffmpeg(f"-i color{view}.y4m -pix_fmt yuv420p -f rawvideo v{view}_texture.yuv")
        ffmpeg(f"-i depth{view}/%03d.png -pix_fmt yuv420p -color_range pc -f rawvideo v{view}_depth.yuv")
    follow("Multiview video")
    assert tags("views.mkv", "v:2")[0]["cameras"] == "2"
    photo = read_frames("photo-middle.png")[0]
    assert psnr(read_frames("middle.y4m")[0], photo) > psnr(read_frames("color0.y4m")[0], photo) + 3


def test_views_without_colour():
    run(BUILD / "tools/scenegen", "--size 96x64 --views 2 --baseline 0.2 --frames 2 .")
    views = [read_frames(f"depth{view}/%03d.png") for view in range(2)]
    for view in range(2):
        encode(views[view], f"depth{view}.mkv")
    follow("Several views without colour")
    assert tags("views.mkv")[0].items() >= {"views": "2", "cameras": "2"}.items()
    assert_array_equal(read_frames("views.mkv"), np.concatenate(views, axis=1))


def test_pieces():
    write_folder(DEPTH)
    follow("Spread the work over machines")
    assert_array_equal(read_frames("joined.mkv"), DEPTH)
    assert_allclose(times("joined.mkv"), np.arange(12) / 30, atol=0.001)


def test_the_readmes_commands_run_on_a_generated_scene():
    if not shutil.which(BUILD / "bin/ffplay"):
        pytest.skip("ffplay was not built")
    run(BUILD / "tools/scenegen", "--size 96x64 --frames 2 .")
    Recipes("../README.md")("Examples", SDL_VIDEODRIVER="dummy", SDL_AUDIODRIVER="dummy")
    assert read_frames("stereo.mkv").shape == (2, 64, 192, 3)


def test_the_api_page_quotes_the_example_that_is_built_and_run():
    quoted = re.search(r"(?s)```c\n(.*?)```", (PROJECT / "docs/api.md").read_text(encoding="utf-8"))[1]
    assert textwrap.indent(quoted, "    ") in (PROJECT / "docs/examples/round_trip.c").read_text(encoding="utf-8")


@pytest.mark.parametrize("component, texi", [
    ("encoder=segdepth", "encoders_segdepth"), ("decoder=segdepth", "decoders_segdepth"),
    ("filter=segdepthguide", "filters_segdepthguide"), ("filter=segdepthrecon", "filters_segdepthrecon"),
    ("bsf=segdepth_layers", "bitstream_filters_segdepth"),
    pytest.param("demuxer=segdepth", "indevs_segdepth", marks=pytest.mark.full),
])
def test_every_option_is_in_both_manuals(component, texi):
    options = re.findall(r"(?m)^ +-?(\w+) +<", ffmpeg("-h", component).stdout.decode())
    reference = (PROJECT / "docs/options.md").read_text(encoding="utf-8")
    assert options and [name for name in options if not re.search(rf"`-?{name}\b", reference)] == []
    assert sorted(re.findall(r"@itemx? (\w+)", (PROJECT / f"docs/texi/{texi}.texi").read_text())) == sorted(options)

# SPDX-License-Identifier: LGPL-2.1-or-later
"""Depth as people have it gives the same samples as a clean file."""
import re
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from clips import GUIDED_DEPTH, KEEP_TIMES, encode, guided_frames, ragged_scene, tags
from harness import ffmpeg, ffmpeg_error, ffprobe, read_frames, write_frames

WIDTH, HEIGHT = 19, 14
STRICT = "-noauto_conversion_filters"


def every_level(bits):
    """Noise that holds both ends of the range, which a range conversion would change."""
    depth = np.random.default_rng(bits).integers(0, 2**bits, (2, HEIGHT, WIDTH))
    depth[:, 0, :2] = 0, 2**bits - 1
    return depth


def raw_bytes(depth, pix_fmt, bits):
    """Frames of grey as the format lays them out."""
    kind = np.dtype("u1" if bits == 8 else ">u2" if pix_fmt.endswith("be") else "<u2")
    chroma = {"420": (WIDTH + 1) // 2 * (HEIGHT // 2), "422": (WIDTH + 1) // 2 * HEIGHT, "444": WIDTH * HEIGHT}
    frames = []
    for frame in depth:
        if pix_fmt.startswith("yuv"):
            frames += [frame, np.full(2 * chroma[re.search(r"4\d\d", pix_fmt)[0]], 2 ** (bits - 1))]
        elif pix_fmt.startswith("gbrp"):
            frames += [frame] * 3
        elif pix_fmt.startswith(("rgba", "ya")):
            frames += [np.stack([frame] * (1 if pix_fmt.startswith("ya") else 3) + [np.full_like(frame, 77)], -1)]
        else:
            frames += [frame if pix_fmt.startswith("gray") else np.stack([frame] * 3, -1)]
    return b"".join(part.astype(kind).tobytes() for part in frames)


def raw_input(pix_fmt, data, options=""):
    Path("input.raw").write_bytes(data)
    return f"-f rawvideo -pixel_format {pix_fmt} -video_size {WIDTH}x{HEIGHT} {options} -i input.raw"


FORMATS = [("gray", 8), ("gray9le", 9), ("gray10be", 10), ("gray12le", 12), ("gray14be", 14), ("gray16le", 16),
           ("gray16be", 16), ("yuv420p", 8), ("yuvj444p", 8), ("yuv422p10le", 10), ("yuv420p16be", 16), ("rgb24", 8),
           ("bgr24", 8), ("rgba", 8), ("rgb48be", 16), ("gbrp12le", 12), ("ya8", 8), ("ya16be", 16)]


@pytest.mark.parametrize("pix_fmt, bits", FORMATS)
def test_every_format_comes_back_as_grey_of_its_bit_depth(pix_fmt, bits):
    depth = every_level(bits)
    ffmpeg(raw_input(pix_fmt, raw_bytes(depth, pix_fmt, bits)), "-c:v segdepth coded.mkv")
    assert ffprobe("-show_streams coded.mkv")["streams"][0]["pix_fmt"] == ("gray" if bits == 8 else f"gray{bits}le")
    assert_array_equal(read_frames("coded.mkv"), depth)


@pytest.mark.parametrize("pix_fmt, bits", [("gray", 8), ("gray12be", 12), ("yuv420p", 8), ("rgb48be", 16)])
@pytest.mark.parametrize("depth_range, colour_range", [("tv", "pc"), ("pc", "tv")])
def test_the_filters_take_them_too_whatever_the_range_tags(pix_fmt, bits, depth_range, colour_range):
    depth = every_level(bits)
    source = raw_input(pix_fmt, raw_bytes(depth, pix_fmt, bits), f"-color_range {depth_range}")
    write_frames("colour.mkv", np.zeros((2, 8, 8, 3), np.uint8), rate=25,
                 options=f"-c:v ffv1 -pix_fmt yuv420p -color_range {colour_range}")
    ffmpeg(STRICT, source, "-i colour.mkv -filter_complex",
           "[0:v][1:v]segdepthrecon[d];[d][1:v][0:v][1:v]segdepthguide=views=2 -c:v segdepth coded.mkv")
    assert_array_equal(read_frames("coded.mkv"), np.concatenate([depth, depth], axis=1))


def palette_input(indices, palette):
    frames = [frame.astype("u1").tobytes() + palette.astype("<u4").tobytes() for frame in indices]
    ffmpeg(raw_input("pal8", b"".join(frames)), "palette%d.png")
    return "-i palette%d.png"


@pytest.mark.parametrize("container", ["mkv", "mp4", "mov", "nut", "avi"])
def test_a_grey_palette_gives_its_greys_and_unused_colours_do_not_matter(container):
    indices = every_level(8) % 200
    greys = np.random.default_rng(0).permutation(256)
    palette = np.where(np.arange(256) < 200, greys * 0x010101, 0xff0000) | 0xff000000
    ffmpeg(palette_input(indices, palette), f"-c:v segdepth coded.{container}")
    ffmpeg(f"-i coded.{container} -c copy copy.mov")
    assert_array_equal(read_frames("copy.mov"), greys[indices])


def test_a_folder_whose_files_were_saved_in_different_ways():
    depth = every_level(8)
    palette_input(255 - depth, np.arange(255, -1, -1) * 0x010101 | 0xff000000)
    write_frames("palette1.png", depth[:1].astype(np.uint8), options="-update 1")
    write_frames("palette3.png", np.stack([depth[:1].astype(np.uint8)] * 3, -1), options="-update 1")
    ffmpeg("-i palette%d.png -c:v segdepth coded.mkv")
    assert_array_equal(read_frames("coded.mkv"), depth[[0, 1, 0]])


@pytest.mark.parametrize("pix_fmt", ["rgb24", "rgb48le", "pal8", "yuv420p", "gbrpf32le"])
def test_a_colour_mapped_picture_is_refused(pix_fmt):
    write_frames("mapped.nut", ragged_scene(1)[1])
    step = "-depth_step 0.01" if "f32" in pix_fmt else ""
    assert "colour-mapped" in ffmpeg_error(f"-i mapped.nut -vf format={pix_fmt} -c:v segdepth", step, "coded.mkv")


def test_one_coloured_pixel_is_enough():
    picture = np.stack([every_level(8)] * 3, -1).astype(np.uint8)
    picture[1, 13, 18, 2] ^= 1
    assert "differ at 18,13" in ffmpeg_error("-i", write_frames("in.nut", picture), "-c:v segdepth coded.mkv")


def test_values_beyond_the_bit_depth_are_refused():
    source = raw_input("gray10le", raw_bytes(every_level(12), "gray10le", 10))
    assert "4095 does not fit" in ffmpeg_error(source, "-c:v segdepth coded.mkv")


@pytest.mark.parametrize("size", [(1, 1), (1, 9), (9, 1), (8192, 1), (2, 8192)])
def test_extreme_sizes(size):
    depth = np.random.default_rng(0).integers(0, 65536, (2, size[1], size[0])).astype(np.uint16)
    assert_array_equal(read_frames(encode(depth)), depth)


def float_depth(low, high):
    depth = np.random.default_rng(0).uniform(low, high, (2, HEIGHT, WIDTH)).astype(np.float32)
    depth[:, 3, :3] = np.nan, np.inf, -np.inf
    return depth


def assert_within(decoded, depth, bound):
    """A float cannot hold every multiple of a step, so its own rounding comes on top."""
    valid = np.isfinite(depth)
    assert decoded.dtype == np.float32
    assert_array_equal(np.isnan(decoded), ~valid)
    assert_allclose(decoded[valid].astype(float), depth[valid].astype(float), atol=bound, rtol=2**-24)


@pytest.mark.parametrize("low, high, step", [(0, 60, 0.001), (-20, 20, 0.001), (1000, 1030, 0.0005), (0, 1e-6, 1e-10)])
def test_floats_come_back_within_half_a_step(low, high, step):
    depth = float_depth(low, high)
    depth[:, 0, 0] = low
    assert_within(read_frames(encode(depth, options=f"-depth_step {step}")), depth, step / 2)


@pytest.mark.parametrize("pix_fmt, kind, planes", [("grayf32be", ">f4", 1), ("gbrpf32le", "<f4", 3),
                                                   ("grayf16le", "<f2", 1), ("gbrpf16be", ">f2", 3)])
def test_raw_float_formats(pix_fmt, kind, planes):
    if pix_fmt.encode() not in ffmpeg("-pix_fmts").stdout:
        pytest.skip("this FFmpeg has no half floats")
    depth = float_depth(0, 40).astype(kind)
    ffmpeg(raw_input(pix_fmt, depth.repeat(planes, axis=0).tobytes()), "-c:v segdepth -depth_step 0.002 coded.mkv")
    assert_within(read_frames("coded.mkv"), depth, 0.001)


@pytest.mark.parametrize("name, pix_fmt, planes", [("in.pfm", "grayf32le", 1), ("in.exr", "grayf32le", 1),
                                                   ("in.exr", "gbrpf32le", 3)])
def test_float_files_are_not_clamped(name, pix_fmt, planes):
    depth = float_depth(0, 400)[:1]
    ffmpeg(raw_input(pix_fmt, depth.repeat(planes, axis=0).tobytes()), "-update 1", name)
    ffmpeg(f"-i {name} -c:v segdepth -depth_step 0.01 coded.mkv")
    assert_within(read_frames("coded.mkv"), depth, 0.005)


@pytest.mark.parametrize("options", ["-qp 40", "-max_error 3"])
@pytest.mark.parametrize("low, high", [(0, 90), (-3000, 500), (7e6, 7.1e6)])
def test_the_error_names_a_step_that_works(options, low, high):
    depth = float_depth(low, high)
    log = ffmpeg_error(raw_input("grayf32le", depth.tobytes()), "-c:v segdepth", options, "coded.mkv")
    step = re.search(r"-depth_step (\S+) would work", log)[1]
    assert_within(read_frames(encode(depth, options=f"-depth_step {step}")), depth, float(step) / 2)


def test_floats_may_drift_beyond_the_first_frames_range():
    depth = np.concatenate([float_depth(0, 30), float_depth(50, 80), float_depth(0, 1) * np.nan, float_depth(-9, 9)])
    assert_within(read_frames(encode(depth, options="-depth_step 0.001")), depth, 0.0005)


def test_a_float_stream_transcodes_exactly_without_repeating_its_step():
    encode(float_depth(-5, 50), options="-depth_step 0.003")
    ffmpeg("-i coded.mkv -c:v segdepth again.mkv")
    assert tags("again.mkv")[0]["depth_step"] == "0.003"
    assert_array_equal(read_frames("again.mkv"), read_frames("coded.mkv"))


def test_guided_floats():
    depth, colour = ragged_scene(3)
    depth = depth.astype(np.float32) / 100 - 1
    ffmpeg("-i", write_frames("colour.nut", colour), "-i", encode(depth, options="-depth_step 0.01"), KEEP_TIMES,
           "-filter_complex [1:v][0:v]segdepthguide[d] -map 0:v -c:v:0 ffv1 -map [d]", GUIDED_DEPTH, "both.mkv")
    assert guided_frames() == [0, 1, 2]
    ffmpeg("-i both.mkv -filter_complex [0:v:1][0:v:0]segdepthrecon -c:v segdepth finished.mkv")
    assert np.abs(read_frames("finished.mkv") - depth).mean() < np.abs(read_frames("both.mkv", "v:1") - depth).mean()

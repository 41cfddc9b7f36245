# SPDX-License-Identifier: LGPL-2.1-or-later
"""EXR, TIFF and Netpbm files give the numbers that they store when they are taken as depth, and only then."""
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from harness import ffmpeg, ffmpeg_error, read_frames, synthetic_depth
from picture_files import filtered, write_exr, write_pfm, write_pgm, write_tiff

MILLIMETRES = synthetic_depth(1, 37, 23, bits=12)[0]
METRES = (MILLIMETRES / 1000).astype(np.float32)
GREY = np.full(METRES.shape, 0.5, np.float16)
RENDER = dict.fromkeys("RGBA", GREY)


def as_depth(path, before=""):
    frames, log = filtered(path, "depthconvert=from_invalid=none", before)
    return frames[0], log


def coded(path, options="", before=""):
    ffmpeg(before, "-i", Path(path), options, "-c:v segdepth -preset fast coded.mkv")
    return read_frames("coded.mkv")[0]


@pytest.mark.parametrize("channels", [
    {"Z": METRES},
    {"V": METRES},
    {"distance": METRES, "A": GREY},
    {**RENDER, "Z": METRES},
    {"Y": GREY, "Z": METRES},
    {**RENDER, "depth.R": METRES, "depth.G": GREY, "N.X": GREY, "N.Y": GREY, "N.Z": GREY},
    {"View.Combined.R": GREY, "View.Denoising Depth.Z": GREY, "View.Depth.Z": METRES, "View.Mist.Z": GREY},
    {"Color.R": GREY, "Depth.V": METRES},
    {**RENDER, "VRayZDepth": METRES},
    dict.fromkeys("RGB", METRES),
], ids=lambda channels: ",".join(channels))
def test_exr_depth_is_found(channels):
    assert_array_equal(as_depth(write_exr("in.exr", channels))[0], METRES)


@pytest.mark.parametrize("values, expected", [
    (METRES.astype(np.float16), np.float32),
    (MILLIMETRES.astype(np.uint32), np.uint16),
    (MILLIMETRES.astype(np.uint32) * 1000, np.float32),
])
def test_exr_sample_types(values, expected):
    depth, _ = as_depth(write_exr("in.exr", {**RENDER, "Z": values}))
    assert depth.dtype == expected
    assert_array_equal(depth, values)


@pytest.mark.parametrize("place", range(3))
def test_exr_depth_in_any_part(place):
    parts = [RENDER, {"mask": GREY}]
    parts.insert(place, {"Depth.Z": METRES})
    assert_array_equal(as_depth(write_exr("in.exr", *parts))[0], METRES)


@pytest.mark.parametrize("channels, complaint", [
    ({"Left.Depth.Z": GREY, "Right.Depth.Z": METRES}, "Both Left.Depth.Z and Right.Depth.Z"),
    ({"Left.Mist.Z": GREY, "Right.Mist.Z": METRES}, "one of: Left.Mist.Z, Right.Mist.Z"),
])
def test_an_unclear_exr_names_the_choices(channels, complaint):
    path = write_exr("in.exr", channels)
    assert complaint in ffmpeg_error("-i in.exr -vf depthconvert -f null -")
    for layer in (max(channels), max(channels).removesuffix(".Z")):
        assert_array_equal(as_depth(path, f"-layer {layer}")[0], METRES)


def test_dwa_is_refused_since_its_depth_would_be_wrong():
    write_exr("in.exr", {"Z": METRES}, compression=8)
    assert "DWA" in ffmpeg_error("-i in.exr -vf depthconvert -f null -")


@pytest.mark.parametrize("kind, layout", [
    ("f4", {}), ("f4", {"order": ">", "predictor": 3}), ("f4", {"predictor": 3, "tile": 16}),
    ("f2", {}), ("f2", {"predictor": 3}), ("f8", {"order": ">"}),
    ("i1", {}), ("i2", {"predictor": 2}), ("i2", {"order": ">"}), ("i4", {"predictor": 2}), ("i8", {}),
    ("u4", {"order": ">", "predictor": 2}), ("u2", {"tile": 16}), ("u2", {"white_is_zero": True}),
], ids=str)
def test_tiff_sample_types(kind, layout):
    values = {"f": METRES - 1, "i": MILLIMETRES.astype(int) - 1000, "u": MILLIMETRES}[kind[0]].astype(kind)
    depth, log = as_depth(write_tiff("in.tif", values, **layout))
    assert depth.dtype == (np.uint16 if kind[0] == "u" else np.float32)
    assert_array_equal(depth, values)
    assert "rounded" not in log


def test_a_negative_sample_earns_advice_that_works():
    path = write_tiff("in.tif", np.int16([[-16, 0, 160]]))
    assert "depthconvert=from_invalid=-16" in as_depth(path)[1]
    assert_array_equal(filtered(path, "depthconvert=from_invalid=-16")[0], [[[np.nan, 0, 160]]])


def test_digits_that_a_float_loses_are_reported():
    depth, log = as_depth(write_tiff("in.tif", MILLIMETRES / 1000))
    assert_array_equal(depth, METRES)
    assert "rounded" in log


def test_a_sequence_of_wide_integers_can_be_read_alike():
    pages = [MILLIMETRES.astype(np.int32) * factor for factor in (1, 100)]
    for number, page in enumerate(pages):
        write_tiff(f"{number}.tif", page)
    assert "-stored_values float" in ffmpeg_error("-i %d.tif -c:v segdepth coded.mkv")
    assert_array_equal(filtered("%d.tif", "depthconvert", "-stored_values float")[0], pages)


def test_a_tiff_stack_warns_and_gives_any_page():
    path = write_tiff("in.tif", MILLIMETRES, MILLIMETRES + 1, MILLIMETRES + 2)
    assert "tiffsplit" in as_depth(path)[1]
    depth, log = as_depth(path, "-page 3")
    assert_array_equal(depth, MILLIMETRES + 2)
    assert "pages" not in log


@pytest.mark.parametrize("maxval, options", [(4095, {}), (10000, {"plain": True}), (100, {}),
                                             (4095, {"line_end": "\r\n"})])
def test_pgm_is_not_stretched(maxval, options):
    assert_array_equal(coded(write_pgm("in.pgm", MILLIMETRES % maxval, maxval, **options)), MILLIMETRES % maxval)


@pytest.mark.parametrize("options", [{"scale": -0.003922}, {"scale": 256}, {"line_end": "\r\n"}])
def test_pfm_is_not_scaled(options):
    assert_array_equal(as_depth(write_pfm("in.pfm", METRES, **options))[0], METRES)


def test_a_file_cut_short_gives_no_depth():
    whole = write_exr("in.exr", {"Z": METRES}).read_bytes()
    Path("in.exr").write_bytes(whole[:-200])
    assert "cut short" in ffmpeg_error("-i in.exr -vf depthconvert -f null -")


@pytest.mark.parametrize("graph", ["-filter_complex [0]split[a][b];[a][b]vstack,crop=h=ih/2:y=0", "-vf null"])
def test_the_encoder_is_found_behind_other_filters(graph):
    assert_array_equal(coded(write_pgm("in.pgm", MILLIMETRES, 4095), graph), MILLIMETRES)


def test_other_uses_are_left_as_they_were():
    write_pgm("in.pgm", MILLIMETRES, 4095)
    stretched = MILLIMETRES * (65535 / 4095)
    ffmpeg("-i in.pgm -i in.pgm -filter_complex [0]null[p];[1]null[d] -map [p] -update 1 plain.png",
           "-map [d] -c:v segdepth coded.mkv")
    assert_allclose(read_frames("plain.png")[0], stretched, atol=1)
    assert_array_equal(read_frames("coded.mkv")[0], MILLIMETRES)
    assert_allclose(coded("in.pgm", before="-stored_values 0"), stretched, atol=1)
    assert_array_equal(filtered(write_pfm("in.pfm", METRES, -2), "null")[0][0], METRES / 2)
    assert np.ptp(read_frames(write_exr("in.exr", {**RENDER, "Z": METRES}))) == 0


def test_one_decoder_for_two_uses_is_reported():
    write_pgm("in.pgm", MILLIMETRES, 4095)
    assert "one -i for each" in ffmpeg("-i in.pgm -update 1 plain.png -c:v segdepth coded.mkv").stderr


def test_floats_written_to_png_earn_advice_that_works():
    write_pfm("in.pfm", METRES)
    assert "depthconvert=unit=0.001" in ffmpeg("-i in.pfm -update 1 out.png").stderr
    assert ffmpeg("-i in.pfm -vf depthconvert=unit=0.001 -update 1 out.png").stderr == ""
    assert_array_equal(read_frames("out.png")[0], MILLIMETRES)
    assert ffmpeg("-i in.pfm -update 1 out.exr").stderr == ""

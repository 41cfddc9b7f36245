# SPDX-License-Identifier: LGPL-2.1-or-later
"""The depthconvert filter."""
import re
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from clips import encode
from harness import ffmpeg, ffmpeg_error, ffprobe, read_frames, synthetic_depth, write_frames
from picture_files import filtered, write_input

MILLIMETRES = synthetic_depth(2, bits=13)
MILLIMETRES[:, :4, :6] = 0


def convert(values, options, dtype):
    """One row through the filter. Returns it with the log."""
    frames, log = filtered(write_input("in", np.array([[values]], dtype)), f"depthconvert={options}")
    return frames[0, 0], log


@pytest.mark.parametrize("values, dtype, options, expected, expected_type", [
    ([1.2344, 65.535, 0, np.nan, np.inf], "f4", "from_unit=1:unit=0.001", [1234, 65535, 0, 0, 0], "u2"),
    ([1234, 0], "u2", "from_unit=0.001:unit=1", [1.234, np.nan], "f4"),
    ([1234, 0], "u2", "from_unit=0.001:unit=1:invalid=0", [1.234, 0], "f4"),
    ([5000, 0, 65535], "u2", "from_unit=0.0002:unit=0.001:from_invalid=0|65535", [1000, 0, 0], "u2"),
    ([499, 500, 5000, 5001], "u2", "from_unit=0.001:min=0.5:max=5", [0, 500, 5000, 0], "u2"),
    ([1.1, 1.2, np.inf], "f4", "max=1.1", [1.1, np.nan, np.inf], "f4"),
    ([0, 7, 65535], "u2", "from_invalid=65535:max=5", [0, 65535, 65535], "u2"),
    ([-16, 160], "f4", "from_invalid=-16:format=gray16", [0, 160], "u2"),
    ([1, 2, 4, np.nan], "f4", "kind=inverse:znear=1:zfar=4:format=gray", [255, 85, 1, 0], "u1"),
    ([255, 85, 0], "u1", "from_znear=1:from_zfar=4:kind=distance", [1, 2, 4], "f4"),
    ([255, 0], "u1", "from_znear=1:from_zfar=inf:kind=distance", [1, np.inf], "f4"),
    ([255, 51, 0], "u1", "from_kind=inverse:format=gray16", [65535, 13107, 0], "u2"),
    ([255, 85, 0], "u1", "from_znear=1:from_zfar=4:max=2", [255, 85, 0], "u1"),
    ([255, 0], "u1", "from_near_zero=1", [0, 255], "u1"),
    ([40, np.inf], "f4", "from_kind=disparity:focal=500:baseline=0.2:disparity_offset=10:kind=distance",
     [2, np.nan], "f4"),
    ([2000], "u2", "from_unit=0.001:focal=500:baseline=0.2:kind=disparity:unit=1/256", [12800], "u2"),
    ([16, 89, 235], "u1", "from_range=limited", [0, 85, 255], "u1"),
    ([1, 99], "f4", "unit=0.001:overflow=clip", [1000, 65535], "u2"),
    ([100, 300, 500], "f4", "normalize=1:invalid=none", [0, 32768, 65535], "u2"),
    ([100, 200, 500], "f4", "normalize=1:from_near_zero=1:format=grayf32", [1, 0.75, 0], "f4"),
    ([1, 2, 4], "f4", "normalize=1:from_kind=distance:format=gray:invalid=none", [255, 85, 0], "u1"),
])
def test_conversions_that_lose_nothing_unasked(values, dtype, options, expected, expected_type):
    result, log = convert(values, options, dtype)
    assert_array_equal(result, np.array(expected, expected_type))
    assert result.dtype == expected_type and log == ""


@pytest.mark.parametrize("values, dtype, options, expected, warning", [
    ([1, 1e10, -1], "f4", "unit=0.001", [1000, 0, 0], "2 readings of a picture became holes"),
    ([0.0004], "f4", "unit=0.001", [1], "moved by one step"),
    ([0.5, 8], "f4", "znear=1:zfar=4", [65535, 1], "wider znear and zfar"),
    ([2, 255], "u1", "from_range=limited", [0, 255], "tagged wrongly"),
    ([1000, 2000], "u2", "max=5", [0, 0], "leave no reading"),
    ([1, np.nan], "f4", "unit=0.001:invalid=none", [1000, 0], "holes became the reading 0"),
])
def test_losses_are_reported(values, dtype, options, expected, warning):
    result, log = convert(values, options, dtype)
    assert_array_equal(result, expected)
    assert warning in log


@pytest.mark.parametrize("dtype, options, remedy", [
    ("u2", "unit=0.001", "give from_unit"),
    ("f4", "format=gray16", "give unit"),
    ("f4", "kind=inverse", "give znear and zfar"),
    ("u1", "from_kind=inverse:kind=distance", "give from_znear and from_zfar"),
    ("f4", "kind=disparity", "give focal"),
    ("f4", "focal=500:baseline=0.1", "give from_kind=disparity"),
    ("f4", "unit=0.00001:overflow=error", "format=grayf32"),
    ("f4", "low=1", "only with normalize"),
    ("u1", "from_invalid=256", "cannot occur"),
    ("u1", "from_invalid=0|x", "takes auto, none or numbers"),
    ("u1", "unpack=ay", "needs alpha"),
    ("u1", "unpack=rr", "each once"),
    ("u2", "unpack=rg", "8-bit"),
    ("u1", "format=rgb24", "must be grey"),
])
def test_refusals_name_a_remedy(dtype, options, remedy):
    path = write_input("in", np.full((1, 2, 2), 2.5).astype(dtype))
    assert remedy in ffmpeg_error("-i", path, ["-vf", f"depthconvert={options}"], "-f null -")


@pytest.mark.parametrize("order, pix_fmt, pixel, expected", [
    ("bgr", "rgb24", [1, 2, 3], 0x030201),
    ("rg", "bgr24", [9, 2, 1], 0x0102),
    ("ay", "ya8", [1, 2], 0x0201),
    ("ay", "rgba", [1, 1, 1, 2], 0x0201),
    ("float_argb", "rgba", [0x20, 0, 0, 0x40], 2.5),
])
def test_packed_bytes(order, pix_fmt, pixel, expected):
    ffmpeg(f"-f rawvideo -pixel_format {pix_fmt} -video_size 1x1 -i pipe: -c copy in.nut", stdin=bytes(pixel))
    assert filtered("in.nut", f"depthconvert=unpack={order}")[0].item() == expected
    again = f"depthconvert=unpack={order},depthconvert=pack={order},depthconvert=unpack={order}"
    assert filtered("in.nut", again)[0].item() == expected


@pytest.mark.parametrize("pix_fmt, pixels, advice, expected", [
    ("ya8", [1, 2, 3, 4], "unpack=ay", [0x0201, 0x0403]),
    ("rgb24", [1, 2, 3, 4, 5, 6], "unpack=bgr", [0x030201, 0x060504]),
])
def test_the_encoder_names_the_way_to_unpack(pix_fmt, pixels, advice, expected):
    ffmpeg(f"-f rawvideo -pixel_format {pix_fmt} -video_size 2x1 -i pipe: -c copy in.nut", stdin=bytes(pixels))
    log = ffmpeg("-i in.nut -c:v segdepth coded.mkv", check=False).stderr
    assert advice in log and "extractplanes" not in log
    ffmpeg(f"-i in.nut -vf depthconvert={advice} -c:v segdepth coded.mkv")
    assert_array_equal(read_frames("coded.mkv"), [[expected]])


def test_alpha_that_is_a_mask_earns_no_warning():
    ffmpeg("-f rawvideo -pixel_format ya8 -video_size 2x1 -i pipe: -c copy in.nut", stdin=bytes([1, 0, 3, 255]))
    assert "Alpha" not in ffmpeg("-i in.nut -c:v segdepth coded.mkv").stderr


def test_the_meaning_travels_through_the_codec():
    write_input("metres", (MILLIMETRES / 1000).astype(np.float32))
    ffmpeg("-i metres%d.pfm -vf depthconvert=from_unit=1:unit=0.001 -c:v segdepth coded.mkv")
    assert_array_equal(read_frames("coded.mkv"), MILLIMETRES)
    metres = np.where(MILLIMETRES, MILLIMETRES / 1000, np.nan).astype(np.float32)
    assert_array_equal(filtered("coded.mkv", "depthconvert=unit=1")[0], metres)


def test_the_unit_of_floats_travels_too():
    path = write_frames("in.nut", MILLIMETRES)
    graph = "depthconvert=from_unit=0.001:format=grayf32,depthconvert=unit=0.0005"
    assert_array_equal(filtered(path, graph)[0], 2 * MILLIMETRES)


def test_floats_keep_their_unit_and_their_holes_through_the_codec():
    write_frames("in.nut", MILLIMETRES)
    assert ffmpeg("-i in.nut -vf depthconvert=from_unit=0.001:unit=2:invalid=-5 -c:v segdepth coded.mkv").stderr == ""
    millimetres, log = filtered("coded.mkv", "depthconvert=unit=0.001")
    assert_array_equal(millimetres, MILLIMETRES)
    assert log == ""


def test_poses_are_kept():
    Path("poses.txt").write_text("0 0 0 0 0 0 0 1\n0.0333333 7 0 0 0 0 0 1\n")
    Path("camera.txt").write_text("50 0 32\n0 50 24\n0 0 1\n")
    encode(MILLIMETRES, options="-depth_kind distance -depth_unit 0.001 -cameras camera.txt -poses poses.txt")
    ffmpeg("-i coded.mkv -vf depthconvert=unit=1 -c:v segdepth metres.mkv")
    before, after = ([{key: value for key, value in frame["tags"].items() if re.search("position|fx", key)}
                      for frame in ffprobe("-show_frames", name)["frames"]] for name in ("coded.mkv", "metres.mkv"))
    assert before == after and before[0] != before[1]


def test_a_streams_own_holes_stay_holes():
    depth = np.where(MILLIMETRES, MILLIMETRES, 65535).astype(np.uint16)
    depth[:, 0, :3] = 60000
    encode(depth, options="-invalid 60000,65535 -depth_kind distance -depth_unit 0.001")
    doubled, log = filtered("coded.mkv", "depthconvert=unit=0.0005")
    assert_array_equal(doubled, 2 * MILLIMETRES)
    assert log == ""


@pytest.mark.parametrize("before", ["", "scale=flags=neighbor,"])
def test_the_bit_depth_stays_unless_another_is_named(before):
    path = write_frames("in.nut", MILLIMETRES, "gray14le")
    for options in ("", "=format=gray16"):
        assert_array_equal(filtered(path, f"{before}depthconvert{options}")[0], MILLIMETRES)


def test_normalising_holds_its_scale_and_ignores_a_stray_reading():
    ramp = np.linspace(100, 900, 64 * 48, dtype=np.float32).reshape(48, 64)
    frames = np.stack([ramp, np.minimum(ramp, 500), ramp, ramp])
    frames[2, 0, 5] = 1e6
    frames[3, 40:] = 1700
    result, log = filtered(write_input("in", frames), "depthconvert=normalize=1")
    assert result[0].min() <= 1 and result[0].max() == 65535
    assert_array_equal(result[1:3, 10], result[[0, 0], 10])
    assert_allclose(result[3, 10], result[0, 10] / 2, atol=1)
    assert "1 readings of a picture were clipped" in log


def test_a_limited_tag_is_reported_until_the_user_decides():
    path = write_frames("in.nut", synthetic_depth(1))
    assert "from_range=limited" in filtered(path, "setrange=limited,depthconvert")[1]
    assert filtered(path, "setrange=limited,depthconvert=from_range=full,depthconvert")[1] == ""

# SPDX-License-Identifier: LGPL-2.1-or-later
"""Programs that open the encoder themselves, and so lack what the ffmpeg program does for it."""
import re
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from clips import contents, encode, guided_frames, ragged_scene, tags
from harness import BUILD, ffmpeg, read_frames, run, synthetic_depth, write_frames

pytestmark = pytest.mark.full
LIBRARIES = ("avfilter", "avformat", "avcodec", "swscale", "swresample", "avutil")


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    tree, binary = BUILD / "ffmpeg-full", tmp_path_factory.mktemp("program") / "avcodec_program"
    if not (tree / "libavcodec/libavcodec.a").exists():
        pytest.skip("this is not the default build of FFmpeg")
    configuration = (tree / "ffbuild/config.mak").read_text(encoding="utf-8")
    needed = re.findall(rf"(?m)^EXTRALIBS(?:-(?:{'|'.join(LIBRARIES)}))?=(.*)", configuration)
    run("cc", Path(__file__).with_name("avcodec_program.c"), ["-I", tree, "-L", BUILD / "lib", "-o", binary],
        [tree / f"lib{name}/lib{name}.a" for name in LIBRARIES], *needed)
    return lambda graph, options="", context="codec", **keywords: run(
        binary, [f"{graph},buffersink@out", options, context, "out.mkv"], **keywords)


def test_libavcodecs_default_bit_rate_is_no_request_for_loss(program):
    depth = synthetic_depth(3, bits=16) + np.random.default_rng(0).integers(0, 999, (3, 48, 64), np.uint16)
    write_frames("in.nut", depth)
    log = program("movie=in.nut", context="null").stderr
    assert "default bit rate" in log and "no effect" not in log
    assert_array_equal(read_frames("out.mkv"), depth)
    for rate, context in ((128000, "codec"), (100000, "null")):
        log = program("movie=in.nut", f"b={rate}", context).stderr
        assert "default bit rate" not in log and (read_frames("out.mkv") != depth).any()


def test_the_value_for_no_reading_is_not_lost(program):
    encode(synthetic_depth(1, bits=16), options="-invalid 65535")
    failed = program("movie=coded.mkv", check=False)
    assert failed.returncode == 1 and "invalid=65535" in failed.stderr
    program("movie=coded.mkv", "invalid=65535")
    assert tags("out.mkv")[0]["invalid"] == "65535"


@pytest.mark.parametrize("views", [1, 2])
def test_options_stand_in_for_the_guides_header(program, views):
    depth, colour = ragged_scene(2)
    write_frames("depth.nut", depth)
    write_frames("colour.nut", colour)
    sources = "".join(f"movie=depth.nut[d{view}];movie=colour.nut[c{view}];" for view in range(views))
    pads = "".join(f"[d{view}][c{view}]" for view in range(views))
    graph = f"{sources}{pads}segdepthguide=views={views}"
    log = program(graph, f"guided=1:views={views}:g=1:qp=30:method=quadtree").stderr
    assert "have changed" not in log and guided_frames("out.mkv", "v:0") == [0, 1]
    ffmpeg("-filter_complex", [graph], "-c:v segdepth -g 1 -qp 30 -method quadtree expected.mkv")
    assert contents("out.mkv") == contents("expected.mkv")

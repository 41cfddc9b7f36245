# SPDX-License-Identifier: LGPL-2.1-or-later
"""viewsynth as a user runs it."""
import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from harness import BUILD, PROJECT, colour_of, ffmpeg, ffmpeg_error, psnr, read_frames, run, synthetic_depth, \
    write_frames

CAMERA_FILES = PROJECT / "tests/fuzz/seeds/camera_file"
WIDTH, HEIGHT = 64, 48


@pytest.fixture(name="rig")
def copy_camera_files():
    for path in CAMERA_FILES.iterdir():
        shutil.copy(path, path.name)


@pytest.fixture(name="scene", scope="module")
def generate_scene(tmp_path_factory):
    folder = tmp_path_factory.mktemp("render") / "scene"
    run(BUILD / "tools/scenegen", "--size 160x120 --frames 3 --views 2 --baseline 0.2 --photos", folder)
    for view in (0, 1):
        ffmpeg("-framerate 30 -i", folder / f"depth{view}/%03d.png", "-c:v ffv1", folder / f"depth{view}.mkv")
        ffmpeg("-i", folder / f"color{view}.y4m", "-c:v ffv1", folder / f"color{view}.mkv")
    return folder


def texture(count=1):
    return np.random.default_rng(1).integers(1, 256, (1, HEIGHT, WIDTH), np.uint8).repeat(count, 0)


def flat(value, dtype=np.uint8, count=1):
    return np.full((count, HEIGHT, WIDTH), value, dtype)


def rendered(options, *files):
    ffmpeg([word for path in files for word in ("-i", path)], ["-filter_complex", options], "-c:v rawvideo out.nut")
    return read_frames("out.nut")


def write_depth(depth):
    """NUT has no tag for raw floats."""
    if depth.dtype == np.float32:
        return write_frames("depth.pfm", depth, options="-update 1")
    return write_frames("depth.nut", depth)


def render(options, depth, colour):
    return rendered(f"viewsynth={options}", write_depth(depth), write_frames("colour.nut", colour))


def assert_moved_left(out, colour, pixels):
    assert np.array_equal(out[..., 12:-12], np.roll(colour, -pixels, -1)[..., 12:-12])


@pytest.mark.parametrize("pix_fmt", ["yuv420p", "yuv422p10le", "yuv410p", "nv12", "rgb24", "gbrp10le", "gray16be"])
def test_no_shift_returns_the_colour_exactly(pix_fmt):
    depth = synthetic_depth(2, 61, 47, 16)
    noise = np.random.default_rng(0).integers(0, 256, (2, 47, 61, 3))
    depth[:, 10:20, 10:30] = 0
    write_frames("depth.nut", depth)
    write_frames("colour.nut", noise.astype(np.uint8), options=f"-c:v rawvideo -pix_fmt {pix_fmt}")
    out = ffmpeg("-i depth.nut -i colour.nut -filter_complex viewsynth=shift=0:znear=1:zfar=9 -f rawvideo -").stdout
    assert out == ffmpeg("-i colour.nut -f rawvideo -").stdout


@pytest.mark.parametrize("value, dtype, options, pixels", [
    (255, np.uint8, "shift=10", 10),
    (0, np.uint8, "shift=10", 0),
    (102, np.uint8, "shift=-10", -4),
    (102, np.uint8, "shift=10:convergence=255", -6),
    (13107, np.uint16, "shift=10:depth_kind=inverse", 2),
    (2000, np.uint16, "shift=9:znear=1:zfar=4", 3),
    (10000, np.uint16, "shift=9:znear=1:zfar=4:depth_unit=0.0002", 3),
    (2, np.float32, "shift=10:znear=1:zfar=inf", 5),
    (7, np.float32, "shift=1:depth_kind=disparity", 7),
    (102, np.uint8, "cameras=miv.json:target=right", 8),
    (102, np.uint8, "cameras=miv.json:sources=right:x=-0.25", -8),
    (255, np.uint8, "cameras=htm.cfg:target=7", -12),
    (9, np.float32, "cameras=middlebury.txt:target=cam1", 9),
    (1000, np.uint16, "cameras=open3d.json:x=0.1", 5),
])
def test_a_plane_moves_as_its_depth_says(rig, value, dtype, options, pixels):
    assert_moved_left(render(options, flat(value, dtype), texture()), texture(), pixels)


def test_expressions_follow_frame_and_time():
    out = render("shift=n+60*t", flat(255, count=3), texture(3))
    for frame in range(3):
        assert_moved_left(out[frame], texture()[0], 3 * frame)


def test_moving_cameras_are_followed(rig):
    out = render("cameras=htm.cfg:target=7", flat(0, count=3), texture(3))
    assert np.array_equal(out[0], out[1]) and not np.array_equal(out[1], out[2])


def test_a_named_target_sets_the_size(rig):
    assert render("cameras=miv.json:target=crane", flat(9), texture()).shape == (1, 32, 32)


def test_small_depth_is_enlarged():
    assert_moved_left(render("shift=5", flat(255)[:, :12, :16], texture()), texture(), 5)


def test_mask_and_depth_outputs():
    write_frames("depth.nut", flat(255))
    write_frames("colour.nut", texture())
    ffmpeg("-i depth.nut -i colour.nut -filter_complex viewsynth=shift=6:fill=0:outputs=depth+mask+color",
           "-c:v rawvideo out.nut")
    colour, mask, depth = (read_frames("out.nut", f"v:{index}")[0] for index in range(3))
    hole = np.broadcast_to(np.arange(WIDTH) >= WIDTH - 6, mask.shape)
    assert np.array_equal(mask, 255 * hole) and np.array_equal(depth, 255 * ~hole)
    assert np.array_equal(colour == 0, hole)


def test_filled_holes_are_steady_under_noise():
    depth = synthetic_depth(1).repeat(2, 0)
    colour = colour_of(depth)
    colour[1] += np.random.default_rng(2).integers(0, 3, colour[1].shape, np.uint8)
    first, second = render("shift=20", depth, colour).astype(int)
    assert np.abs(first - second).max() <= 4


@pytest.mark.parametrize("stored, options", [
    ("-cameras open3d.json -depth_unit 0.002", "x=0.1"),
    ("-depth_kind distance -depth_unit 0.002 -znear 1 -zfar 4", "shift=5"),
])
@pytest.mark.parametrize("before", ["null", "[1:v]depthrefine"])
def test_what_the_stream_says_is_used(rig, stored, options, before):
    write_frames("depth.nut", flat(500, np.uint16), options=f"-c:v segdepth {stored}")
    write_frames("colour.nut", texture())
    out = rendered(f"[0:v]{before}[d];[d][1:v]viewsynth={options}", "depth.nut", "colour.nut")
    assert_moved_left(out, texture(), 5)


def test_the_middle_view_matches_its_photograph(scene):
    files = [scene / name for view in (0, 1) for name in (f"depth{view}/000.png", f"photo-v{view}.png")]
    graph = f"viewsynth=views=2:cameras={scene}/cameras.json"
    out = rendered(f"{graph}:target=middle", *files)
    photograph = read_frames(scene / "photo-middle.png")
    assert psnr(out, photograph) > max(30, psnr(read_frames(files[1]), photograph) + 8)
    assert psnr(out, rendered(f"{graph}:position=0.5", *files)) > 60


def test_a_multiview_stream_needs_no_camera_file(scene):
    files = [scene / f"{kind}{view}.mkv" for view in (0, 1) for kind in ("depth", "color")]
    ffmpeg([word for path in files for word in ("-i", path)],
           f"-filter_complex segdepthguide=views=2:cameras={scene}/cameras.json -c:v segdepth both.nut")
    graph = "[0:v][1:v][2:v]segdepthrecon=views=2[a][b];[a][1:v][b][2:v]viewsynth=views=2:position=0.3"
    expected = rendered(f"viewsynth=views=2:cameras={scene}/cameras.json:position=0.3", *files)
    assert np.array_equal(rendered(graph, "both.nut", files[1], files[3]), expected)
    log = ffmpeg_error("-i both.nut -i", files[1], "-filter_complex viewsynth=shift=1 -f null -")
    assert "segdepthrecon=views=2" in log


@pytest.mark.parametrize("options, cause", [
    ("fill=1", "Say which view"),
    ("shift=1:yaw=2", "cannot go with"),
    ("shift=1:cameras=miv.json", "no cameras"),
    ("x=1:convergence=3", "only with shift"),
    ("shift=nonsense", "not an expression"),
    ("shift=1/0", "not finite"),
    ("shift=5", "give znear and zfar"),
    ("shift=5:znear=500:zfar=4000", "in metres"),
    ("shift=5:znear=4:zfar=1", "znear must be less than zfar"),
    ("x=1", "give cameras=FILE"),
    ("cameras=absent.json:x=1", "cannot read camera file absent.json"),
    ("cameras=miv.json:target=dome", "camera 'dome': its projection is Equirectangular"),
    ("cameras=miv.json:target=left:position=1", "either target or position"),
    ("cameras=miv.json:position=1", "two views"),
    ("cameras=msr.txt:target=1", "give znear and zfar"),
])
def test_errors_name_their_cause(rig, options, cause):
    source = "-f lavfi -i color=gray:s=64x48:d=0.04,format=gray16"
    assert cause in ffmpeg_error(source, source, f"-filter_complex viewsynth={options} -f null -")


def test_the_recipes_run(scene):
    copies = {"depth.mkv": "depth0.mkv", "color.mkv": "color0.mkv", "depth.png": "depth0/000.png",
              "photo.png": "photo-v0.png"}
    shutil.copytree(scene, ".", dirs_exist_ok=True)
    for name, source in copies.items():
        shutil.copy(source, name)
    write_frames("sensor.mkv", synthetic_depth(3, 160, 120, 16) // 8, options="-c:v ffv1")
    write_frames("small.mkv", synthetic_depth(3, 40, 30, 16), options="-c:v ffv1")
    recipes = re.findall(r"```sh\n(.*?)```", (PROJECT / "docs/rendering.md").read_text(), re.S)
    assert len(recipes) == 6
    for recipe in recipes:
        subprocess.run(["sh", "-ec", recipe], env={**os.environ, "PATH": f"{BUILD}/bin:{os.environ['PATH']}"},
                       stdin=subprocess.DEVNULL, check=True)
        frames = read_frames(Path(recipe.split()[-1]))
        assert len(frames) >= 3 and frames.shape[1] == 120 and frames.std() > 0

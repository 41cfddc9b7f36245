# SPDX-License-Identifier: LGPL-2.1-or-later
"""viewsynth as a user runs it."""
import shutil

import numpy as np
import pytest

from clips import encode_guided, ragged_scene
from harness import PROJECT, colour_of, ffmpeg, ffmpeg_error, psnr, read_frames, synthetic_depth, write_frames
from views import HEIGHT, WIDTH, assert_moved_left, flat, generate_scene, log_of, render, rendered, texture, write_depth

CAMERA_FILES = PROJECT / "tests/fuzz/seeds/camera_file"


@pytest.fixture(name="rig")
def copy_camera_files():
    for path in CAMERA_FILES.iterdir():
        shutil.copy(path, path.name)


@pytest.fixture(name="scene", scope="module")
def shared_scene(tmp_path_factory):
    return generate_scene(tmp_path_factory.mktemp("render") / "scene")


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
    (1024, np.uint16, "shift=1:depth_kind=disparity:depth_unit=0.00390625", 4),
    (2500, np.float32, "shift=4:depth_kind=inverse:depth_unit=0.0004", 4),
    (0, np.uint16, "shift=10:near_zero=1", 10),
    (153, np.uint8, "shift=10:near_zero=1:convergence=0", -6),
    (np.inf, np.float32, "shift=9:znear=1:zfar=4:sky=inf", 0),
    (65535, np.uint16, "shift=9:znear=1:zfar=4:sky=65535:invalid=65535:fill=0", 0),
    (255, np.uint8, "shift=12.5%", 8),
    (255, np.uint8, "shift=10:convergence=30%", 7),
    (102, np.uint8, "shift=10:convergence=auto", 0),
    (255, np.uint8, "fov=90:x=0.25", 8),
    (2000, np.uint16, "fov=90:baseline=0.5:convergence=4000", 4),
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
    ("shift=1:eyes=left", "only with layout"),
    ("layout=sbs:columns=3", "only in a quilt"),
    ("layout=quilt:columns=1:rows=1", "two views at least"),
    ("layout=sbs:size=65x48", "equal views"),
    ("fov=180:x=1", "between 0.01 and 179"),
    ("fov=60:x=1:cameras=miv.json", "has no cameras"),
    ("fov=60:baseline=1:convergence=50%", "give znear and zfar"),
    ("x=1:crop_x=2", "only with fit=crop"),
    ("cameras=open3d.json:x=1:fit=crop:crop_x=900", "does not lie in"),
    ("shift=1:near_zero=1:depth_kind=distance", "relative depth"),
    ("shift=1:sky=inf:depth_kind=inverse", "is for distances"),
    ("cameras=miv.json:target=left:position=1", "either target or position"),
    ("cameras=miv.json:position=1", "two views"),
    ("cameras=msr.txt:target=1", "give znear and zfar"),
])
def test_errors_name_their_cause(rig, options, cause):
    source = "-f lavfi -i color=gray:s=64x48:d=0.04,format=gray16"
    assert cause in ffmpeg_error(source, source, f"-filter_complex viewsynth={options} -f null -").replace("`", "")


def test_a_sky_stays_and_comes_out_as_it_went_in():
    depth = flat(1, np.float32)
    depth[:, :20] = np.inf
    out = render("shift=4:znear=1:zfar=8:sky=inf", depth, texture())
    assert_moved_left(out[:, :16], texture()[:, :16], 0)
    assert_moved_left(out[:, 24:], texture()[:, 24:], 4)
    for graph in ("viewsynth=shift=4:znear=1:zfar=8:sky=inf:outputs=depth", "depthrefine=fill=1:sky=inf"):
        ffmpeg("-i depth.pfm -i colour.nut -filter_complex", graph, "-update 1 out.pfm")
        out = read_frames("out.pfm")
        assert np.isinf(out[:, :15]).all() and np.allclose(out[:, 25:, :-4], 1)


def test_unscaled_floats_name_the_unit_that_works():
    write_depth(flat(2500, np.float32))
    write_frames("colour.nut", texture())
    log = ffmpeg_error("-i depth.pfm -i colour.nut -filter_complex viewsynth=shift=4:depth_kind=inverse -f null -")
    assert "depth_unit=0.0004" in log
    assert "depth_unit=0.25" in log_of("shift=1:depth_kind=inverse", flat(4, np.float32), texture())


@pytest.mark.parametrize("name, options", [("viewsynth", "shift=2"), ("depthrefine", "fill=1")])
def test_doubtful_input_is_reported_once(name, options):
    graph = f"-filter_complex [0:v:0][1:v]{name}={options} -f null -"
    assert log_of(options, flat(9, count=3)[:, ::2, ::2], texture(3), name) == ""
    assert log_of(options, flat(9, count=3)[:, :, :30], texture(3), name).count("differ in shape") == 1
    write_frames("limited.y4m", flat(99, count=3), options="-vf setparams=range=tv")
    assert ffmpeg("-i limited.y4m -i colour.nut", graph).stderr.count("tagged as limited range") == 1
    depth, colour = ragged_scene(2)
    encode_guided(write_frames("depth.nut", depth), write_frames("colour.nut", colour, options="-c:v ffv1"))
    ffmpeg("-i both.mkv -map 0:v:1 -c copy base.mkv")
    assert ffmpeg("-i base.mkv -i colour.nut", graph).stderr.count("only the base picture") == 1


def test_an_empty_view_is_reported():
    assert log_of("fov=60:yaw=180", flat(9, count=2), texture(2)).count("came out empty") == 1


@pytest.mark.parametrize("fit, warnings", [("auto", 1), ("scale", 0), ("crop", 0)])
def test_pictures_of_another_size_than_calibrated_are_reported(rig, fit, warnings):
    log = log_of(f"cameras=miv.json:x=0.1:fit={fit}", flat(9, count=2)[:, :24, :32], texture(2)[:, :24, :32])
    assert log.count("If they were cropped") == warnings


@pytest.mark.parametrize("graph", ["viewsynth=shift=6", "depthrefine"])
def test_colour_may_change_its_size(graph):
    ramp = np.broadcast_to(np.arange(0, 4 * WIDTH, 4, np.uint8), (1, HEIGHT, WIDTH))
    for index, picture in enumerate([ramp, ramp.repeat(2, 1).repeat(2, 2), ramp]):
        write_frames(f"colour{index}.png", picture, options="-update 1")
    ffmpeg("-i", write_depth(flat(255, count=3)), "-reinit_filter 0 -framerate 30 -i colour%d.png -filter_complex",
           graph, "-c:v rawvideo out.nut")
    out = read_frames("out.nut").astype(int)
    assert out.shape == (3, HEIGHT, WIDTH) and np.abs(out - out[0])[..., :-8].max() <= 2


def test_a_lens_is_followed_both_ways():
    y, x = (np.mgrid[:HEIGHT, :WIDTH] - np.array([23.5, 31.5])[:, None, None]) / 60
    with open("lens.yaml", "w", encoding="utf-8") as file:
        file.write("image_width: 64\nimage_height: 48\ndistortion_model: plumb_bob\n"
                   "camera_matrix: {rows: 3, cols: 3, data: [60, 0, 31.5, 0, 60, 23.5, 0, 0, 1]}\n"
                   "distortion_coefficients: {rows: 1, cols: 5, data: [-0.2, 0, 0, 0, 0]}\n")
    ramp = np.broadcast_to(np.arange(WIDTH, dtype=np.uint16) * 1000, (1, HEIGHT, WIDTH))
    out = render("cameras=lens.yaml:out_projection=perspective", flat(2000, np.uint16), ramp)
    assert np.abs(out[0] / 1000 - (31.5 + 60 * x * (1 - 0.2 * (x * x + y * y)))).max() < 0.1
    assert np.array_equal(render("cameras=lens.yaml:x=0", flat(2000, np.uint16), texture()), texture())

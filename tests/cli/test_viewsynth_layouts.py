# SPDX-License-Identifier: LGPL-2.1-or-later
"""Stereo pairs, quilts and panoramas."""
import json
from pathlib import Path

import numpy as np
import pytest

from harness import ffmpeg, ffprobe, psnr, read_frames, write_frames
from views import HEIGHT, WIDTH, assert_moved_left, cast, flat, panorama, render, texture, write_depth


@pytest.mark.parametrize("options, axis, pixels", [
    ("layout=sbs:shift=8", 2, (-4, 4)),
    ("layout=tb:shift=8:eyes=right", 1, (0, 8)),
    ("layout=sbs:shift=12.5%:eyes=left:convergence=25%", 2, (-6, 0)),
    ("layout=sbs:fov=90:baseline=0.25", 2, (-4, 4)),
])
def test_each_eye_has_its_place(options, axis, pixels):
    for eye, moved in zip(np.split(render(options, flat(255), texture()), 2, axis), pixels):
        assert_moved_left(eye, texture(), moved)


def test_a_quilt_starts_at_the_bottom_left():
    quilt = render("layout=quilt:columns=3:rows=2:shift=10", flat(255), texture())
    views = [view for row in np.split(quilt, 2, 1)[::-1] for view in np.split(row, 3, 2)]
    for view, moved in zip(views, range(-5, 6, 2)):
        assert_moved_left(view, texture(), moved)


@pytest.mark.parametrize("layout, name", [("sbs", "side by side"), ("tb", "top and bottom"), ("quilt", None)])
def test_players_are_told(layout, name):
    ffmpeg("-i", write_depth(flat(9)), "-i", write_frames("colour.nut", texture()),
           f"-filter_complex viewsynth=layout={layout} out.mkv")
    assert len(read_frames("out.mkv")) == 1
    stream = ffprobe("-show_streams out.mkv")["streams"][0]
    assert [data["type"] for data in stream.get("side_data_list", [])] == ([name] if name else [])


@pytest.mark.parametrize("width, height", [(62, 46), (61, 47)])
@pytest.mark.parametrize("layout, stack", [("sbs", np.hstack), ("tb", np.vstack)])
def test_subsampled_colour_of_any_size_is_tiled(width, height, layout, stack):
    y, x = np.mgrid[:height, :width]
    write_frames("colour.nut", np.stack([4 * x, 5 * y, 250 - 2 * x], -1)[None].astype(np.uint8),
                 options="-c:v rawvideo -pix_fmt yuv420p")
    ffmpeg("-i", write_depth(flat(9)), f"-i colour.nut -filter_complex viewsynth=layout={layout}:shift=0",
           "-c:v rawvideo out.nut")

    def planes(path, width, height):
        samples = np.frombuffer(ffmpeg("-i", path, "-f rawvideo -").stdout, np.uint8).astype(int)
        chroma = samples[width * height:].reshape(2, (height + 1) // 2, (width + 1) // 2).repeat(2, 1).repeat(2, 2)
        return [samples[:width * height].reshape(height, width), *chroma[:, :height, :width]]

    expected = [stack([plane] * 2) for plane in planes("colour.nut", width, height)]
    errors = np.abs(np.array(planes("out.nut", *expected[0].shape[::-1])) - expected)
    # With odd sizes, the second view's chroma blocks lie a pixel off the source's.
    assert not errors[0].any() and errors.mean() <= 2 * (width % 2)


def test_automatic_convergence_drifts_within_a_shot_and_jumps_at_a_cut():
    depth = np.concatenate([flat(0)] * 3)
    depth[:, 24:] = np.array([200, 240, 0])[:, None, None]
    depth[2, :24] = 102
    ramp = np.broadcast_to(np.arange(WIDTH, dtype=np.uint16) * 1000, (3, HEIGHT, WIDTH))
    moved = (render("shift=25.5:convergence=auto", depth, ramp).astype(int) - ramp)[:, :, 32] / 1000
    assert np.allclose([moved[0, 5], moved[1, 5], moved[2, 40]], [-10, -10 - 2 / 32, -5.1], atol=0.06)


def test_a_dolly_enlarges_the_near_more_than_the_far():
    depth = flat(0)
    depth[:, 24:] = 255
    ramp = np.broadcast_to(np.arange(WIDTH, dtype=np.uint16) * 1000, (1, HEIGHT, WIDTH))
    out = render("fov=60:z=0.5", depth, ramp)[0] / 1000
    assert np.allclose(out[5], np.arange(WIDTH), atol=0.1)
    assert np.allclose(out[40], 31.5 + (np.arange(WIDTH) - 31.5) / 2, atol=0.1)


def test_a_turned_panorama_is_the_same_rolled():
    depth, colour = panorama()
    assert np.array_equal(render("projection=equirect:yaw=45", depth, colour), np.roll(colour, -32, 2))


@pytest.mark.parametrize("turn", ["pitch=90", "roll=30:pitch=-2", "yaw=0.7"])
def test_a_panorama_has_no_gap_at_its_seam_or_poles(turn):
    assert not render(f"projection=equirect:{turn}:outputs=mask", *panorama()).any()


def test_a_step_aside_matches_the_room_and_has_no_seam():
    depth, colour = panorama()
    out, truth = render("projection=equirect:x=0.3", depth, colour), panorama(x=0.3)[1]
    assert psnr(out, truth) > max(28, psnr(colour, truth) + 10)
    # Seen from the other side, the seam and the hole behind the ball lie in the middle of the picture.
    turned = render("projection=equirect:x=-0.3", np.roll(depth, 128, 2), np.roll(colour, 128, 2))
    assert psnr(np.roll(turned, 128, 2), out) > 45


def test_a_window_into_a_panorama_looks_across_the_seam():
    y, x = (np.mgrid[:60, :80] - np.array([29.5, 39.5])[:, None, None]) / 40
    rays = np.stack([-x, y, -np.ones_like(x)], -1)
    truth = cast(np.array([0, 0, -0.2]), rays / np.linalg.norm(rays, axis=-1, keepdims=True))[1]
    assert psnr(render("projection=equirect:out_fov=90:size=80x60:yaw=180:z=-0.2", *panorama()), truth) > 28


def test_stereo_panoramas_have_parallax_all_round():
    depth, colour = panorama()
    eyes = np.split(render("projection=equirect:layout=tb:baseline=0.2", depth, colour), 2, 1)
    for eye, offset in zip(eyes, (-0.1, 0.1)):
        truth = panorama(eye=offset)[1]
        for quarter in np.split(np.arange(256), 4):
            part = np.s_[:, 48:80, quarter]
            assert psnr(eye[part], truth[part]) > psnr(colour[part], truth[part]) + 5


def test_a_miv_file_may_have_panoramic_cameras():
    def camera(name, left):
        return {"Name": name, "Position": [0, left, 0], "Rotation": [0, 0, 0], "Resolution": [256, 128],
                "Projection": "Equirectangular", "Hor_range": [-180, 180], "Ver_range": [-90, 90],
                "Depth_range": [0.8, "inf"], "BitDepthDepth": 16}

    rig = {"sourceCameraNames": ["a"], "cameras": [camera("a", 0), camera("b", -0.3)]}
    Path("miv.json").write_text(json.dumps(rig), encoding="utf-8")
    depth, colour = panorama()
    out = render("cameras=miv.json:target=b", np.rint(65535 * (800 / depth)).astype(np.uint16), colour)
    assert psnr(out, panorama(x=0.3)[1]) > 28

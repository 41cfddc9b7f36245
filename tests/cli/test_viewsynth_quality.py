# SPDX-License-Identifier: LGPL-2.1-or-later
"""What makes viewsynth's pictures worth watching: edges, holes, steadiness and exposure."""
from pathlib import Path

import numpy as np

from harness import ffmpeg, psnr, read_frames, write_frames
from views import HEIGHT, WIDTH, flat, generate_scene, render, rendered, texture

COLUMNS = np.arange(WIDTH)


def bar(left, right, near=255, far=0):
    return np.where((COLUMNS >= left) & (COLUMNS < right), near, far) * np.ones((1, HEIGHT, 1), np.uint8)


def test_soft_depth_gains_from_snapping_and_sharp_depth_loses_nothing():
    scene = generate_scene(Path("scene"), "--size 320x240")
    ffmpeg("-i scene/depth0/000.png -vf gblur=sigma=2:steps=4 -update 1 soft.png")
    photograph = read_frames(scene / "photo-v1.png")[:, :, :-32]

    def quality(depth, edges):
        out = rendered(f"viewsynth=cameras=scene/cameras.json:target=v1:edges={edges}", depth, scene / "photo-v0.png")
        return psnr(out[:, :, :-32], photograph)

    sharp = quality(scene / "depth0/000.png", "grow")
    assert quality("soft.png", "snap") > quality("soft.png", "grow") + 1
    assert quality(scene / "depth0/000.png", "snap") > sharp - 0.1


def test_a_thin_soft_thing_stays_in_one_piece():
    depth = np.rint(255 * np.exp(-((COLUMNS - 40) / 2.5) ** 2)).astype(np.uint8) * np.ones((1, HEIGHT, 1), np.uint8)
    row = render("shift=20", depth, bar(38, 43, 250, 50).astype(np.uint8))[0, 20]
    assert list(np.flatnonzero(row > 150)) == [18, 19, 20, 21, 22]


def test_a_long_slope_is_not_snapped():
    slope = np.clip(8 * (np.arange(HEIGHT) - 8), 0, 255).astype(np.uint8)[None, :, None].repeat(WIDTH, 2)
    assert np.array_equal(render("shift=12", slope, texture()), render("shift=12:edges=grow", slope, texture()))


def test_a_wide_hole_gets_the_texture_of_the_background():
    depth = bar(24, 40).astype(np.uint8)
    colour = np.where(depth > 0, 250, 60 + texture() // 8).astype(np.uint8)
    textured, smooth = (render(f"shift=18:texture={on}", depth, colour)[0, :, 25:30].astype(int) for on in (1, 0))
    assert np.diff(textured).std() > 5 > 2 * np.diff(smooth).std()
    assert textured.max() < 110


def test_flickering_depth_is_calmed_but_a_real_change_is_not():
    noise = np.random.default_rng(0).integers(-8, 9, (12, 1, 1))
    depth = (bar(24, 40, 220, 30) + noise).astype(np.uint8)
    calm, raw = (render(f"shift=16:steady={on}", depth, texture(12)).astype(int) for on in ("auto", 0))
    assert np.abs(np.diff(calm, axis=0)).mean() < np.abs(np.diff(raw, axis=0)).mean() / 3
    jump = np.concatenate([bar(24, 40, 220, 30), bar(24, 40, 120, 90)]).astype(np.uint8)
    assert np.array_equal(render("shift=16", jump, texture(2)), render("shift=16:steady=0", jump, texture(2)))


def test_memory_shows_what_earlier_frames_saw():
    depth = np.concatenate([flat(0), *[bar(24, 40)] * 3]).astype(np.uint8)
    colour = np.where(depth > 0, 0, texture()).astype(np.uint8)
    hole = np.s_[:, 30:38]
    out = render("shift=14:memory=2", depth, colour)
    assert [np.array_equal(frame[hole], texture()[0][hole]) for frame in out] == [True, True, True, False]
    colour[1:] = np.roll(colour[1:], 5, 1)  # the camera has moved
    assert np.array_equal(render("shift=14:memory=2", depth, colour), render("shift=14", depth, colour))


def test_views_of_different_exposure_blend_without_a_seam():
    scene = generate_scene(Path("scene"), "--size 160x120")
    write_frames("dark.nut", np.rint(read_frames(scene / "photo-v1.png") * (0.6, 0.7, 0.8)).astype(np.uint8))
    files = [scene / "depth0/000.png", scene / "photo-v0.png", scene / "depth1/000.png"]
    graph = "viewsynth=views=2:cameras=scene/cameras.json:position=0.5"
    expected = rendered(graph, *files, scene / "photo-v1.png") * (0.8, 0.85, 0.9)
    error = rendered(graph, *files, "dark.nut") - expected
    # Each side of the picture is seen by one camera only.
    assert np.abs(error.mean(axis=(0, 1))).max() < 3

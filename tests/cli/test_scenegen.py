# SPDX-License-Identifier: LGPL-2.1-or-later
"""tools/scenegen."""
import hashlib
import json
from pathlib import Path

import numpy as np
import pytest
from harness import BUILD, run
from PIL import Image
from scipy.ndimage import map_coordinates
from scipy.spatial.transform import Rotation

SCENEGEN = BUILD / "tools/scenegen"


def generate(folder, options):
    run(SCENEGEN, "--size 160x120", options, folder)
    return Path(folder)


def depth(clip, view=0, frame=0):
    return np.array(Image.open(clip / f"depth{view}/{frame:03d}.png")).astype(float)


def test_every_machine_generates_the_same_samples():
    clip = generate("clip", "--views 2 --frames 2 --arc --pan 1 --millimetres --noise 1 --holes --smooth")
    content = depth(clip, 1, 1).astype("<u2").tobytes() + (clip / "color1.y4m").read_bytes()
    assert hashlib.md5(content).hexdigest() == "2fb1bc812b56385d3d924207fbf054f4"


@pytest.mark.parametrize("rig", ["", "--arc"])
def test_the_camera_file_carries_one_view_onto_the_other(rig):
    clip = generate("clip", f"--views 2 --baseline 0.2 --millimetres --photos {rig}")
    source, target = json.loads((clip / "cameras.json").read_text())["cameras"][:2]
    row, column = np.mgrid[:120, :160] + 0.5
    rays = np.dstack([np.ones_like(row), (80 - column) / source["Focal"][0], (60 - row) / source["Focal"][1]])
    points = (rays * depth(clip)[..., None] / 1000).reshape(-1, 3)
    world = Rotation.from_euler("ZYX", source["Rotation"], degrees=True).apply(points) + source["Position"]
    x, y, z = Rotation.from_euler("ZYX", target["Rotation"], degrees=True).inv().apply(world - target["Position"]).T
    seen = [59.5 - target["Focal"][1] * z / x, 79.5 - target["Focal"][0] * y / x]
    assert np.median(np.abs(map_coordinates(depth(clip, 1), seen, order=1) - 1000 * x)) < 1
    left, right = (np.array(Image.open(clip / f"photo-v{view}.png").convert("L"), float) for view in (0, 1))
    assert np.median(np.abs(map_coordinates(right, seen, order=1) - left.ravel())) < 3


def test_inverse_depth_and_millimetres_describe_one_scene():
    inverse, millimetres = depth(generate("a", "")), depth(generate("b", "--millimetres"))
    assert np.abs(255 * (1000 / millimetres - 1 / 10) / (1 / 2 - 1 / 10) - inverse).max() < 0.6


def test_motion_noise_and_holes_appear_only_when_asked_for():
    def frames(name, options):
        clip = generate(name, f"--frames 2 --millimetres {options}")
        return depth(clip), depth(clip, frame=1)

    still = frames("still", "--motion 0")
    assert np.array_equal(*still) and still[0].min() > 0
    assert 0 < np.mean(np.not_equal(*frames("moving", ""))) < 0.5
    assert np.mean(np.not_equal(*frames("panning", "--motion 0 --pan 1"))) > 0.5
    assert 0.001 < np.mean(frames("holes", "--holes")[0] == 0) < 0.2
    noise_at_one_metre = (frames("noisy", "--motion 0 --noise 2")[0] - still[0]) / (still[0] / 1000) ** 2
    assert noise_at_one_metre.std() == pytest.approx(2, rel=0.2)


@pytest.mark.parametrize("options, cause", [
    ("--size 640 out", "640x480"), ("--views 17 out", "from 1 to 16"), ("--noise nan out", "not 'nan'"),
    ("--photos out", "--views 2"), ("--frames 2", "output folder"), ("..", "not empty")])
def test_bad_options_are_explained(options, cause):
    done = run(SCENEGEN, options, check=False)
    assert done.returncode == 1 and cause in done.stderr

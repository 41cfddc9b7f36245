# SPDX-License-Identifier: LGPL-2.1-or-later
"""segdepth verify, info, compare and ply."""
import json
from pathlib import Path

import numpy as np
import pytest
import yaml
from harness import ffmpeg
from samples import OPEN3D_CAMERA, read_png, same, sensor, write_camera, write_file, write_pngs

import segdepth

NAMES = [f"{number}.png" for number in range(5)]


@pytest.fixture
def archive(command):
    write_pngs(sensor(), NAMES)
    command("pack depth a.mkv --depth-unit 0.001 --cameras", write_camera())
    return Path("a.mkv")


def test_verify_notices_one_changed_sample_and_one_frame_more(command, archive):
    assert "5 frames, equal to the source" in command("verify a.mkv depth").out
    write_pngs(sensor(1), ["5.png"])
    assert "5 frames, and its source more" in command("verify a.mkv depth", status=1).err
    changed = sensor()[3]
    changed[40, 50] += 1
    write_pngs([changed], ["3.png"])
    assert "frame 3 (3.png)" in command("verify a.mkv depth", status=1).err


def test_verify_holds_a_file_to_its_own_bound(command, archive):
    command("pack depth bounded.mkv --tolerance 3mm --depth-unit 0.001")
    assert "the largest error is 3" in command("verify bounded.mkv depth").out
    command("pack depth lossy.mkv --qp 40")
    assert "states no bound" in command("verify lossy.mkv depth", status=1).err
    write_pngs(sensor() + 7 * (sensor() > 0).astype("u2"), NAMES)
    command("verify bounded.mkv depth", status=1)


@pytest.mark.parametrize("name", ["a.mkv", "a.nut"])
def test_verify_notices_a_cut_anywhere(command, name):
    data = write_file(name, sensor(3)[:, :8, :8]).read_bytes()
    assert "3 frames, all sound" in command("verify", name).out
    end_of_frames = segdepth.open(name).track.positions[-1] + 20
    for size in range(0, end_of_frames, 7):
        Path("cut" + name).write_bytes(data[:size])
        command("verify", "cut" + name, status=1)


def test_verify_notices_damage_to_depth_and_names(command, archive):
    data = archive.read_bytes()
    for place in (len(data) // 2, data.index(b"3.png")):
        Path("b.mkv").write_bytes(data[:place] + bytes([data[place] ^ 1]) + data[place + 1:])
        assert "CRC" in command("verify b.mkv", status=1).err


def test_missing_frames_fail_but_the_rest_is_rescued(command, archive):
    ffmpeg("-i a.mkv -c copy -bsf noise=drop=eq(n\\\\,2) gap.mkv")
    assert "1 frame(s) are missing" in command("verify gap.mkv", status=1).err
    command("unpack gap.mkv back", status=1)
    assert same(read_png("back/3.png"), sensor()[3]) and not Path("back/2.png").exists()


def test_info(command, archive):
    facts = json.loads(command("info --json a.mkv").out)
    assert {key: facts[key] for key in ("frames", "width", "height", "dtype", "lossless", "unit", "invalid")} == {
        "frames": 5, "width": 64, "height": 48, "dtype": "uint16", "lossless": True, "unit": 0.001, "invalid": [0]}
    assert facts["cameras"][0]["fy"] == 40 and "pinhole fx=50 fy=40 cx=31.5" in command("info a.mkv").out
    command("info a.mkv --open3d open3d.json")
    assert json.loads(Path("open3d.json").read_text()) == OPEN3D_CAMERA


@pytest.mark.parametrize("lens, distortion, model", [
    ("brown_conrady", (0.1, -0.2, 1e-5, 0, 0.01, 0, 0, 0), "plumb_bob"),
    ("brown_conrady", (0.1, -0.2, 0, 0, 0, 0.3, 0, 0), "rational_polynomial"),
    ("fisheye", (0.1, 0, 0, 0.01), "equidistant")])
def test_a_ros_file_reads_back_as_the_same_camera(command, lens, distortion, model):
    camera = segdepth.Camera(50, 40, 31.5, 23.5, lens=lens, distortion=distortion, name="a: #1")
    write_file("a.mkv", sensor(1), camera=camera)
    assert "left out" in command("info a.mkv --ros c.yaml --open3d c.json").err
    written = yaml.safe_load(Path("c.yaml").read_text())
    assert written["distortion_model"] == model and written["distortion_coefficients"]["data"][2] == distortion[2]
    assert segdepth.open(write_file("b.mkv", sensor(1), cameras="c.yaml")).camera == camera


def test_compare_gives_millimetres(command):
    changed = sensor()
    changed[0, 30, :4] += 10
    changed[1, 30, 0] = 0
    write_pngs(changed, NAMES)
    write_file("a.mkv", sensor(), depth_unit=0.0002)
    np.save("metres.npy", np.where(changed > 0, changed * 0.0002, np.nan).astype("f4"))
    readings = np.count_nonzero(changed)
    expected = {"frames": 5, "unit": "mm", "max": 2, "mean": 8 / readings, "rmse": (16 / readings) ** 0.5,
                "compared": readings, "holes_changed": 1}
    assert json.loads(command("compare a.mkv depth --json").out) == pytest.approx(expected)
    assert "--depth-unit" in command("compare a.mkv metres.npy", status=1).err
    report = json.loads(command("compare metres.npy a.mkv --json --depth-unit 1").out)
    assert report == pytest.approx(expected, abs=1e-3)
    assert "largest error  0 values" in command("compare depth depth").out
    assert "ends after 1 frames" in command("compare depth depth/0.png", status=1).err


def test_ply_holds_the_readings(command, archive):
    command("ply a.mkv a.ply --frame 2")
    header, samples = Path("a.ply").read_bytes().split(b"end_header\n", 1)
    points, readings = np.frombuffer(samples, "<f4").reshape(-1, 3), sensor()[2][sensor()[2] > 0] / 1000
    assert f"element vertex {len(readings)}\n".encode() in header and np.allclose(points[:, 2], readings)
    assert np.allclose(points[0], np.array([-31.5 / 50, -23.5 / 40, 1]) * readings[0])
    assert "--cameras" in command("ply", write_file("b.mkv", sensor(1)), "b.ply", status=1).err

# SPDX-License-Identifier: LGPL-2.1-or-later
"""segdepth pack and unpack."""
import os
import signal
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import OpenImageIO
import PIL.Image
import pytest
import tifffile
from harness import colour_of, ffmpeg, read_frames, write_frames
from samples import (SCRIPTS, TUM_TIMES, files_in, floats, read_png, same, sensor, write_file, write_kinect,
                     write_pngs, write_tum)

import segdepth
from segdepth.command import pack
from segdepth.libav.common import Stream
from segdepth.writer import ArchiveWriter

NAMES = ["d 1.png", "d 2.PNG", "d 10.png", "é%d.png", os.fsdecode(b"\xff.png")]


def write_exr(path, channels):
    layout = OpenImageIO.ImageSpec(64, 48, len(channels), "float")
    layout.channelnames = tuple(channels)
    file = OpenImageIO.ImageOutput.create("exr")
    assert file.open(path, layout) and file.write_image(np.stack(list(channels.values()), axis=-1)) and file.close()


def test_a_folder_keeps_its_order_names_and_values(command):
    write_pngs(sensor(), NAMES)
    Path("depth/._d 1.png").write_text("left by macOS")
    Path("depth/readme.md").write_text("notes")
    done = command("pack depth a.mkv")
    assert "equal to the source" in done.out and "not in the archive: readme.md" in done.err
    assert segdepth.open("a.mkv").names == NAMES and same(read_frames("a.mkv"), sensor())
    command("unpack a.mkv back")
    assert files_in("back") == sorted(NAMES) and same(np.stack([read_png(f"back/{name}") for name in NAMES]), sensor())


@pytest.mark.parametrize("source", ["depth/*.depth.png", "depth/%03d.depth.png", "depth/**/*depth.png",
                                    "depth/010.depth.png depth/009.depth.png"])
def test_patterns(command, source):
    write_pngs(sensor(2), ["009.depth.png", "010.depth.png"])
    write_pngs(colour_of(sensor(2)), ["009.color.png", "010.color.png"])
    command(f"pack {source} a.mkv")
    assert same(segdepth.open("a.mkv")[:], sensor(2))
    assert "009.color.png: its channels differ" in command("pack depth b.mkv", status=1).err


def test_names_that_are_times_give_the_times(command):
    write_pngs(sensor(2), ["7.125.png", "7.5.png"])
    command("pack depth a.mkv")
    assert segdepth.open("a.mkv").times.tolist() == [7.125, 7.5]


@pytest.mark.parametrize("pix_fmt", ["rgb48be", "rgba64be", "ya16be"])
def test_deep_png_with_equal_channels_keeps_all_bits(command, pix_fmt):
    planes = [sensor(1)[0]] * (1 if pix_fmt[0] == "y" else 3) + [np.full((48, 64), 65535)] * ("a" in pix_fmt)
    ffmpeg(f"-f rawvideo -pixel_format {pix_fmt} -video_size 64x48 -i - -update 1 a.png",
           stdin=np.stack(planes, axis=-1).astype(">u2").tobytes())
    command("pack a.png a.mkv")
    assert same(segdepth.open("a.mkv")[:], sensor(1))


def test_a_grey_palette_gives_its_greys_and_alpha_is_not_dropped(command):
    image = PIL.Image.fromarray(np.array([[0, 1, 2]], np.uint8), "P")
    image.putpalette([90] * 3 + [30] * 3 + [200] * 3)
    for name in ("a.png", "a.tif"):
        image.save(name)
        command(f"pack {name} {name}.mkv")
        assert segdepth.open(f"{name}.mkv")[0].tolist() == [[90, 30, 200]]
    PIL.Image.fromarray(np.array([[[5, 1], [6, 2]]], np.uint8), "LA").save("b.png")
    assert "channels differ: Y, A" in command("pack b.png b.mkv", status=1).err
    command("pack b.png b.mkv --channel A")
    assert segdepth.open("b.mkv")[0].tolist() == [[1, 2]]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("array", [sensor(1)[0].astype(">u2"), sensor(3), sensor(5).astype("i4"), floats(2),
                                   floats(1)[0].astype("f2"), sensor(1)[0].astype("i2") - 16],
                         ids=lambda array: f"{array.dtype}{array.shape}")
@pytest.mark.parametrize("name, save, load",
                         [("a.tif", tifffile.imwrite, tifffile.imread), ("a.npy", np.save, np.load)])
def test_arrays_come_back_with_their_type_and_shape(command, array, name, save, load):
    save(name, array)
    command(f"pack {name} a.mkv")
    command("unpack a.mkv back")
    back = load(f"back/{name}")
    assert same(back, array) and back.dtype.name == array.dtype.name
    assert same(segdepth.open("a.mkv")[:], array.reshape(-1, 48, 64))


@pytest.mark.parametrize("array", [np.asfortranarray(sensor(6)), sensor(6).reshape(2, 3, 48, 64), sensor(6)[..., None]])
def test_other_shapes_of_npy(command, array):
    np.save("a.npy", array)
    command("pack a.npy a.mkv")
    command("unpack a.mkv back")
    assert same(segdepth.open("a.mkv")[:], sensor(6)) and same(np.load("back/a.npy"), array)


@pytest.mark.parametrize("frame", [sensor(1)[0], floats(1)[0]], ids=["16-bit", "float"])
def test_tiff_with_lzw(command, frame):
    PIL.Image.fromarray(frame).save("a.tiff", compression="tiff_lzw")
    command("pack a.tiff a.mkv")
    assert same(segdepth.open("a.mkv")[0], frame)


@pytest.mark.parametrize("scale, order", [("-0.003922", "<f4"), ("1.0", ">f4")])
def test_pfm_is_read_as_stored(command, scale, order):
    frame = floats(1)[0]
    Path("a.pfm").write_bytes(f"Pf\n64 48\n{scale}\n".encode() + frame[::-1].astype(order).tobytes())
    command("pack a.pfm a.mkv")
    command("unpack a.mkv back")
    assert same(segdepth.open("a.mkv")[0], frame) and same(read_frames("back/a.pfm")[0], frame)


def test_exr_gives_its_depth_channel(command):
    frame, other = floats(2)
    write_exr("a.exr", {"R": other, "G": other, "B": other, "Z": frame})
    assert "only the channel Z is kept" in command("pack a.exr a.mkv").err
    command("unpack a.mkv back")
    back = OpenImageIO.ImageInput.open("back/a.exr")
    assert back.spec().channelnames == ("Z",) and same(back.read_image("float")[..., 0], frame)
    write_exr("b.exr", {"left.V": frame, "right.V": other})
    assert "left.V, right.V. If one is the depth, choose it with --channel" in command("pack b.exr b.mkv", status=1).err


def test_npz_says_what_to_choose_from(command):
    np.savez_compressed("a.npz", rgb=colour_of(sensor(1))[0], metres=floats())
    assert "rgb, metres; choose one with --array" in command("pack a.npz a.mkv", status=1).err
    assert "channels differ" in command("pack a.npz a.mkv --array rgb", status=1).err
    command("pack a.npz a.mkv --array metres")
    command("unpack a.mkv back")
    assert same(np.load("back/a.npz")["metres"], floats())


def test_doubles_are_rounded_only_on_request(command):
    np.save("a.npy", sensor(1) / 997)
    assert "--float32" in command("pack a.npy a.mkv", status=1).err
    command("pack a.npy a.mkv --float32")
    assert same(segdepth.open("a.mkv")[:], (sensor(1) / 997).astype("f4"))


@pytest.mark.parametrize("source", ["tum", "tum/depth.txt"])
def test_a_tum_data_set_comes_back_whole(command, source):
    frames = write_tum()
    assert command(f"pack {source} a.mkv").err == ""
    depth = segdepth.open("a.mkv")
    assert [f"{time:.6f}" for time in depth.times] == TUM_TIMES and depth.unit == 0.0002 and same(depth[:], frames)
    assert np.allclose(depth.poses[:, 0, 3], depth.times - 1305031102, atol=1e-3)  # so near a pose is taken as is
    assert ffmpeg("-i a.mkv -map 0:v -enc_time_base filter -f null -").stderr == ""
    command("unpack a.mkv back")
    assert files_in("back") == files_in("tum")
    for name in files_in("tum"):
        read = (lambda path: read_png(path).tobytes()) if name.startswith("depth/") else Path.read_bytes
        assert read(Path("back", name)) == read(Path("tum", name))


def test_a_list_saved_on_windows_gives_the_same(command):
    frames = write_tum()
    text = Path("tum/depth.txt").read_text().replace(" depth/", "\tdepth\\").replace("\n", " \r\n\r\n")
    Path("tum/depth.txt").write_bytes(text.encode("utf-8-sig"))
    command("pack tum a.mkv")
    assert same(segdepth.open("a.mkv")[:], frames) and segdepth.open("a.mkv").names[0] == f"depth/{TUM_TIMES[0]}.png"
    Path("tum/depth.txt").write_text("1,5 depth/a.png\n")
    assert "depth.txt, line 1: expected a time" in command("pack tum b.mkv", status=1).err


def test_an_azure_kinect_recording(command):
    frames = write_kinect()
    assert "not in the archive: the IR track" in command("pack kinect.mkv a.mkv").err
    depth = segdepth.open("a.mkv")
    assert same(depth[:], frames) and depth.unit == 0.001 and depth.times.tolist() == [0.5, 0.533]
    assert np.allclose(depth.camera.matrix, [[250.88, 0, 159.5], [0, 245.76, 175.74], [0, 0, 1]])
    assert np.allclose(depth.camera.distortion, [0.5, -0.02, 2e-5, -7e-5, -0.003, 0.9, 0.08, -0.01], atol=0)
    assert same(read_frames("a.mkv", "v:1"), read_frames("kinect.mkv"))
    command("unpack a.mkv back")
    assert files_in("back") == ["calibration.json", "depth/000000.png", "depth/000001.png", "rgb/000000.jpg",
                                "rgb/000001.jpg"]


@pytest.mark.parametrize("spoil, message", [
    (lambda path: path.write_bytes(path.read_bytes()[:900]), "3.png: not a sound PNG"),
    (lambda path: path.write_bytes(b""), "3.png: not a sound PNG"),
    (lambda path: PIL.Image.new("L", (5, 5)).save(path), "3.png: a frame of shape (5, 5) cannot follow"),
    (lambda path: np.save(path.with_suffix(".npy"), [0]), "'depth/*.npy' or 'depth/*.png'")])
def test_a_bad_source_leaves_no_file(command, spoil, message):
    write_pngs(sensor(), [f"{number}.png" for number in range(5)])
    spoil(Path("depth/3.png"))
    assert message in command("pack depth a.mkv", status=1).err and os.listdir() == ["depth"]


@pytest.mark.parametrize("name", ["a.tif", "a.pfm", "a.exr", "a.npy", "a.npz", "a.mkv", "a.txt", "a.jpg"])
def test_garbage_gets_a_message(command, name):
    Path(name).write_bytes(b"\x93NUMPY garbage")
    assert name in command(f"pack {name} out.mkv", status=1).err and os.listdir() == [name]


def test_success_is_reported_only_after_verifying(command, monkeypatch):
    write_pngs(sensor(), NAMES)
    write = ArchiveWriter.write_depth
    monkeypatch.setattr(ArchiveWriter, "write_depth", lambda self, plane, *rest: write(self, plane | 1, *rest))
    assert "frame 0 (d 1.png)" in command("pack depth a.mkv", status=1).err and os.listdir() == ["depth"]


def test_a_stopped_run_leaves_nothing(command, monkeypatch):
    write_pngs(sensor(), NAMES)
    monkeypatch.setattr(pack, "verify", lambda *_, **__: signal.raise_signal(signal.SIGTERM))
    assert "interrupted" in command("pack depth a.mkv", status=130).err and os.listdir() == ["depth"]


def test_nothing_is_replaced_unasked(command):
    write_pngs(sensor(), NAMES)
    Path("a.mkv").write_text("mine")
    assert "--overwrite" in command("pack depth a.mkv", status=1).err and Path("a.mkv").read_text() == "mine"
    command("pack depth a.mkv --overwrite")
    assert "its own source" in command("pack a.mkv a.mkv --overwrite --qp 50", status=1).err
    Path("back").mkdir()
    Path("back/d 10.png").write_text("mine")
    assert "--overwrite" in command("unpack a.mkv back", status=1).err and files_in("back") == ["d 10.png"]
    command("unpack a.mkv back --overwrite")
    assert same(read_png("back/d 10.png"), sensor()[2])


@pytest.mark.parametrize("name", ["../out.png", "{here}/out.png", "a/../../out.png", "..\\out.png", "link/out.png",
                                  "a\0.png", "first.png"])
@pytest.mark.parametrize("attached", [False, True])
def test_unpack_stays_in_its_folder(command, name, attached):
    name = name.format(here=Path.cwd())
    streams = [Stream("attachment", extradata=b"x", tags={"filename": name.replace("a\0", "../"), "mimetype": "a/b"})]
    with ArchiveWriter("a.mkv", "matroska", streams if attached else [], b"", {}) as writer:
        for frame, frame_name in zip(sensor(), ["first.png", "second.png", "third.png" if attached else name]):
            writer.write(frame, name=frame_name)
    Path("back").mkdir()
    Path("back/link").symlink_to(Path.cwd())
    assert "--numbered" in command("unpack a.mkv back", status=1).err
    assert sorted(os.listdir()) == ["a.mkv", "back"] and os.listdir("back") == ["link"]
    command("unpack a.mkv plain --numbered")
    assert files_in("plain") == ["000000.png", "000001.png", "000002.png"]


def test_unpack_replaces_a_link_and_not_its_target(command):
    Path("back").mkdir()
    Path("mine").write_text("mine")
    Path("back/000000.png").symlink_to("../mine")
    command("unpack", write_file("a.mkv", sensor(1)), "back", "--overwrite")
    assert Path("mine").read_text() == "mine" and same(read_png("back/000000.png"), sensor(1)[0])


def test_frames_without_names_keep_their_values(command):
    twelve_bits = sensor(2) // 2
    command("unpack", write_frames("a.mkv", twelve_bits, "gray12le", options="-c:v segdepth"), "a")
    assert same(read_png("a/000001.png"), twelve_bits[1])
    command("unpack", write_file("b.mkv", floats()), "b")
    assert same(tifffile.imread("b/000001.tiff"), floats()[1])
    assert "PNG cannot hold floats" in command("unpack b.mkv c --format png", status=1).err


def test_memory_does_not_follow_the_number_of_frames(command):
    def peak(count):
        np.save(f"{count}.npy", np.tile(sensor(1), (count, 2, 2)))
        tracemalloc.start()
        command(f"pack {count}.npy {count}.mkv")
        command(f"unpack {count}.mkv back")
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(300) - peak(100) < 200 * sensor(1).nbytes  # a quarter of the added frames


def test_both_ways_to_start_the_command():
    for program in ([sys.executable, "-m", "segdepth"], [SCRIPTS / "segdepth"]):
        assert subprocess.check_output([*program, "--version"], text=True) == f"segdepth {segdepth.__version__}\n"
        assert "--tolerance" in subprocess.check_output([*program, "pack", "--help"], text=True)

# SPDX-License-Identifier: LGPL-2.1-or-later
"""open and Writer, and that FFmpeg and the package read each other's files."""
import multiprocessing
import os
import pickle
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from clips import drifting_estimate, finished_frames
from harness import PROJECT, colour_of, ffmpeg, ffprobe, read_frames, synthetic_depth, write_frames
from samples import TUM_TIMES, floats, same, sensor, write_camera, write_file

import segdepth

FROZEN = sorted((PROJECT / "fate-samples").glob("*.nut"))


@pytest.mark.parametrize("name", ["a.mkv", "a.nut", "file:a b%d;.MKV"])
@pytest.mark.parametrize("frames", [sensor(), synthetic_depth(), floats()], ids=["16-bit", "8-bit", "float"])
def test_ffmpeg_reads_what_we_write_without_a_warning(name, frames):
    path = write_file(name, frames).resolve()
    assert same(read_frames(path), frames) and same(segdepth.open(name)[:], frames)
    assert ffmpeg("-i", path, "-f null -").stderr == ""


@pytest.mark.parametrize("container", ["mkv", "mp4", "mov", "nut", "avi"])
def test_we_read_what_ffmpeg_writes_in_any_order(container):
    frames = sensor(11)
    with segdepth.open(write_frames(f"a.{container}", frames, options="-c:v segdepth -preset fast -g 4")) as depth:
        for number in (7, 6, 10, 0, 3, 4, 4, 9, 1, -1):
            assert same(depth[number], frames[number])
        assert np.allclose(depth.times, np.arange(11) / 30, atol=0.001)


@pytest.mark.parametrize("sample", FROZEN, ids=lambda path: path.stem)
def test_frozen_samples_come_out_finished(sample):
    """Stream 0 of a sample's checksums is its base pictures, and the others are its finished views."""
    rows = [line.split(",") for line in sample.with_suffix(".framecrc").read_text().splitlines() if line[0] != "#"]
    colours = sorted(sample.parent.glob(f"{sample.name.split('-')[0]}[0-9].*"))
    if colours:
        ffmpeg(*[["-i", path] for path in colours], *[f"-map {n}" for n in range(len(colours))],
               "-c rawvideo colour.nut")
    depth = segdepth.open(sample, colour="colour.nut" if colours else None)
    views = depth[:].reshape(len(depth), depth.header.views, -1)
    for view in range(depth.header.views):
        expected = [int(row[5], 16) for row in rows if int(row[0]) == (view + 1 if colours else 0)]
        assert [zlib.adler32(frame.tobytes(), 0) for frame in views[:, view]] == expected


@pytest.mark.parametrize("container", ["mkv", "mp4"])
def test_guided_depth_finds_its_colour_among_b_frames(container):
    depth = synthetic_depth(9)
    write_frames("colour.mkv", colour_of(depth), options="-c:v mpeg4 -q 2 -bf 2 -g 4 -flags +bitexact")
    ffmpeg("-i colour.mkv -i", write_frames("depth.nut", depth), "-filter_complex [1][0]segdepthguide[d]",
           "-map 1 -map 0 -map [d] -c:v:0 mpeg4 -c:v:1 copy -c:v:2 segdepth -qp:v:2 37 -method:v:2 merge",
           f"both.{container}")
    ffmpeg(f"-i both.{container} -filter_complex [0:v:2][0:v:1]segdepthrecon -c:v rawvideo finished.nut")
    finished, both = read_frames("finished.nut"), segdepth.open(f"both.{container}")
    for number in (5, 2, 8, 0, 1, 7, 3, 4, 6):
        assert same(both[number], finished[number])

    ffmpeg(f"-i both.{container} -map 0:v:0 -map 0:v:2 -c copy wrong.mkv")
    with pytest.raises(segdepth.MismatchError, match="frame 3: .*`base`"):
        segdepth.open("wrong.mkv")[3]
    assert same(segdepth.open("wrong.mkv", base=True)[:], read_frames("wrong.mkv", "v:1"))
    assert same(segdepth.open("wrong.mkv", colour="colour.mkv")[:], finished)


def test_depth_that_is_only_refined_comes_without_its_colour_too():
    depth, colour = drifting_estimate()
    write_frames("colour.mkv", colour, options="-c:v ffv1 -g 99")
    ffmpeg("-i colour.mkv -i", write_frames("depth.nut", depth), "-filter_complex [1][0]segdepthguide[d]",
           "-map 0 -map [d] -c:v:0 copy -c:v:1 segdepth -qp:v:1 42 -preset:v:1 fast both.mkv")
    base, finished = read_frames("both.mkv", "v:1"), finished_frames()
    assert same(segdepth.open("both.mkv")[::-1], finished[::-1]) and not same(base, finished)

    ffmpeg("-i both.mkv -map 0:v:1 -c copy alone.mkv")
    with pytest.warns(segdepth.SegdepthWarning, match="base pictures") as warnings:
        assert same(segdepth.open("alone.mkv")[:], base)
    assert len(warnings) == 1


@pytest.mark.parametrize("key", [
    2, -1, np.int64(3), slice(1, 4), slice(None, None, -2), slice(3, 3), [4, 0, 0], np.arange(5) % 2 == 0, [[0], [1]],
    (1, 2, 3), (slice(2), slice(3, 9), -1), (..., 5), ([1, 2], slice(4)), ()])
def test_indexing_is_numpys(key):
    assert same(segdepth.open(write_file("a.mkv", sensor(), g=3))[key], sensor()[key])


def test_it_is_a_sequence_until_it_is_closed():
    with segdepth.open(write_file("a.mkv", sensor())) as depth:
        assert (len(depth), depth.shape, depth.dtype) == (5, (5, 48, 64), np.uint16)
        assert same(np.stack(list(depth)), sensor()) and same(np.asarray(depth), sensor())
        with pytest.raises(IndexError):
            depth[5]
    with pytest.raises(ValueError, match="closed"):
        depth[0]


@pytest.mark.parametrize("name", ["a.mkv", "a.nut"])
def test_times_are_exact(name):
    times = [float(time) for time in TUM_TIMES] + [1305031104.262887]
    with segdepth.Writer(name) as writer:
        for frame, time in zip(sensor(), times):
            writer.write(frame, time)
    depth = segdepth.open(name)
    assert depth.times.tolist() == times and same(depth[[4]], sensor()[[4]]) and same(depth[3], sensor()[3])
    packets = ffprobe("-show_packets", Path(name))["packets"]
    assert np.allclose([float(packet["pts_time"]) for packet in packets], times, rtol=0, atol=0.00051)


def test_names_and_exact_times_survive_a_cut_by_ffmpeg():
    with segdepth.Writer("a.mkv", frame_rate=30) as writer:
        for number, frame in enumerate(sensor()):
            writer.write(frame, name=f"é{number}.png")
    ffmpeg("-i a.mkv -ss 0.05 -copyts -c copy cut.mkv")
    cut = segdepth.open("cut.mkv")
    assert cut.names == ["é2.png", "é3.png", "é4.png"] and np.allclose(np.diff(cut.times), 1 / 30, rtol=0, atol=1e-6)


def test_a_refused_frame_leaves_the_file_sound():
    frames = sensor(2)
    with segdepth.Writer("a.mkv", g=10) as writer:
        writer.write(frames[0], 1)
        for array, time, message in ((frames[1], 0.5, "before"), (frames[1], np.nan, "time"), (frames, 2, "rows"),
                                     (frames[1, 1:], 2, "cannot follow"), (frames[1] + 0.5, 2, "would change")):
            with pytest.raises(segdepth.ArgumentError, match=message):
                writer.write(array, time)
        writer.write(frames[1])
    assert same(segdepth.open("a.mkv")[:], frames) and segdepth.open("a.mkv").times.tolist() == [1, 1.033333]


@pytest.mark.parametrize("name", ["a.mkv", "a.nut"])
def test_a_killed_writer_loses_no_frame(name):
    def record():
        writer = segdepth.Writer(name, threads=1)
        for frame in sensor():
            writer.write(frame)
        os._exit(0)

    child = multiprocessing.get_context("fork").Process(target=record)
    child.start()
    child.join()
    depth = segdepth.open(name)
    assert same(depth[3], sensor()[3]) and same(depth[:], sensor()) and not depth.index.closed_properly


def test_errors_of_the_system_are_os_errors():
    with pytest.raises(FileNotFoundError):
        segdepth.open("missing.mkv")
    with pytest.raises(FileNotFoundError):
        segdepth.Writer("missing/a.mkv")
    Path("full.mkv").symlink_to("/dev/full")
    with pytest.raises(OSError, match="No space"):
        write_file("full.mkv", sensor())


def test_other_files_are_refused():
    Path("list.mkv").write_text(f"ffconcat version 1.0\nfile {write_file('a.mkv', sensor())}\n")
    with pytest.raises(segdepth.DamagedError, match="not Matroska"):
        segdepth.open("list.mkv")
    with pytest.raises(segdepth.ArgumentError, match="no segdepth stream"):
        segdepth.open(write_frames("raw.nut", sensor()))
    with pytest.raises(segdepth.ArgumentError, match=".mkv or .nut"):
        segdepth.Writer("a.mp4")


def test_a_damaged_frame_is_an_error_and_the_others_stay():
    data = bytearray(write_file("a.nut", sensor()).read_bytes())
    data[len(data) // 2] ^= 1
    Path("a.nut").write_bytes(data)
    depth = segdepth.open("a.nut")
    with pytest.raises(segdepth.DamagedError, match="a.nut, frame 2"):
        depth[2]
    assert same(depth[[0, 1, 3, 4]], sensor()[[0, 1, 3, 4]])


def test_missing_frames_are_told_of():
    ffmpeg("-i", write_file("a.mkv", sensor()), "-c copy -bsf noise=drop=eq(n\\\\,2) gap.mkv")
    with pytest.warns(segdepth.SegdepthWarning, match="frame 2: 1 frame.* missing"):
        assert same(segdepth.open("gap.mkv")[:], sensor()[[0, 1, 3, 4]])


SHARED = {}


def from_shared(number):
    return SHARED["depth"][number]


def test_threads_forks_and_pickles_read_the_same():
    frames, order = sensor(12), [11, 3, 7, 0, 5, 8, 2, 2, 10, 1] * 3
    depth = SHARED["depth"] = segdepth.open(write_file("a.mkv", frames, g=3, slices=2), threads=2)
    assert same(depth[4], frames[4])  # a child inherits an open file and a decoder with threads
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert same(np.stack(pool.map_async(from_shared, order, 1).get(60)), frames[order])
    with ThreadPoolExecutor(3) as threads:
        assert same(np.stack(list(threads.map(depth.__getitem__, order))), frames[order])
    pickled = pickle.dumps(depth)
    os.chdir("/")
    assert same(depth[5], frames[5]) and same(pickle.loads(pickled)[order], frames[order])


def test_metres_points_and_poses():
    turn = np.array([[0, 0, 1, 10], [0, 1, 0, 20], [-1, 0, 0, 30], [0, 0, 0, 1.0]])
    frames = sensor(2)
    with segdepth.Writer("a.mkv", depth_unit=0.001, cameras=write_camera()) as writer:
        writer.write(frames[0], pose=np.eye(4))
        writer.write(frames[1], pose=turn)
    depth = segdepth.open("a.mkv")
    assert depth.unit == 0.001 and depth.camera.matrix.tolist() == [[50, 0, 31.5], [0, 40, 23.5], [0, 0, 1]]
    assert np.allclose(depth.poses, [np.eye(4), turn], atol=1e-6)

    z = np.where(frames[1] > 0, frames[1] / 1000, np.nan)
    y, x = np.mgrid[:48, :64]
    points = np.stack([(x - 31.5) / 50 * z, (y - 23.5) / 40 * z, z], axis=-1)
    assert np.allclose(depth.metres(1), z, equal_nan=True) and np.allclose(depth.points(1), points, equal_nan=True)
    assert np.allclose(depth.points(1, world=True), points @ turn[:3, :3].T + turn[:3, 3], equal_nan=True)


def test_a_camera_comes_back_as_it_was_given():
    camera = segdepth.Camera(50, 51, 30.25, 20, lens="fisheye", distortion=(0.1, -0.02, 0.003, 0), name="left")
    depth = segdepth.open(write_file("a.mkv", sensor(1), camera=camera))
    assert depth.cameras == (camera,) and depth.poses is None


def test_inverse_depth_has_metres_too():
    frame = np.array([[0, 51, 255]], np.uint8)
    depth = segdepth.open(write_file("a.mkv", [frame], depth_kind="inverse", znear=1, zfar=6))
    assert np.allclose(depth.metres(0), [[6, 3, 1]])
    with pytest.raises(segdepth.ArgumentError, match="unit"):
        segdepth.open(write_file("b.mkv", sensor(1))).metres(0)

# SPDX-License-Identifier: LGPL-2.1-or-later
"""Streams in files: containers, joining, what the header says, and damage."""
import json
from pathlib import Path

import pytest
from numpy.testing import assert_array_equal

from clips import KEEP_TIMES, encode, encode_guided, finished_frames, packets, ragged_scene, tags, times
from harness import ffmpeg, ffmpeg_error, ffprobe, read_frames, synthetic_depth, write_frames

DEPTH = synthetic_depth(12, bits=16)
UNITS = "-depth_kind distance -depth_unit 0.0002 -znear 0.25 -zfar inf -invalid 65535"
UNIT_TAGS = {"depth_kind": "distance", "depth_unit": "0.0002", "znear": "0.25", "zfar": "inf", "invalid": "65535"}


def stream_of(path, stream="v:0"):
    return ffprobe("-select_streams", stream, "-show_streams", Path(path))["streams"][0]


@pytest.mark.parametrize("container", ["mkv", "mp4", "mov", "nut", "avi"])
def test_containers_hold_the_stream_and_seek(container):
    path = encode(DEPTH, f"coded.{container}", "-g 4")
    stream = stream_of(path)
    assert (stream["codec_name"], stream["profile"], stream["pix_fmt"]) == ("segdepth", "Plain", "gray16le")
    assert_array_equal(read_frames(path), DEPTH)
    ffmpeg("-ss 0.195 -i", path, KEEP_TIMES, "-c:v rawvideo tail.nut")
    assert_array_equal(read_frames("tail.nut"), DEPTH[6:])


def test_copying_through_every_container_keeps_samples_and_units():
    path = encode(DEPTH, options=UNITS)
    for index, container in enumerate(["mp4", "mov", "nut", "avi", "ts", "mkv"]):
        ffmpeg("-i", path, "-c copy", path := Path(f"copy{index}.{container}"))
        assert tags(path)[0].items() >= UNIT_TAGS.items()
    assert_array_equal(read_frames(path), DEPTH)


def test_copying_guided_depth_with_b_frame_colour():
    depth, colour = ragged_scene(7)
    write_frames("colour.mkv", colour, options="-c:v mpeg4 -q:v 2 -bf 2")
    encode_guided(write_frames("depth.nut", depth), "colour.mkv")
    assert stream_of("both.mkv", "v:1")["profile"] == "Guided"
    assert times("both.mkv", "v:1")[0] == times("both.mkv", "v:0")[0] == 0
    path, finished = Path("both.mkv"), finished_frames()
    assert (finished != read_frames(path, "v:1")).any()
    for index, container in enumerate(["mp4", "mov", "nut", "mkv"]):
        ffmpeg("-i", path, "-map 0 -c copy", path := Path(f"copy{index}.{container}"))
        assert_array_equal(finished_frames(path), finished)


@pytest.mark.parametrize("graph", ["null", "[0:v][0:v]segdepthrecon", "[0:v][0:v]segdepthguide"])
def test_units_survive_a_transcode_and_can_be_overridden(graph):
    encode(DEPTH[:2], options=UNITS)
    ffmpeg("-i coded.mkv -filter_complex", graph, "-c:v segdepth -max_error 3 -znear 0.5 again.mkv")
    assert tags("again.mkv")[0].items() >= (UNIT_TAGS | {"znear": "0.5"}).items()


@pytest.mark.parametrize("change", ["-pix_fmt gray", "-pix_fmt grayf32le -depth_step 0.0001"])
def test_a_unit_is_not_kept_when_a_filter_changes_the_sample_type(change):
    encode(DEPTH[:1], options=UNITS)
    assert "unit is not kept" in ffmpeg("-i coded.mkv", change, "-c:v segdepth again.mkv").stderr
    assert "depth_unit" not in tags("again.mkv")[0]


def test_a_tag_for_limited_range_is_kept_and_changes_no_value():
    depth = synthetic_depth(1)
    ffmpeg("-i", write_frames("in.nut", depth), "-vf setparams=range=tv -c:v segdepth coded.nut")
    assert ffmpeg("-i coded.nut -c:v segdepth again.nut -update 1 back.png").stderr == ""
    assert stream_of("again.nut")["color_range"] == "tv"
    assert_array_equal([read_frames("again.nut"), read_frames("back.png")], [depth, depth])


def test_units_that_change_in_mid_stream_are_pointed_out():
    encode(DEPTH[:1], "a.mkv", "-depth_unit 0.001")
    encode(DEPTH[:2], "b.mkv", "-depth_unit 0.002")
    log = ffmpeg("-i a.mkv -i b.mkv -filter_complex concat -c:v segdepth again.mkv").stderr
    assert log.count("units or cameras have changed") == 1


def write_cameras(count):
    cameras = [{"Name": f"v{index}", "Projection": "Perspective", "Resolution": [64, 48], "Focal": [70, 70],
                "Principle_point": [32, 24], "Position": [0, -0.05 * index, 0], "Rotation": [0, 0, 0],
                "Depth_range": [1 + index, 20]} for index in range(count)]
    names = [camera["Name"] for camera in cameras]
    Path("cameras.json").write_text(json.dumps({"sourceCameraNames": names, "cameras": cameras}))


def test_a_camera_is_stored_and_survives_a_transcode():
    write_cameras(3)
    encode(DEPTH[:1], options="-cameras cameras.json -camera_name v2")
    ffmpeg("-i coded.mkv -c:v segdepth again.mkv")
    assert tags("again.mkv")[0].items() >= {"cameras": "1", "znear": "3", "depth_kind": "inverse"}.items()
    assert (tags("again.mkv")[0]["camera.0.fx"], tags("again.mkv")[0]["camera.0.cx"]) == ("70", "31.5")


def test_what_a_stream_says_of_its_samples_overrides_a_camera_file():
    write_cameras(1)
    encode(DEPTH[:1], options=UNITS)
    ffmpeg("-i coded.mkv -c:v segdepth -cameras cameras.json again.mkv")
    assert tags("again.mkv")[0].items() >= (UNIT_TAGS | {"cameras": "1"}).items()


def test_what_depthrefine_is_told_overrides_the_streams_camera():
    write_cameras(1)
    encode(DEPTH[:1], options="-cameras cameras.json")
    ffmpeg("-i coded.mkv -filter_complex [0][0]depthrefine=znear=4 -c:v segdepth again.mkv")
    assert tags("again.mkv")[0].items() >= {"cameras": "1", "znear": "4"}.items()


@pytest.mark.parametrize("graph", ["crop=32:48", "crop=32:48[d];[d][0]segdepthguide"])
def test_a_camera_is_not_kept_when_a_filter_changes_the_size(graph):
    write_cameras(1)
    encode(DEPTH[:1], options="-cameras cameras.json")
    log = ffmpeg(f"-i coded.mkv -filter_complex [0]{graph} -c:v segdepth again.mkv").stderr
    assert log.count("cameras are not kept") == 1 and "cameras" not in tags("again.mkv")[0]


def test_views_travel_in_one_stream_with_their_cameras():
    write_cameras(3)
    views = [synthetic_depth(3, seed=seed) for seed in range(3)]
    inputs = [["-i", write_frames(f"view{index}.nut", view)] for index, view in enumerate(views)]
    ffmpeg(*inputs, "-filter_complex [0][0][1][1][2][2]segdepthguide=views=3:cameras=cameras.json",
           "-c:v segdepth all.mkv")
    stream = stream_of("all.mkv")
    assert (stream["profile"], stream["height"]) == ("Multiview", 144) and stream["extradata_size"] < 256

    ffmpeg("-i all.mkv", *inputs, "-filter_complex [0][1][2][3]segdepthrecon=views=3[a][b][c]",
           "-map [a] -map [b] -map [c] -c:v segdepth apart.mkv")
    for index, view in enumerate(views):
        assert_array_equal(read_frames("apart.mkv", f"v:{index}"), view)
        assert tags("apart.mkv", f"v:{index}")[0]["znear"] == str(1 + index)

    ffmpeg("-i apart.mkv -filter_complex [0:0][0:0][0:1][0:1][0:2][0:2]segdepthguide=views=3 -c:v segdepth again.mkv")
    assert tags("again.mkv")[0]["cameras"] == "3"
    assert "views=3" in ffmpeg_error("-i all.mkv -i view0.nut -filter_complex segdepthrecon -f null -")


@pytest.mark.parametrize("change, cause", [("trim=end_frame=2", "same times"), ("tpad=stop=1", "same times"),
                                           ("select=n-1", "same times"), ("crop=32:48", "one size"),
                                           ("format=gray16le", "same bit depth")])
def test_views_must_agree(change, cause):
    write_frames("view.nut", synthetic_depth(3))
    assert cause in ffmpeg_error(f"-i view.nut -filter_complex [0]{change}[b];[0][0][b][0]segdepthguide=views=2",
                                 "-c:v segdepth all.mkv")


def join(*pieces):
    Path("pieces.txt").write_text("".join(f"file {piece}\n" for piece in pieces))
    ffmpeg("-f concat -i pieces.txt -c copy joined.mkv")


def test_pieces_encoded_apart_join_exactly():
    join(encode(DEPTH[:5], "a.mkv", "-preset fast"), encode(DEPTH[5:], "b.mkv", "-g 3 -slices 2"))
    assert_array_equal(read_frames("joined.mkv"), DEPTH)


def surviving_frames(path):
    """The numbers of the frames that decode, all of which must be right, and the log."""
    log = ffmpeg("-copyts -i", Path(path), KEEP_TIMES, "-max_error_rate 1 -c:v rawvideo survivors.nut").stderr
    numbers = [round(time * 30) for time in times("survivors.nut")]
    assert_array_equal(read_frames("survivors.nut"), DEPTH[numbers])
    return numbers, log


def test_joining_pieces_with_other_units_is_an_error():
    join(encode(DEPTH[:6], "a.mkv", "-depth_unit 0.001"), encode(DEPTH[6:], "b.mkv", "-depth_unit 0.0002"))
    numbers, log = surviving_frames("joined.mkv")
    assert numbers == list(range(6)) and "must agree" in log


@pytest.mark.parametrize("frame, lost", [(0, [0, 1, 2, 3]), (4, [4, 5, 6, 7]), (6, [6, 7])])
@pytest.mark.parametrize("place", [0, 0.5, 1])
def test_a_damaged_packet_is_an_error_and_decoding_resumes_at_the_next_key_frame(frame, lost, place):
    path = encode(DEPTH, "coded.mp4", "-g 4")
    packet, data = packets(path)[frame], bytearray(path.read_bytes())
    data[int(packet["pos"]) + int(place * (int(packet["size"]) - 1))] ^= 1
    path.write_bytes(data)
    numbers, log = surviving_frames(path)
    assert numbers == [n for n in range(12) if n not in lost] and "damaged" in log
    ffmpeg_error("-xerror -i", path, "-f null -")


@pytest.mark.parametrize("dropped, lost", [(2, [2, 3]), (4, [4, 5, 6, 7])])
def test_a_lost_packet_is_an_error(dropped, lost):
    ffmpeg("-i", encode(DEPTH, options="-g 4"), "-c copy -bsf:v", [rf"noise=drop=eq(n\,{dropped})"], "lossy.mkv")
    numbers, log = surviving_frames("lossy.mkv")
    assert numbers == [n for n in range(12) if n not in lost] and "was lost" in log


def test_predicted_packets_before_the_first_key_frame_are_skipped():
    ffmpeg("-i", encode(DEPTH, options="-g 4"), r"-c copy -copyinkf -bsf:v 'noise=drop=lt(n\,2)' late.nut")
    numbers, log = surviving_frames("late.nut")
    assert numbers == list(range(4, 12)) and "2 depth frames come before the first key frame" in log


def test_decoding_only_key_frames():
    ffmpeg("-skip_frame nokey -i", encode(DEPTH, options="-g 4"), KEEP_TIMES, "-c:v rawvideo keys.nut")
    assert_array_equal(read_frames("keys.nut"), DEPTH[::4])


def test_the_bitstream_filter_does_not_launder_damage():
    ffmpeg("-i", encode(DEPTH), "-c copy -bsf:v noise=amount=50 damaged.mkv")
    assert "CRC mismatch" in ffmpeg("-i damaged.mkv -c copy -bsf:v segdepth_layers out.mkv", check=False).stderr


def test_a_foreign_stream_is_an_error():
    write_frames("other.mkv", DEPTH, options="-c:v ffv1 -level 3")
    assert "not a segdepth stream header" in ffmpeg_error("-c:v segdepth -i other.mkv -f null -")


@pytest.mark.parametrize("offset, byte, cause", [(2, 3, "newer segdepth"), (4, 0, "outside the limits"),
                                                 (6, 17, "1 to 16 views")])
def test_a_header_beyond_this_version_is_refused(offset, byte, cause):
    data = bytearray(encode(DEPTH[:1], "coded.mp4").read_bytes())
    data[data.index(b"glblSD") + 4 + offset] = byte
    Path("coded.mp4").write_bytes(data)
    assert cause in ffmpeg_error("-i coded.mp4 -f null -")


def test_max_pixels_is_honoured():
    assert "exceeds specified max pixel count" in ffmpeg_error("-max_pixels 1000 -i", encode(DEPTH), "-f null -")


@pytest.mark.parametrize("container", ["mkv", "nut"])
def test_a_truncated_file_keeps_its_whole_frames(container):
    path = encode(DEPTH, f"coded.{container}")
    cut = packets(path)[9]
    path.write_bytes(path.read_bytes()[: int(cut["pos"]) + int(cut["size"]) // 2])
    assert surviving_frames(path)[0] == list(range(9))


@pytest.mark.parametrize("before, graph", [("", ""), ("", "-color_range pc"),
                                           ("-reinit_filter 0", "-filter_complex [0][0]segdepthguide")])
@pytest.mark.parametrize("second, cause", [(DEPTH[:1, :40], "size changed from 64x48 to 64x40"),
                                           (synthetic_depth(1), "bit depth changed")])
def test_a_change_of_size_or_bit_depth_is_refused(before, graph, second, cause):
    write_frames("1.png", DEPTH[:1], options="-update 1")
    write_frames("2.png", second, options="-update 1")
    assert cause in ffmpeg_error(before, "-i %d.png", graph, "-c:v segdepth coded.mkv")

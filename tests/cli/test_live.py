# SPDX-License-Identifier: LGPL-2.1-or-later
"""MPEG-TS, the recipes of docs/live.md on the loopback interface, and formats that cannot hold the codec."""
import socket
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from clips import contents, encode, encode_guided, finished_frames, key_frames, ragged_scene, times
from harness import HANG_SECONDS, PROJECT, Recipes, ffmpeg, ffmpeg_error, read_frames, synthetic_depth, write_frames

follow = Recipes("live.md")
LOOPBACK = "127.0.0.1"
DEPTH = synthetic_depth(24, bits=16) + np.random.default_rng(0).integers(0, 64, (24, 48, 64), np.uint16)


def test_every_recipe_has_a_test():
    assert follow.untested(__file__) == []


@pytest.mark.parametrize("extension", ["ts", "m2ts"])
def test_a_released_stream_is_copied_in_and_out_unchanged(extension):
    source = PROJECT / "fate-samples/plain-key-frames.nut"
    assert ffmpeg("-i", source, f"-c copy copy.{extension}").stderr == ""
    ffmpeg(f"-i copy.{extension} -c copy back.nut")
    assert contents("back.nut") == contents(source) and key_frames("back.nut") == key_frames(source)


def test_packets_too_large_for_a_pes_length():
    noise = np.random.default_rng(0).integers(1, 65536, (2, 400, 400), np.uint16)
    assert_array_equal(read_frames(encode(noise, "big.ts", "-preset fast")), noise)


def test_no_damage_to_a_transport_stream_gives_a_wrong_frame():
    data, random = encode(DEPTH[:12], "coded.ts", "-preset fast -g 4").read_bytes(), np.random.default_rng(0)
    first = data.index(b"SD", data.index(b"\0\0\1\xe0"))
    for place in [*range(first - 6, first + 6, 2), *random.integers(first, len(data), 4)]:
        Path("damaged.ts").write_bytes(data[:place] + bytes([data[place] ^ 0x10]) + data[place + 1:])
        raw = ffmpeg("-max_error_rate 1 -i damaged.ts -f rawvideo -").stdout
        frames = np.frombuffer(raw, np.uint16).reshape(-1, 48, 64)
        assert len(frames) >= 8 and all((frame == DEPTH).all(axis=(1, 2)).any() for frame in frames)


def loopback_sockets(stack):
    """Two sockets on ports of the system's choice, for the stream and for RTP's reports; and their ports."""
    sockets = [stack.enter_context(socket.socket(type=socket.SOCK_DGRAM)) for _ in range(2)]
    for each in sockets:
        each.bind((LOOPBACK, 0))
    return sockets, [each.getsockname()[1] for each in sockets]


def sent_datagrams(protocol):
    with ExitStack() as stack:
        (listener, _), (port, reports) = loopback_sockets(stack)
        listener.settimeout(0.2)
        query = f"rtcpport={reports}" if protocol == "rtp" else "pkt_size=1316"
        send = follow.command("Send", address=f"{protocol}://{LOOPBACK}:{port}?{query}&localaddr={LOOPBACK}",
                              format="rtp_mpegts" if protocol == "rtp" else "mpegts")
        sender = stack.enter_context(subprocess.Popen(**send, stdin=subprocess.DEVNULL))
        datagrams = []
        while True:
            ended = sender.poll() is not None
            try:
                datagrams.append(listener.recv(2048))
            except TimeoutError:
                if ended:
                    assert sender.returncode == 0
                    return datagrams


@pytest.mark.full
@pytest.mark.parametrize("protocol", ["udp", "rtp"])
def test_a_receiver_joins_late_loses_a_datagram_and_resumes(protocol):
    encode(DEPTH, "depth.mkv", "-preset fast")
    datagrams = sent_datagrams(protocol)
    per_frame = len(datagrams) / len(DEPTH)
    del datagrams[round(9.5 * per_frame)], datagrams[:round(1.5 * per_frame)]

    with ExitStack() as stack:
        _, (port, reports) = loopback_sockets(stack)
    query = f"localrtcpport={reports}&" if protocol == "rtp" else ""
    address = f"{protocol}://{LOOPBACK}:{port}?{query}localaddr={LOOPBACK}&timeout=1000000"
    receive = follow.command("Receive", address=address, count="10",
                             options="-reorder_queue_size 0 -listen_timeout 1" if protocol == "rtp" else "")
    with (subprocess.Popen(**receive, stdin=subprocess.DEVNULL) as receiver,
          socket.socket(type=socket.SOCK_DGRAM) as relay):
        while receiver.poll() is None and f":{port:04X} " not in Path("/proc/net/udp").read_text():
            time.sleep(0.02)
        for datagram in datagrams:
            if receiver.poll() is None:
                relay.sendto(datagram, (LOOPBACK, port))
                time.sleep(0.005)
        assert receiver.wait(HANG_SECONDS) == 69

    received = read_frames("received.nut")
    numbers = [int(np.argmax((frame == DEPTH).all(axis=(1, 2)))) for frame in received]
    assert_array_equal(received, DEPTH[numbers])
    resumed = numbers.index(12)
    assert resumed in (4, 5, 6) and numbers == [*range(4, 4 + resumed), *range(12, 22 - resumed)]
    assert np.rint(np.diff(times("received.nut")) * 30).tolist() == np.diff(numbers).tolist()


@pytest.mark.full
def test_hls_carries_guided_depth_and_each_segment_stands_alone():
    depth, colour = ragged_scene(12)
    write_frames("colour.mkv", colour, options="-c:v libx264 -g 6 -sc_threshold 0 -b_strategy 0 -bf 3")
    encode_guided(write_frames("depth.nut", depth), "colour.mkv", options="-g:v:1 4")
    whole = finished_frames()
    follow("HLS", seconds="0.1")
    assert_array_equal(read_frames("finished.mkv"), whole)
    assert_array_equal([finished_frames(f"live{n}.ts") for n in range(2)], [whole[:6], whole[6:]])


@pytest.mark.full
@pytest.mark.parametrize("output", ["out.mpg", "out.vob", "out.webm", "out.flv", "out.ogv", "-f rtp out.rtp"])
def test_a_format_that_cannot_hold_the_codec_refuses_it(output):
    assert "cannot hold segdepth" in ffmpeg_error("-i", encode(DEPTH[:1]), "-c copy", output)


@pytest.mark.full
def test_key_packets_with_the_header_need_no_container():
    ffmpeg("-i", encode(DEPTH[:8], options="-g 4 -repeat_header 1"), "-c copy -f image2 -start_number 0 %d.packet")
    ffmpeg("-f image2 -c:v segdepth -start_number 2 -i %d.packet -c:v rawvideo late.nut")
    assert_array_equal(read_frames("late.nut"), DEPTH[4:8])

    ffmpeg("-i", encode(DEPTH[:1]), "-c copy -f image2 -update 1 bare.packet")
    assert "-repeat_header 1" in ffmpeg_error("-f image2 -c:v segdepth -i bare.packet -f null -")


def test_bare_packets_are_pointed_out():
    assert "cannot read back" in ffmpeg("-i", encode(DEPTH[:1]), "-c copy %d.png").stderr

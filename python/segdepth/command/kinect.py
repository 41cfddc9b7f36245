# SPDX-License-Identifier: LGPL-2.1-or-later
"""Azure Kinect recordings: Matroska with raw depth, colour, and the factory's calibration as an attachment."""
import json
from pathlib import Path
from typing import Iterator

import numpy as np

from ..camera import Camera
from ..errors import ArgumentError, DamagedError, UnsupportedError
from ..libav.common import Packet, Stream
from ..libav.demuxer import Demuxer
from .source import ColourPicture, Source, SourceFrame, blaming

CALIBRATION = "calibration.json"
# By the depth's size: the side of the square sensor after binning, and where the picture starts on it.
SENSOR_WINDOWS = {(320, 288): (512, 96, 90), (640, 576): (1024, 192, 180), (512, 512): (512, 0, 0),
                  (1024, 1024): (1024, 0, 0)}


def is_recording(path: Path) -> bool:
    return any(stream.codec == "rawvideo" and stream.tags.get("title") in ("DEPTH", "IR")
               for stream in Demuxer(str(path)).streams)


def packets_of(path: Path, number: int) -> Iterator[tuple[Packet, float]]:
    demuxer = Demuxer(str(path))
    demuxer.keep_only(number)
    for packet in demuxer:
        if packet.stream == number:
            yield packet, float(packet.pts * demuxer.streams[number].time_base)
    if demuxer.damage:
        raise DamagedError(f"{path} is damaged ({demuxer.damage}); 'ffmpeg -i {path.name} -map 0:v -map 0:t -c copy "
                           "-allow_raw_vfw 1 rescued.mkv' copies what can be read")


def depth_camera(calibration: bytes, depth: Stream) -> Camera:
    """The file gives lengths as fractions of the whole sensor, from its corner."""
    side, left, top = SENSOR_WINDOWS[depth.width, depth.height]
    cameras = json.loads(calibration.rstrip(b"\0"))["CalibrationInformation"]["Cameras"]
    (lens,) = (camera["Intrinsics"] for camera in cameras if camera["Purpose"] == "CALIBRATION_CameraPurposeDepth")
    if lens["ModelType"] != "CALIBRATION_LensDistortionModelBrownConrady":
        raise UnsupportedError(f"the lens model {lens['ModelType']} is not known")
    cx, cy, fx, fy, k1, k2, k3, k4, k5, k6, _, _, p2, p1 = lens["ModelParameters"][:14]
    return Camera(fx * side, fy * side, cx * side - left - 0.5, cy * side - top - 0.5, lens="brown_conrady",
                  distortion=(k1, k2, p1, p2, k3, k4, k5, k6), name="depth")


def read(path: Path) -> Source:
    streams = Demuxer(str(path)).streams
    numbers = {stream.tags.get("title") or stream.tags.get("filename"): number for number, stream in enumerate(streams)}
    if "DEPTH" not in numbers:
        raise ArgumentError(f"{path} was recorded without depth")
    depth = streams[numbers["DEPTH"]]

    def frames() -> Iterator[SourceFrame]:
        for number, (packet, time) in enumerate(packets_of(path, numbers["DEPTH"])):
            with blaming(path):
                plane = np.frombuffer(packet.data, ">u2").reshape(depth.height, depth.width)
            yield SourceFrame(plane.astype(np.uint16), time, {"name": f"depth/{number:06}.png"})

    def colour() -> Iterator[ColourPicture]:
        for number, (packet, time) in enumerate(packets_of(path, numbers["COLOR"])):
            yield ColourPicture(packet.data, time, f"rgb/{number:06}.jpg")

    source = Source(frames, options={"depth_kind": "distance", "depth_unit": 0.001}, paths=[path])
    kept = {"DEPTH", CALIBRATION}
    if CALIBRATION in numbers:
        source.attachments[CALIBRATION] = streams[numbers[CALIBRATION]].extradata
        with blaming(f"{CALIBRATION} in {path}"):
            source.options["camera"] = depth_camera(source.attachments[CALIBRATION], depth)
    if "COLOR" in numbers and (stream := streams[numbers["COLOR"]]).codec == "mjpeg":
        source.colour_stream, source.colour = Stream("video", "mjpeg", width=stream.width, height=stream.height), colour
        kept.add("COLOR")
    source.left_out = [f"the {name or 'unnamed'} track" for name in numbers if name not in kept]
    return source

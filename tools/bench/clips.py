# SPDX-License-Identifier: LGPL-2.1-or-later
"""Clips: the user's own, or generated scenes. docs/building.md gives the layout of a clip's folder."""
import json
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Optional

from .frames import RAW, Frames, read_frames
from .programs import BUILD, Argument, BenchError, ffmpeg, ffprobe, filter_value, has_encoder, run

# name: (group, scenegen's options)
SCENES = {
    "room": ("still", "--size 1024x768 --objects 24 --seed 1"),
    "estimated": ("still", "--size 1024x768 --objects 16 --seed 2 --noise 2"),
    "monocular": ("still", "--size 1024x768 --objects 16 --seed 3 --smooth"),
    "stereo": ("pair", "--size 1024x768 --objects 24 --seed 4 --views 2 --baseline 0.2 --photos"),
    "tripod": ("video", "--frames 30 --seed 5"),
    "pan": ("video", "--frames 30 --seed 6 --pan 1"),
    "sensor": ("sensor", "--frames 30 --seed 7 --pan 0.5 --millimetres --noise 1.5 --holes"),
    "three-cameras": ("multiview", "--frames 10 --seed 8 --views 3"),
    "eight-cameras": ("multiview", "--frames 10 --seed 9 --views 8 --arc"),
}
# Frames are paired by their number, whatever times the user's files give them.
RENUMBER = "settb=1/30,setpts=N"


@dataclass(frozen=True)
class Clip:
    folder: Path
    cache: Path  # holds uncompressed copies, so that no measurement includes decoding the input
    group: str  # still, pair, video, soft, soft-video, sensor or multiview
    width: int
    height: int
    frames: int
    views: int
    bits: int
    units_per_mm: float
    camera_options: str  # for a filter; empty when the clip has no cameras
    rectified: bool

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def pix_fmt(self) -> str:
        return "gray" if self.bits == 8 else f"gray{self.bits}le"

    @property
    def has_colour(self) -> bool:
        return video_file(self.folder, "color0") is not None

    @cached_property
    def samples(self) -> Frames:
        """The depth of the first view."""
        return read_frames(self.depth())

    def first(self, frames: int) -> "Clip":
        return replace(self, frames=min(frames, self.frames))

    def depth(self, view: int = 0) -> Path:
        """An uncompressed NUT file."""
        return self._uncompressed(f"depth{view}", depth_input(self.folder, view), f"-pix_fmt {self.pix_fmt}")

    def colour(self, view: int = 0) -> Path:
        """The colour as a viewer would decode it, in an uncompressed NUT file."""
        source = video_file(self.folder, f"color{view}")
        if source is None:
            raise BenchError(f"{self.folder} has no color{view}.*")
        if source.suffix == ".y4m" and has_encoder("libx264"):
            original, source = source, self.cache / f"{self.name}-color{view}.mkv"
            if not source.exists():
                ffmpeg("-i", original, "-c:v libx264 -qp 32 -threads 1", source)
        return self._uncompressed(f"color{view}", ["-i", source], "")

    def _uncompressed(self, stem: str, source: Argument, options: str) -> Path:
        path = self.cache / f"{self.name}-{stem}-{self.frames}.nut"
        if not path.exists():
            ffmpeg(source, f"-map 0:v:0 -vf {RENUMBER},fps=30 -frames:v {self.frames}", RAW, options, path)
        return path


def video_file(folder: Path, stem: str) -> Optional[Path]:
    return min(folder.glob(f"{stem}.*"), default=None)


def depth_input(folder: Path, view: int) -> Argument:
    pictures = folder / f"depth{view}"
    if pictures.is_dir():
        literal = "".join("\\" + letter if letter in "*?[]{}\\" else letter for letter in str(pictures))
        return ["-pattern_type", "glob", "-framerate", "30", "-i", f"{literal}/*.png"]
    return ["-i", video_file(folder, f"depth{view}")]


def has_depth(folder: Path, view: int) -> bool:
    return (folder / f"depth{view}").is_dir() or video_file(folder, f"depth{view}") is not None


def default_group(bits: int, views: int, frames: int) -> str:
    if bits > 8:
        return "sensor"
    if views > 1:
        return "pair" if (views, frames) == (2, 1) else "multiview"
    return "video" if frames > 1 else "still"


def is_rectified(cameras: Path) -> bool:
    """Known only of MIV files: whether all cameras look the same way."""
    try:
        return len({tuple(camera["Rotation"]) for camera in json.loads(cameras.read_bytes())["cameras"]}) == 1
    except (ValueError, KeyError, OSError):
        return False


def load_clip(folder: Path, cache: Path) -> Clip:
    """Size, length and bit depth are read from the pictures; clip.json, if there is one, adds the rest."""
    description = folder / "clip.json"
    try:
        notes = json.loads(description.read_text(encoding="utf-8-sig")) if description.exists() else {}
    except ValueError as error:
        raise BenchError(f"{description} is not JSON: {error}") from error
    stream = ffprobe("-select_streams v:0 -count_packets -show_streams", depth_input(folder, 0))["streams"][0]
    pix_fmt = stream.get("pix_fmt", "unreadable")
    if not pix_fmt.startswith("gray") or "f" in pix_fmt:
        raise BenchError(f"the depth of {folder} is {pix_fmt}; convert it to 8- to 16-bit grey")
    bits, frames = int(pix_fmt[4:-2] or 8), int(stream["nb_read_packets"])
    views = next(view for view in range(1, 1000) if not has_depth(folder, view))
    cameras = [f"cameras={filter_value(folder / notes['cameras'])}"] if "cameras" in notes else []
    cameras += [f"{plane}={notes[plane]}" for plane in ("znear", "zfar") if cameras and plane in notes]
    return Clip(folder, cache, notes.get("group", default_group(bits, views, frames)), stream["width"],
                stream["height"], frames, views, bits, notes.get("units_per_mm", 1), ":".join(cameras),
                bool(cameras) and is_rectified(folder / notes["cameras"]))


def generate_clip(name: str, options: str, cache: Path) -> Clip:
    folder = cache / name
    if not folder.exists():
        run(BUILD / "tools/scenegen", options, folder)
    return load_clip(folder, cache)

# SPDX-License-Identifier: LGPL-2.1-or-later
"""The codecs under test, and one trip through them."""
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Optional, Sequence

from .clips import Clip
from .frames import RAW
from .programs import Argument, ffmpeg, ffprobe, has_encoder, words

# Stream headers are sent once however long the clip is, so the usual small ones are left out for every codec.
FREE_HEADER_BYTES = 256
X265_PARAMS = "log-level=error:info=0:pools=none:frame-threads=1"


@dataclass(frozen=True)
class Coder:
    name: str
    encoder: str
    options: str
    quality_option: str = "-qp"
    qualities: range = range(112)  # the values of that option; higher is coarser
    guided: bool = False

    @property
    def available(self) -> bool:
        return has_encoder(self.encoder)

    def at(self, quality: int) -> "Coder":
        return replace(self, options=f"{self.options} {self.quality_option} {quality}")

    def arguments(self, key_interval: int, threads: int = 1) -> str:
        return f"-fps_mode passthrough -c:v {self.encoder} -threads {threads} -g {key_interval} {self.options}"


def segdepth(preset: str, options: str = "", guided: bool = False) -> Coder:
    return Coder(preset + " guided" * guided, "segdepth", f"-preset {preset} {options}", guided=guided)


def x265(preset: str = "veryslow") -> Coder:
    return Coder("x265", "libx265", f"-preset {preset} -tune psnr -x265-params {X265_PARAMS}", qualities=range(52))


def libaom(cpu_used: int) -> Coder:
    return Coder("libaom", "libaom-av1", f"-cpu-used {cpu_used} -b:v 0", "-crf", range(64))


FFV1 = Coder("FFV1", "ffv1", "-level 3 -coder range_def -context 1")
JPEG_XL = Coder("JPEG XL", "libjxl", "-distance 0 -effort 7")
JPEG_XL_9 = Coder("JPEG XL 9", "libjxl", "-distance 0 -effort 9")
PNG = Coder("PNG", "png", "-pred mixed")


@dataclass(frozen=True)
class Coded:
    size: int
    depths: list[Path]  # uncompressed NUT files, one a view


def inputs(paths: Sequence[Path], options: str = "") -> list[Argument]:
    return [words(options, "-i", path) for path in paths]


def pads(count: int, pattern: str = "{}:v") -> str:
    return "".join(f"[{pattern.format(index)}]" for index in range(count))


def stream_size(path: Path, stream: str = "v:0") -> int:
    info = ffprobe(f"-select_streams {stream} -show_entries packet=size:stream=extradata_size", path)
    header: int = info["streams"][0].get("extradata_size", 0)
    return sum(int(packet["size"]) for packet in info["packets"]) + max(0, header - FREE_HEADER_BYTES)


def packet_bytes(source: Path, coder: Coder, key_interval: int) -> int:
    """The size alone, for codecs that no container holds."""
    listing = ffmpeg("-i", source, coder.arguments(key_interval), "-f framecrc pipe:").output.decode()
    return sum(int(line.split(",")[4]) for line in listing.splitlines() if not line.startswith("#"))


def encode(clip: Clip, coder: Coder, views: Sequence[int] = (0,), source: Optional[Path] = None) -> Path:
    """Code the views as one stream with one key frame. `source` replaces the clip's depth in an unguided stream."""
    coded = clip.cache / "coded.nut"
    if coder.guided:
        cameras = f":{clip.camera_options}" if len(views) > 1 else ""
        graph = f"{pads(2 * len(views))}segdepthguide=views={len(views)}{cameras}"
        files = [path for view in views for path in (clip.depth(view), clip.colour(view))]
        ffmpeg(*inputs(files), ["-filter_complex", graph], coder.arguments(clip.frames), coded)
    else:
        (view,) = views
        ffmpeg("-i", source or clip.depth(view), coder.arguments(clip.frames), coded)
    return coded


def round_trip(clip: Clip, coder: Coder, views: Sequence[int] = (0,), source: Optional[Path] = None) -> Coded:
    """Encode, then decode from the file alone. The next trip of the same view overwrites its result."""
    coded = encode(clip, coder, views, source)
    depths = [clip.cache / f"decoded{view}.nut" for view in views]
    if coder.guided:
        graph = f"{pads(len(views) + 1)}segdepthrecon=views={len(views)}{pads(len(views), 'd{}')}"
        outputs = [words(f"-map [d{index}]", RAW, path) for index, path in enumerate(depths)]
        ffmpeg(*inputs([coded, *map(clip.colour, views)]), ["-filter_complex", graph], *outputs)
    else:
        ffmpeg("-i", coded, RAW, depths[0])
    return Coded(stream_size(coded), depths)

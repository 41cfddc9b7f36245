# SPDX-License-Identifier: LGPL-2.1-or-later
"""Speed beside the codecs that segdepth replaces."""
import statistics
import tempfile
from pathlib import Path
from typing import Callable, Iterable, Optional

from ..clips import Clip
from ..coders import FFV1, JPEG_XL, Coder, encode, libaom, pads, segdepth, x265
from ..context import Bench
from ..programs import ffmpeg, ffprobe
from ..timing import Stage, cpu_seconds, decoding, encoding, filtering

QP = 37
X264 = Coder("x264", "libx264", "-preset medium -qp 32")
LIBAOM_CRF = 48  # about the depth error of QP 37

# Prepares a stage for a clip. It is timed at once, because the next stage may reuse its files.
Job = Callable[[Clip], Stage]


def encode_job(coder: Coder) -> Job:
    return lambda clip: encoding(clip.depth(), coder, clip.frames)


def decode_job(coder: Coder) -> Job:
    return lambda clip: decoding(encode(clip, coder))


def key_frames_job(coder: Coder) -> Job:
    return lambda clip: encoding(clip.depth(), coder, 1)


def bounded_job(millimetres: int, job: Callable[[Coder], Job]) -> Job:
    return lambda clip: job(segdepth("fast", f"-max_error {int(millimetres * clip.units_per_mm)}"))(clip)


def jpeg_xl_decode_job(clip: Clip) -> Stage:
    """No container holds JPEG XL, so it goes through numbered files."""
    pattern = Path(tempfile.mkdtemp(dir=clip.cache)) / "%d.jxl"
    ffmpeg("-i", clip.depth(), JPEG_XL.arguments(1), pattern)
    return decoding(pattern)


def colour_job(clip: Clip) -> Stage:
    return encoding(clip.colour(), X264, clip.frames)


def guided_stream(clip: Clip) -> Path:
    return encode(clip, segdepth("medium", guided=True).at(QP))


def is_all_guided(clip: Clip) -> bool:
    """The filter passes an unguided frame through, which would flatter it."""
    frames = ffprobe("-show_entries frame_tags=segdepth.guided", guided_stream(clip))["frames"]
    return all(frame["tags"]["segdepth.guided"] == "1" for frame in frames)


def recon_job(clip: Clip) -> Stage:
    return filtering([guided_stream(clip), clip.colour()], f"{pads(2)}segdepthrecon")


def viewsynth_job(clip: Clip) -> Stage:
    files = [clip.depth(0), clip.colour(0), clip.depth(1), clip.colour(1)]
    return filtering(files, f"{pads(4)}viewsynth=views=2:{clip.camera_options}:position=0.5")


def compare(bench: Bench, clips: Iterable[Clip], ours: Job, theirs: Job) -> Optional[list[str]]:
    ratios, rates = [], []
    for clip in clips:
        seconds = cpu_seconds(bench, ours(clip))
        ratios.append(cpu_seconds(bench, theirs(clip)) / seconds)
        rates.append(clip.width * clip.height * clip.frames / seconds / 1e6)
    if not ratios:
        return None
    return [f"{statistics.geometric_mean(ratios):.2f}x", f"{min(ratios):.2f}x to {max(ratios):.2f}x",
            f"{statistics.geometric_mean(rates):.1f}", str(len(ratios))]


def run(bench: Bench) -> None:
    sensors, lossy = list(bench.clips("sensor")), list(bench.clips("still", "pair", "video"))
    pictures = [clip for clip in lossy if clip.frames == 1]
    coloured = [clip for clip in lossy if clip.has_colour]
    pairs = [clip for clip in coloured if clip.views == 2 and clip.rectified]
    fast, medium, slow = segdepth("fast"), segdepth("medium"), segdepth("slow")
    quick_x265, slow_x265, aom = x265("medium").at(QP), x265("veryslow").at(QP), libaom(2).at(LIBAOM_CRF)
    cases: list[tuple[str, str, Iterable[Clip], Job, Coder, str, Job]] = [
        ("lossless fast, encode, 16-bit", "fast", sensors, encode_job(fast), FFV1, "", encode_job(FFV1)),
        ("lossless fast, decode, 16-bit", "fast", sensors, decode_job(fast), FFV1, "", decode_job(FFV1)),
        ("lossless fast, encode, 8-bit", "fast", lossy, encode_job(fast), FFV1, "", encode_job(FFV1)),
        ("lossless fast, decode, 8-bit", "fast", lossy, decode_job(fast), FFV1, "", decode_job(FFV1)),
        ("lossless medium, encode, 16-bit", "medium", sensors, encode_job(medium), JPEG_XL, "", encode_job(JPEG_XL)),
        ("lossless medium, encode, 8-bit", "medium", lossy, encode_job(medium), JPEG_XL, "", encode_job(JPEG_XL)),
        ("lossless medium, decode, 16-bit", "medium", sensors, decode_job(medium), JPEG_XL, "", jpeg_xl_decode_job),
        *((f"fast within {millimetres} mm, encode{detail}", "fast", sensors, bounded_job(millimetres, job), FFV1,
           f"lossless{detail}", job(FFV1))
          for millimetres in (2, 10) for detail, job in (("", encode_job), (", -g 1", key_frames_job))),
        ("lossy fast, encode", "fast", lossy, encode_job(fast.at(QP)), quick_x265, "medium", encode_job(quick_x265)),
        ("lossy medium, encode", "medium", lossy, encode_job(medium.at(QP)), slow_x265, "veryslow",
         encode_job(slow_x265)),
        ("lossy slow, one picture", "slow", pictures, encode_job(slow.at(QP)), aom, "cpu-used 2", encode_job(aom)),
        ("lossy medium, decode", "medium", lossy, decode_job(medium.at(QP)), quick_x265,
         "stream in FFmpeg's HEVC decoder", decode_job(quick_x265)),
        ("segdepthrecon", "medium", filter(is_all_guided, coloured), recon_job, X264, "medium, encoding the colour",
         colour_job),
        ("viewsynth, two rectified views", "medium", pairs, viewsynth_job, X264, "medium, encoding one colour view",
         colour_job),
    ]
    rows = []
    for title, preset, clips, ours, peer, peer_detail, theirs in cases:
        if preset in bench.presets and bench.available(peer) and (cells := compare(bench, clips, ours, theirs)):
            rows.append([title, f"{peer.name} {peer_detail}".strip(), *cells])
    bench.report.table(f"The peer's processor time over ours, one thread each; lossy coding is at QP {QP}. "
                       "Means are geometric.", ["ours", "peer", "mean", "range", "Mpixel/s", "clips"], rows)

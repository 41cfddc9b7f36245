# SPDX-License-Identifier: LGPL-2.1-or-later
"""Speed beside the codecs that segdepth replaces."""
import math
import statistics
import tempfile
from pathlib import Path
from typing import Callable, Iterable, Iterator, NamedTuple

from ..clips import Clip
from ..coders import FFV1, JPEG_XL, Coder, encode, libaom, pads, segdepth, x265
from ..context import Bench
from ..programs import ffmpeg, ffprobe
from ..timing import Stage, cpu_seconds, decoding, encoding, filtering
from .sensor import twelve_bits

QP = 37
X264 = Coder("x264", "libx264", "-preset medium -qp 32")
LIBAOM_CRF = 48  # about the depth error of QP 37

# Prepares a stage for a clip. It is timed at once, because the next stage may reuse its files.
Job = Callable[[Clip], Stage]


class Case(NamedTuple):
    title: str
    preset: str
    clips: Iterable[Clip]
    ours: Job
    peer: Coder
    peer_detail: str
    theirs: Job


def encode_job(coder: Coder) -> Job:
    return lambda clip: encoding(clip.depth(), coder, clip.frames)


def decode_job(coder: Coder) -> Job:
    return lambda clip: decoding(encode(clip, coder))


def key_frames_job(coder: Coder) -> Job:
    return lambda clip: encoding(clip.depth(), coder, 1)


def bounded_job(millimetres: int, job: Callable[[Coder], Job]) -> Job:
    return lambda clip: job(segdepth("fast", f"-max_error {int(millimetres * clip.units_per_mm)}"))(clip)


def qp_for_step(step: float) -> int:
    """The QP that does in units of this many samples what QP does in single ones."""
    return QP + round(6 * math.log2(step))


def lossy_job(preset: str) -> Job:
    return lambda clip: encode_job(segdepth(preset).at(qp_for_step(clip.units_per_mm)))(clip)


def x265_job(coder: Coder) -> Job:
    def prepare(clip: Clip) -> Stage:
        if clip.bits == 8:
            return encode_job(coder.at(QP))(clip)
        source, _, step = twelve_bits(clip)
        # HEVC's QP counts in 8-bit levels, each of which is 16 of these.
        return encoding(source, coder.at(max(qp_for_step(clip.units_per_mm / step / 16), 0)), clip.frames)

    return prepare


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


def compare(bench: Bench, clips: Iterable[Clip], ours: Job, theirs: Job) -> dict[str, tuple[float, float]]:
    """For each clip, the ratio of the times and our megapixels a second."""
    results = {}
    for clip in clips:
        seconds = cpu_seconds(bench, ours(clip))
        pixels = clip.width * clip.height * clip.frames
        results[clip.name] = cpu_seconds(bench, theirs(clip)) / seconds, pixels / seconds / 1e6
    return results


def exact_cases(sensors: list[Clip], eight_bit: list[Clip]) -> Iterator[Case]:
    for depth, clips in (("16-bit", sensors), ("8-bit", eight_bit)):
        for preset in ("ultrafast", "fast"):
            for work, job in (("encode", encode_job), ("decode", decode_job)):
                yield Case(f"lossless {preset}, {work}, {depth}", preset, clips, job(segdepth(preset)), FFV1, "",
                           job(FFV1))
        medium = segdepth("medium")
        yield Case(f"lossless medium, encode, {depth}", "medium", clips, encode_job(medium), JPEG_XL, "",
                   encode_job(JPEG_XL))
        yield Case(f"lossless medium, decode, {depth}", "medium", clips, decode_job(medium), JPEG_XL, "",
                   jpeg_xl_decode_job)
    for detail, job in (("", encode_job), (", -g 1", key_frames_job)):
        bounds = {f"{millimetres} mm": bounded_job(millimetres, job) for millimetres in (2, 10)}
        for bound, ours in (bounds | {"1%": job(segdepth("fast", "-tolerance 1%"))}).items():
            yield Case(f"fast within {bound}, encode{detail}", "fast", sensors, ours, FFV1, f"lossless{detail}",
                       job(FFV1))


def lossy_cases(sensors: list[Clip], eight_bit: list[Clip]) -> Iterator[Case]:
    quick, slow, aom = x265("medium"), x265("veryslow"), libaom(2).at(LIBAOM_CRF)
    yield Case("lossy fast, encode", "fast", eight_bit + sensors, lossy_job("fast"), quick, "medium", x265_job(quick))
    yield Case("lossy medium, encode", "medium", eight_bit, lossy_job("medium"), slow, "veryslow", x265_job(slow))
    yield Case("lossy slow, one picture", "slow", [clip for clip in eight_bit if clip.frames == 1], lossy_job("slow"),
               aom, "cpu-used 2", encode_job(aom))
    for preset in ("fast", "medium"):
        yield Case(f"lossy {preset}, decode", preset, eight_bit, decode_job(segdepth(preset).at(QP)), quick,
                   "stream in FFmpeg's HEVC decoder", decode_job(quick.at(QP)))


def filter_cases(clips: list[Clip]) -> Iterator[Case]:
    coloured = [clip for clip in clips if clip.has_colour]
    yield Case("segdepthrecon", "medium", filter(is_all_guided, coloured), recon_job, X264,
               "medium, encoding the colour", colour_job)
    yield Case("viewsynth, two rectified views", "medium",
               [clip for clip in coloured if clip.views == 2 and clip.rectified], viewsynth_job, X264,
               "medium, encoding one colour view", colour_job)


def run(bench: Bench) -> None:
    sensors = list(bench.clips("sensor"))
    eight_bit = list(bench.clips("still", "pair", "video", "soft", "soft-video"))
    rows, details = [], []
    for case in (*exact_cases(sensors, eight_bit), *lossy_cases(sensors, eight_bit), *filter_cases(eight_bit)):
        chosen = case.preset in bench.presets + bench.exact_presets and bench.rows in case.title
        if not chosen or not bench.available(case.peer):
            continue
        if results := compare(bench, case.clips, case.ours, case.theirs):
            ratios, rates = zip(*results.values())
            worst = min(results, key=results.__getitem__)
            rows.append([case.title, f"{case.peer.name} {case.peer_detail}".strip(),
                         f"{statistics.geometric_mean(ratios):.2f}x", f"{min(ratios):.2f}x, {worst}",
                         f"{statistics.geometric_mean(rates):.1f}"])
            details.append([case.title, ", ".join(f"{name} {ratio:.2f}x" for name, (ratio, _) in results.items())])
    bench.report.table(f"The peer's processor time over ours, one thread each. Lossy coding is at QP {QP}. On sensor "
                       "depth that counts in millimetres, and x265 has 12 bits, filled holes and the same step. "
                       "Means are geometric.", ["ours", "peer", "mean", "worst clip", "Mpixel/s"], rows)
    bench.report.table("The same for each clip.", ["ours", "clips"], details)

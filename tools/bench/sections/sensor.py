# SPDX-License-Identifier: LGPL-2.1-or-later
"""Lossy sensor depth, against an error bound and 12-bit x265 at equal RMS error."""
import math
from functools import partial
from pathlib import Path

import numpy as np
from scipy.ndimage import distance_transform_edt

from ..clips import Clip
from ..coders import Coder, round_trip, segdepth, x265
from ..context import Bench
from ..curves import Curve, Point, bd_rate, span, sweep
from ..frames import Frames, read_frames, rms_error, write_frames

BOUNDS_MM = (4, 10, 25, 60)


def quality(clip: Clip, decoded: Frames) -> float:
    """The RMS error of the valid samples, in dB below one metre."""
    valid = clip.samples > 0
    millimetres = rms_error(clip.samples[valid], decoded[valid]) / clip.units_per_mm
    return 20 * math.log10(1000 / max(millimetres, 0.01))


def measure(clip: Clip, coder: Coder) -> Point:
    coded = round_trip(clip, coder)
    return Point(coded.size, quality(clip, read_frames(coded.depths[0])))


def measure_at(clip: Clip, coder: Coder, qp: int) -> Point:
    return measure(clip, coder.at(qp))


def without_holes(frame: Frames) -> Frames:
    nearest = distance_transform_edt(frame == 0, return_distances=False, return_indices=True)
    return np.asarray(frame[tuple(nearest)])


def twelve_bits(clip: Clip) -> tuple[Path, int, float]:
    """The clip's range scaled to 12 bits, with its holes filled: x265 is not charged for losing them.

    Gives the file, the value that its 0 stands for, and its step.
    """
    filled = np.stack([without_holes(frame) for frame in clip.samples])
    lowest = int(filled.min())
    step = max(1.0, (int(filled.max()) - lowest) / 4095)
    return write_frames(clip.cache / "12-bit.nut", np.rint((filled - lowest) / step), "gray12le"), lowest, step


def x265_curve(clip: Clip, window: tuple[float, float]) -> Curve:
    source, lowest, step = twelve_bits(clip)
    coder = x265("medium")

    def measure_x265(qp: int) -> Point:
        coded = round_trip(clip, coder.at(qp), source=source)
        return Point(coded.size, quality(clip, read_frames(coded.depths[0]) * step + lowest))

    return sweep(measure_x265, coder.qualities, window, start=18)


def run(bench: Bench) -> None:
    with_x265 = bench.available(x265())
    panels: dict[str, dict[str, Curve]] = {}
    rates: dict[str, dict[str, float]] = {}
    for clip in bench.clips("sensor"):
        curves = panels[clip.name] = {}
        rates[clip.name] = {}
        for preset in bench.presets:
            bounded = [measure(clip, segdepth(preset, f"-max_error {int(mm * clip.units_per_mm)}")) for mm in BOUNDS_MM]
            coder = segdepth(preset)
            start = 40 + round(6 * math.log2(clip.units_per_mm))
            lossy = sweep(partial(measure_at, clip, coder), coder.qualities, span(bounded), min(start, 100))
            curves |= {f"{preset} -max_error": bounded, f"{preset} -qp": lossy}
            rates[clip.name][f"{preset} / -max_error"] = bd_rate(lossy, bounded)
            if with_x265:
                curves["x265 12-bit"] = curves.get("x265 12-bit") or x265_curve(clip, span(bounded))
                rates[clip.name][f"{preset} / x265"] = bd_rate(lossy, curves["x265 12-bit"], span(bounded))
    bench.report.percentages(
        f"BD-rate of `-qp`, within the RMS error that bounds of {BOUNDS_MM[0]} to {BOUNDS_MM[-1]} mm give. "
        "x265 (medium) codes filled holes and no mask; segdepth keeps the mask exactly.", rates)
    bench.report.plot(panels, "RMS error (dB below 1 m)")

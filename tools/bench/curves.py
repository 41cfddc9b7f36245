# SPDX-License-Identifier: LGPL-2.1-or-later
"""Rate-distortion curves and the mean distance between them (Bjøntegaard's delta rate)."""
import math
from typing import Callable, NamedTuple, Optional

import numpy as np
from scipy.interpolate import PchipInterpolator

# Interpolating across a wider gap than this could flatter a codec.
LARGEST_GAP_DB = 4


class Point(NamedTuple):
    size: int
    quality: float  # in dB


Curve = list[Point]
Window = tuple[float, float]


def span(curve: Curve) -> Window:
    return min(point.quality for point in curve), max(point.quality for point in curve)


def sweep(measure: Callable[[int], Point], settings: range, window: Window, start: int = 40, step: int = 6) -> Curve:
    """Measure just enough settings to cover the window without wide gaps. Higher settings are coarser."""
    points = {start: measure(start)}

    def next_setting() -> Optional[int]:
        tried = sorted(points)
        low, high = span(list(points.values()))
        if high < window[1] and tried[0] > settings[0]:
            return max(tried[0] - step, settings[0])
        if low > window[0] and tried[-1] < settings[-1]:
            return min(tried[-1] + step, settings[-1])
        for fine, coarse in zip(tried, tried[1:]):
            upper, lower = points[fine].quality, points[coarse].quality
            if coarse - fine > 1 and upper - lower > LARGEST_GAP_DB and upper > window[0] and lower < window[1]:
                return (fine + coarse) // 2
        return None

    while (setting := next_setting()) is not None:
        points[setting] = measure(setting)
    return sorted(points.values())


def best_points(curve: Curve) -> Curve:
    """Those that no smaller point matches in quality."""
    kept: Curve = []
    for point in sorted(curve, key=lambda p: (p.size, -p.quality)):
        if not kept or point.quality > kept[-1].quality:
            kept.append(point)
    return kept


def mean_log_size(curve: Curve, window: Window) -> float:
    fit = PchipInterpolator([p.quality for p in curve], [math.log(p.size) for p in curve])
    return float(np.mean(fit(np.linspace(*window, 200))))


def bd_rate(curve: Curve, reference: Curve, window: Window = (-math.inf, math.inf)) -> float:
    """The mean change in size at equal quality, in percent, over the part of the window that both curves reach.

    Nothing is extrapolated: without a common part the result is NaN.
    """
    curve, reference = best_points(curve), best_points(reference)
    lows, highs = zip(span(curve), span(reference), window)
    common = max(lows), min(highs)
    if common[0] >= common[1]:
        return math.nan
    return 100 * math.expm1(mean_log_size(curve, common) - mean_log_size(reference, common))

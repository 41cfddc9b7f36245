# SPDX-License-Identifier: LGPL-2.1-or-later
"""Random closed outlines, as complex points about 0 with a radius near 1."""
import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import ndimage

Outline = NDArray[np.complex128]
POINTS = 400


def resample(corners: Outline) -> Outline:
    closed = np.append(corners, corners[0])
    length = np.append(0, np.cumsum(np.abs(np.diff(closed))))
    return np.asarray(np.interp(np.linspace(0, length[-1], POINTS, endpoint=False), length, closed))


def rounded(outline: Outline, points: float) -> Outline:
    return np.asarray(ndimage.gaussian_filter1d(outline, points, mode="wrap"))


def any_turn(random: Generator) -> complex:
    return complex(np.exp(1j * random.uniform(0, 2 * np.pi)))


def upright_turn(random: Generator) -> complex:
    """Built things mostly stand nearly square to the camera."""
    return complex(np.exp(1j * (random.integers(4) * np.pi / 2 + random.normal() * random.choice([0.02, 0.1, 0.6]))))


def blob(random: Generator) -> Outline:
    angle = np.linspace(0, 2 * np.pi, POINTS, endpoint=False)
    orders = np.arange(2, 40)[:, None]
    sizes = random.normal(size=orders.shape) * random.uniform(0.1, 0.9) / orders ** random.uniform(1.3, 2.4)
    radius = np.exp((sizes * np.cos(orders * angle + random.uniform(0, 2 * np.pi, orders.shape))).sum(axis=0))
    return np.asarray(radius * (np.cos(angle) + 1j * random.uniform(0.4, 1) * np.sin(angle)) * any_turn(random))


def polygon(random: Generator) -> Outline:
    angle = np.sort(random.uniform(0, 2 * np.pi, random.integers(3, 14)))
    corners = random.uniform(0.5, 1.4, angle.size) * np.exp(1j * angle)
    return rounded(resample(corners), random.choice([0.3, 2, 6]))


def box(random: Generator) -> Outline:
    height = 1j * np.exp(random.uniform(-3, 0))
    corners = np.asarray(np.array([-1 - height, 1 - height, 1 + height, height - 1]) * 1.4)
    corners += (random.normal(size=4) + 1j * random.normal(size=4)) * random.choice([0.01, 0.2]) * abs(height)
    return rounded(resample(corners), random.choice([0.3, 1, 3])) * upright_turn(random)


def limb(random: Generator) -> Outline:
    """A bent, tapering band: an arm, a leaf, a cable or a pole."""
    half = POINTS // 2
    bend = ndimage.gaussian_filter1d(random.normal(size=half), 25) * random.choice([0.002, 0.03, 0.1])
    heading = np.exp(1j * np.cumsum(bend))
    spine = np.cumsum(heading) * 4 / half
    swell = np.exp(ndimage.gaussian_filter1d(random.normal(size=half), 12) * random.uniform(0, 3))
    width = np.exp(random.uniform(-3.8, -1.2)) * swell * np.sin(np.linspace(0, np.pi, half)) ** random.uniform(0.05, 1)
    sides = np.append(spine + 1j * heading * width, (spine - 1j * heading * width)[::-1])
    return np.asarray((sides - spine.mean()) * upright_turn(random))


def random_outline(random: Generator, mix: NDArray[np.float64]) -> Outline:
    """`mix` holds the chances of the four kinds."""
    return (blob, polygon, box, limb)[random.choice(4, p=mix)](random)

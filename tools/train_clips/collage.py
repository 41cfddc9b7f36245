# SPDX-License-Identifier: LGPL-2.1-or-later
"""Overlapping cut-outs, whose contours vary as those of ray-cast solids do not, and the flaws of measured depth."""
from dataclasses import dataclass
from typing import Any, Iterator

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from PIL import Image, ImageDraw
from scipy import ndimage

from .outlines import Outline, random_outline

Picture = NDArray[Any]
WIDTH, HEIGHT = 512, 384
FINE = 2  # drawn at this many times the size, so that colour edges fall between pixels
MARGIN = 32  # of the texture around the picture, which bounds every motion


def noise(random: Generator, shape: tuple[int, ...], grain: float) -> Picture:
    """Smooth, with a deviation near 1 and features about `grain` pixels wide."""
    coarse = random.normal(size=(int(shape[0] / grain) + 3, int(shape[1] / grain) + 3)).astype(np.float32)
    return np.asarray(Image.fromarray(coarse).resize(shape[::-1], Image.BICUBIC))


@dataclass(frozen=True)
class CutOut:
    outline: Outline
    velocity: complex
    growth: complex  # zoom and rotation for each frame
    depth: float  # NaN for paint, which colours what lies behind it
    slope: complex
    bulge: float
    colour: Picture
    texture: float
    shadow: complex


class Collage:
    def __init__(self, random: Generator) -> None:
        shape = (FINE * (HEIGHT + 2 * MARGIN), FINE * (WIDTH + 2 * MARGIN))
        relief = sum(noise(random, shape, grain) * grain for grain in (20, 60, 180))
        self.relief = np.asarray(relief * random.uniform(0, 0.02))
        self.textures = [noise(random, shape, grain) for grain in (3, 7, 20, 70)]
        self.textures.append(np.sign(noise(random, shape, random.uniform(10, 40))))
        mix = random.dirichlet([1.5, 0.7, 1.2, 1.5])
        count, span, palette = random.integers(12, 50), random.uniform(40, 150), random.uniform(0.3, 1)
        pan = complex(*random.normal(size=2)) * random.choice([0, 3, 6])
        self.cut_outs = []
        for index in range(count * 2):
            nearness = index / count / 2
            radius = FINE * np.exp(random.uniform(2.3, 5.3 - 1.1 * nearness)) if index else 1e4
            centre = FINE * complex(random.uniform(0, WIDTH), random.uniform(0, HEIGHT))
            outline = random_outline(random, mix) if index else np.array([1, 1j, -1, -1j])
            own = random.choice([0, 1])
            self.cut_outs.append(CutOut(
                centre + radius * outline,
                pan * (0.5 + nearness) + own * complex(*random.normal(0, 3, 2)),
                1 + own * complex(*random.normal(0, 0.01, 2)),
                np.nan if index % 2 else 35 + span * (nearness + random.uniform(0, 0.15)),
                complex(random.normal(0, 0.02), random.normal(0.015, 0.03)),
                random.choice([0, 0.3, 1]) * random.uniform(),
                random.normal([120, 128, 128], np.array([55, 18, 18]) * palette),
                np.exp(random.uniform(0, 3)),
                complex(*random.normal(0, 6, 2))))

    def draw(self, time: int) -> tuple[Picture, Picture]:
        """Depth and YUV colour, FINE times too large."""
        depth = np.zeros((FINE * HEIGHT, FINE * WIDTH), np.float32)
        colour = np.zeros((3,) + depth.shape, np.float32)
        for index, cut in enumerate(self.cut_outs):
            moved = cut.velocity * time
            centre = cut.outline.mean() + moved
            outline = centre + (cut.outline - cut.outline.mean()) * cut.growth ** time
            if index % 4 == 2:
                y, x, _ = cover(outline + cut.shadow)
                colour[0, y, x] *= 0.8
            y, x, inside = cover(outline)
            at = y + FINE * MARGIN - round(moved.imag), x + FINE * MARGIN - round(moved.real)
            texture = cut.texture * (self.textures[index // 2 % 5][at] + self.textures[index % 4][at])
            colour[:, y, x] = cut.colour[:, None] + np.outer([0.7, 0.15 * (index % 3 - 1), 0.1], texture)
            if not np.isnan(cut.depth):
                plane = cut.slope.real * (x - centre.real) + cut.slope.imag * (y - centre.imag)
                depth[y, x] = cut.depth + plane + (index > 0) * cut.bulge * np.sqrt(inside) + self.relief[at]
                colour[0, y, x] += cut.bulge * 25 * np.tanh(inside / 12)
        return depth, colour


def cover(outline: Outline) -> tuple[Picture, Picture, Picture]:
    """The rows and columns of the pixels inside, and how far inside each is."""
    image = Image.new("1", (FINE * WIDTH, FINE * HEIGHT))
    ImageDraw.Draw(image).polygon([(round(point.real), round(point.imag)) for point in outline], fill=1)
    left, top, right, bottom = image.getbbox() or (0, 0, 1, 1)
    mask = np.asarray(image.crop((left - 1, top - 1, right + 1, bottom + 1)))
    y, x = np.nonzero(mask)
    return y + top - 1, x + left - 1, ndimage.distance_transform_edt(mask)[mask]


def measure(random: Generator, fine: Picture, flaw: str, strength: float) -> Picture:
    """Depth as a scanner ("clean", "ragged") or a stereo matcher ("blocky", "soft") would find it."""
    shape = (HEIGHT, WIDTH)
    straying = {"clean": (0.12, 0.3), "ragged": (0.4, 0.6)}.get(flaw, (0.6, 2.0))
    place = np.mgrid[:HEIGHT, :WIDTH].astype(np.float32)
    for axis in place:
        axis += strength * (straying[0] * noise(random, shape, 2.5) + straying[1] * noise(random, shape, 20))
    depth = ndimage.map_coordinates(fine, (place + 0.25) * FINE, order=0, mode="nearest")
    if flaw in ("blocky", "soft"):
        step = 1 + 4 * strength
        depth = np.round((depth + strength * noise(random, shape, 12)) / step) * step
    if flaw == "blocky":
        depth = ndimage.grey_closing(ndimage.grey_opening(depth, 2), random.integers(2, 7, 2))
    if flaw == "soft":
        depth = ndimage.gaussian_filter(depth, 0.3 + strength)
    return np.asarray(np.clip(np.round(depth), 0, 255), np.uint8)


def collage_frames(seed: int, frames: int) -> Iterator[tuple[Picture, Picture]]:
    """8-bit depth, and colour as three full planes."""
    random = np.random.default_rng(seed)
    collage = Collage(random)
    flaw = ("clean", "ragged", "clean", "blocky", "clean", "ragged", "clean", "soft")[seed % 8]
    strength, blur = random.uniform(0.2, 1.3), random.uniform(0.6, 2.0)
    for time in range(frames):
        depth, colour = collage.draw(time)
        colour = ndimage.gaussian_filter(colour, (0, blur, blur))
        colour = colour.reshape(3, HEIGHT, FINE, WIDTH, FINE).mean(axis=(2, 4))
        yield measure(random, depth, flaw, strength), np.clip(colour, 16, 235).astype(np.uint8)

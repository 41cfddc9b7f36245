# SPDX-License-Identifier: LGPL-2.1-or-later
"""Write the clips that train the refinement: many things of every size, whose depth the colour tells much about."""
from dataclasses import replace

import numpy as np
from numpy.random import Generator
from scipy import ndimage

from .collage import FINE, HEIGHT, WIDTH, Collage, CutOut, measure, noise
from .estimates import SHAPE, Frames, creases, main, soften
from .outlines import random_outline


def small_things(random: Generator, collage: Collage) -> list[CutOut]:
    """Each lies a little in front of one of the large things, and often has nearly its colour."""
    things = []
    mix = random.dirichlet([1.5, 0.7, 1.2, 1.5])
    for cut in collage.cut_outs[:2 * random.integers(2, 9)]:
        things.append(cut)
        if np.isnan(cut.depth):
            continue
        middle, is_ground = cut.outline.mean(), len(things) == 1
        for _ in range(random.integers(10, 50) if is_ground else random.integers(0, 10)):
            anywhere = FINE * complex(random.uniform(0, WIDTH), random.uniform(0, HEIGHT))
            centre = anywhere if is_ground else middle + (random.choice(cut.outline) - middle) * random.uniform(0, 1.1)
            behind = cut.depth + ((centre - middle) * cut.slope.conjugate()).real + 6 * cut.bulge * (not is_ground)
            things.append(replace(
                cut, outline=centre + FINE * np.exp(random.uniform(1.5, 4.3)) * random_outline(random, mix),
                depth=behind + np.exp(random.uniform(-0.5, 2.5)) if random.uniform() < 0.8 else np.nan,
                slope=cut.slope * random.uniform(), bulge=random.uniform(0, 0.8),
                colour=cut.colour + random.normal(0, [30, 7, 7]) * random.uniform(0.3, 1.3),
                texture=np.exp(random.uniform(0, 2.5))))
    return things


def cluttered_frames(seed: int, frames: int) -> Frames:
    """8-bit depth, and colour as three full planes. One clip in three has hard edges."""
    random = np.random.default_rng(seed)
    collage = Collage(random)
    collage.relief *= 0.3
    collage.cut_outs = small_things(random, collage)
    width, contrast = np.exp(random.uniform(-1.3, 0.7)), random.uniform(1, 3)
    unevenness = noise(random, SHAPE, 70) * random.uniform(0.1, 0.5)
    folds = creases(random) * random.uniform()
    shade = ndimage.gaussian_filter(folds, 1, order=(1, 0)) * random.normal(0, 60)
    place = np.mgrid[:HEIGHT, :WIDTH].astype(np.float32)
    straying, unrest, blur = random.uniform(0.1, 0.7), random.uniform(0.1, 0.6), random.uniform(0.6, 2.5)
    for time in range(frames):
        fine, colour = collage.draw(time)
        if time == 0:
            lowest = fine.min()
            contrast = min(contrast, 235 / (fine.max() - lowest))
        fine = (fine - lowest) * contrast + 10
        if seed % 3 == 0:
            depth = measure(random, fine, "ragged" if seed % 4 == 0 else "clean", straying)
        else:
            strayed = place + straying * np.array([noise(random, SHAPE, 25) for _ in range(2)])
            depth = ndimage.map_coordinates(ndimage.uniform_filter(fine, 3), (strayed + 0.25) * FINE, order=1,
                                            mode="nearest")
            depth = soften(depth + folds, width, unevenness) + unrest * noise(random, SHAPE, 110)
        colour = ndimage.gaussian_filter(colour, (0, blur, blur))
        colour = colour.reshape(3, HEIGHT, FINE, WIDTH, FINE).mean(axis=(2, 4))
        colour[0] += shade
        yield np.clip(np.round(depth), 0, 255).astype(np.uint8), np.clip(colour, 16, 235).astype(np.uint8)


if __name__ == "__main__":
    main("clutter", __doc__, 2000, lambda _: cluttered_frames)

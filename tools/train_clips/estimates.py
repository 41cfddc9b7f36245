# SPDX-License-Identifier: LGPL-2.1-or-later
"""Write the clips that train restoration and atoms: depth as a monocular estimator gives it, and some that is sharp."""
import argparse
import tempfile
from pathlib import Path
from typing import Callable, Iterator, Optional

import numpy as np
from bench.programs import ffmpeg
from numpy.random import Generator
from PIL import Image
from scipy import ndimage

from .collage import FINE, HEIGHT, WIDTH, Collage, Picture, collage_frames, noise

SHAPE = (HEIGHT, WIDTH)
VIDEO_FRAMES = 5
Frames = Iterator[tuple[Picture, Picture]]
Maker = Callable[[int, int], Frames]  # from a seed and a number of frames


def soften(depth: Picture, width: float, unevenness: Picture) -> Picture:
    """An estimator is sure of some edges and vague about others."""
    sure, usual, vague = (ndimage.gaussian_filter(depth, width * factor) for factor in (0.8, 1.4, 4))
    return np.asarray(sure + np.clip(unevenness + 0.5, 0, 1) * (usual - sure)
                      + np.clip(unevenness - 0.7, 0, 1) * (vague - usual))


def creases(random: Generator) -> Picture:
    """The relief of cloth, hair and faces: ridges, folds and low steps that run one way for a while."""
    grain = np.exp(random.uniform(3, 4.8))
    place = np.mgrid[:HEIGHT, :WIDTH].astype(np.float32)
    phase = np.tensordot(random.normal(size=2), place, 1) / grain * 3 + noise(random, SHAPE, 2 * grain) * 2
    wave = np.sin(phase) + 0.7 * noise(random, SHAPE, grain)
    profile = (np.abs(wave), np.tanh(6 * wave), wave)[random.integers(3)]
    presence = np.clip(noise(random, SHAPE, 120), 0, 1)
    return np.asarray(ndimage.gaussian_filter(profile * presence, 1) * random.uniform(0.02, 0.14) * grain)


def enlarged(random: Generator, depth: Picture, factor: float) -> Picture:
    """Networks work at a size of their own."""
    small = Image.fromarray(depth).resize((round(WIDTH / factor), round(HEIGHT / factor)), Image.BOX)
    return np.asarray(small.resize((WIDTH, HEIGHT), random.choice([Image.BILINEAR, Image.BICUBIC])))


def estimated_frames(seed: int, frames: int) -> Frames:
    """8-bit depth, and colour as three full planes."""
    random = np.random.default_rng(seed)
    collage = Collage(random)
    collage.cut_outs = [cut for index, cut in enumerate(collage.cut_outs) if index % 2 or index == 0
                        or random.uniform() < 0.8]
    spacing = random.uniform(0.8, FINE)  # of the picture's pixels in the collage's
    corner = (FINE - spacing) * np.array(SHAPE)[:, None, None] / 2
    place = corner + spacing * np.mgrid[:HEIGHT, :WIDTH].astype(np.float32)
    width, factor = np.exp(random.uniform(-0.9, 0.9)), random.choice([1, 1.5, 2, 2.7])
    if seed % 2:  # the newer ones leave a single pixel between the sides of an edge
        width, factor = random.uniform(0.15, 0.45), 1
    unevenness = noise(random, SHAPE, 70) * random.uniform(0.2, 0.9)
    straying = np.array([noise(random, SHAPE, 25) for _ in range(2)]) * random.uniform(0.3, 2)
    folds = sum(creases(random) for _ in range(3))
    floor = np.linspace(0, 1, HEIGHT)[:, None] ** 2 * random.uniform(0, 120)
    contrast, power, unrest = random.uniform(120, 255), random.uniform(1, 1.5), random.uniform(0.2, 1.2)
    for time in range(frames):
        fine, colour = collage.draw(time)
        wobble = np.array([noise(random, SHAPE, 30) for _ in range(2)]) * unrest
        depth = ndimage.map_coordinates(fine, place + straying + wobble, order=1, mode="nearest")
        if time == 0:
            low, high = np.percentile(depth, [1, 99.5])
        depth = np.clip((depth - low) / (high - low + 1), 0, None) ** power * contrast
        depth = soften(np.maximum(depth + folds + 10, floor), width, unevenness).astype(np.float32)
        depth = enlarged(np.random.default_rng(seed), depth, factor) * (1 + 0.015 * unrest * random.normal())
        depth += unrest * (1.2 * noise(random, SHAPE, 110) + 0.3 * noise(random, SHAPE, 12))
        planes = [ndimage.map_coordinates(ndimage.gaussian_filter(plane, 0.7), place, order=1) for plane in colour]
        yield np.clip(np.round(depth), 0, 255).astype(np.uint8), np.clip(planes, 16, 235).astype(np.uint8)


def write_clip(clip: Path, frames: Frames) -> None:
    depths, colours = zip(*frames)
    header = f"P5 {WIDTH} {HEIGHT} 255\n".encode()
    clip.with_suffix(".pgm").write_bytes(b"".join(header + depth.tobytes() for depth in depths))
    with tempfile.TemporaryDirectory() as name:
        raw, coded = Path(name, "raw.yuv"), Path(name, "coded.mkv")
        np.array(colours).tofile(raw)
        ffmpeg(f"-f rawvideo -pixel_format yuv444p -video_size {WIDTH}x{HEIGHT} -i", raw,
               "-pix_fmt yuv420p -c:v libx264 -threads 1 -qp 32", coded)
        decoded = ffmpeg("-i", coded, "-sws_flags neighbor -pix_fmt yuv444p -f rawvideo pipe:").output
    clip.with_suffix(".yuv").write_bytes(decoded)


def main(name: str, about: Optional[str], first_seed: int, maker: Callable[[int], Maker]) -> None:
    """`maker` chooses how the clip of a given index is drawn."""
    parser = argparse.ArgumentParser(prog=f"train_clips.{name}", description=about)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--clips", type=int, default=120, help="how many (default: %(default)s)")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for index in range(arguments.clips):
        frames = maker(index)(first_seed + index, VIDEO_FRAMES if index % 5 == 0 else 1)
        write_clip(arguments.folder / f"{name}{index:03}", frames)


if __name__ == "__main__":
    main("estimates", __doc__, 1000, lambda index: estimated_frames if index % 3 else collage_frames)

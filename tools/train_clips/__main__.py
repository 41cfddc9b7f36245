# SPDX-License-Identifier: LGPL-2.1-or-later
"""Write the training clips, in the form that docs/training.md describes."""
import argparse
import shutil
import tempfile
from multiprocessing import Pool
from pathlib import Path

import numpy as np
from bench.programs import BUILD, Argument, ffmpeg, run
from PIL import Image

from .collage import HEIGHT, WIDTH, Picture, collage_frames

FRAMES = 2
# The benchmark and the tests use seeds below 100.
SCENES = ("--seed 101 --views 2", "--seed 102 --views 2 --arc", "--seed 103 --pan 1", "--seed 104 --noise 2",
          "--seed 105 --views 2 --objects 30", "--seed 106 --pan 2 --objects 30")


def pgm(depth: Picture) -> bytes:
    return f"P5 {depth.shape[1]} {depth.shape[0]} 255\n".encode() + depth.tobytes()


def coded_colour(scratch: Path, *source: Argument) -> Picture:
    """[frame, byte] of the colour as a decoder would have it."""
    ffmpeg(*source, "-pix_fmt yuv420p -c:v libx264 -threads 1 -qp 32", scratch / "coded.mkv")
    decoded = ffmpeg("-i", scratch / "coded.mkv", "-sws_flags neighbor -pix_fmt yuv444p -f rawvideo pipe:").output
    return np.frombuffer(decoded, np.uint8).reshape(FRAMES, -1)


def write_collage(clip: Path, seed: int) -> None:
    depths, colours = zip(*collage_frames(seed, FRAMES))
    clip.with_suffix(".pgm").write_bytes(b"".join(map(pgm, depths)))
    with tempfile.TemporaryDirectory() as name:
        raw = Path(name, "raw.yuv")
        np.array(colours).tofile(raw)
        colour = coded_colour(Path(name), f"-f rawvideo -pixel_format yuv444p -video_size {WIDTH}x{HEIGHT} -i", raw)
    colour.tofile(clip.with_suffix(".yuv"))


def write_scene(clip: Path, options: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        scene = Path(name)
        run(BUILD / "tools/scenegen", f"--frames {FRAMES} {options}", scene)
        views = sorted(scene.glob("depth?"))
        stacks = [np.vstack([np.asarray(Image.open(view / f"{frame:03}.png")) for view in views])
                  for frame in range(FRAMES)]
        clip.with_suffix(".pgm").write_bytes(b"".join(map(pgm, stacks)))
        colours = [coded_colour(scene, "-i", path) for path in sorted(scene.glob("color?.y4m"))]
        np.hstack(colours).tofile(clip.with_suffix(".yuv"))
        if len(views) > 1:
            shutil.copy(scene / "cameras.json", clip.with_suffix(".json"))


def main() -> None:
    parser = argparse.ArgumentParser(prog="train_clips", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--collages", type=int, default=240, help="how many (default: %(default)s)")
    arguments = parser.parse_args()
    folder = arguments.folder
    folder.mkdir(parents=True, exist_ok=True)
    with Pool() as pool:
        pool.starmap(write_collage, [(folder / f"collage{seed:03}", seed) for seed in range(arguments.collages)])
        pool.starmap(write_scene, [(folder / f"scene{index}", options) for index, options in enumerate(SCENES)])


if __name__ == "__main__":
    main()

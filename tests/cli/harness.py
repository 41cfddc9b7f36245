# SPDX-License-Identifier: LGPL-2.1-or-later
"""Run the built programs, and move frames between them and numpy."""
import json
import os
import re
import shlex
import subprocess
from pathlib import Path

import numpy as np
import pytest

PROJECT = Path(__file__).resolve().parents[2]
BUILD = PROJECT / os.environ.get("SEGDEPTH_BUILD", "build")
FFMPEG = BUILD / "bin/ffmpeg"
FFPROBE = BUILD / "bin/ffprobe"
HANG_SECONDS = 300


def words(arguments):
    """A string is split as a shell would split it; a Path, a number or each item of a list stays one word."""
    for argument in arguments:
        if isinstance(argument, str):
            yield from shlex.split(argument)
        elif isinstance(argument, (list, tuple)):
            yield from map(str, argument)
        else:
            yield str(argument)


def run(program, *arguments, stdin=b"", check=True):
    """Returns the finished process, with stdout as bytes and stderr as text."""
    command = [str(program), *words(arguments)]
    done = subprocess.run(command, input=stdin, capture_output=True, timeout=HANG_SECONDS, check=False)
    done.stderr = done.stderr.decode(errors="replace")
    report = f"{shlex.join(command)}\n{done.stderr}"
    assert done.returncode >= 0 and "Sanitizer" not in done.stderr, f"crashed: {report}"
    assert done.returncode == 0 or not check, f"failed: {report}"
    return done


def ffmpeg(*arguments, **options):
    """Logs warnings and errors, unless the arguments hold another -v."""
    return run(FFMPEG, "-nostdin -hide_banner -y -v warning", *arguments, **options)


def ffmpeg_error(*arguments, **options):
    """The log of a command that must fail."""
    done = ffmpeg(*arguments, check=False, **options)
    assert done.returncode != 0, f"succeeded: {shlex.join(done.args)}\n{done.stderr}"
    return done.stderr


def ffprobe(*arguments):
    return json.loads(run(FFPROBE, "-v error -of json", *arguments).stdout)


class Recipes:
    """The `sh` blocks of a page under docs/, by the title of their `##` section.

    A test module says `follow = Recipes("page.md")`, and `follow("Title", variable="value")` runs a section's blocks.
    """

    def __init__(self, page):
        markdown = (PROJECT / "docs" / page).read_text(encoding="utf-8")
        sections = re.findall(r"(?ms)^## (.*?)\n(.*?)(?=^## |\Z)", markdown)
        self.scripts = {title: "".join(re.findall(r"(?s)```sh\n(.*?)```", text))
                        for title, text in sections if "```sh" in text}
        assert self.scripts, f"{page} has no recipes"

    def __call__(self, title, check=True, **variables):
        """Returns what the recipe prints. With check=False, returns the finished process instead."""
        done = subprocess.run(**self.command(title, **variables), stdin=subprocess.DEVNULL, text=True,
                              capture_output=True, timeout=HANG_SECONDS, check=False)
        assert (done.returncode == 0 or not check) and "Sanitizer" not in done.stderr, done.stderr
        return done.stdout if check else done

    def command(self, title, **variables):
        """Keywords for subprocess.Popen, for a test that acts while the recipe runs."""
        if "libx264" in self.scripts[title] and b"libx264" not in ffmpeg("-encoders").stdout:
            pytest.skip("this FFmpeg has no x264")
        return {"args": ["sh", "-euc", self.scripts[title]],
                "env": os.environ | variables | {"PATH": f"{BUILD / 'bin'}:{os.environ['PATH']}"}}

    def untested(self, test_file):
        source = Path(test_file).read_text(encoding="utf-8")
        return [title for title in self.scripts if not re.search(rf'follow(\.command)?\("{re.escape(title)}"', source)]


def packet_sizes(path, stream="v:0"):
    return [int(p["size"]) for p in ffprobe("-select_streams", stream, "-show_packets", Path(path))["packets"]]


def sample_type(pix_fmt):
    if pix_fmt == "grayf32le":
        return np.dtype("<f4")
    return np.dtype({"le": "<u2", "be": ">u2"}.get(pix_fmt[-2:], "u1"))


def write_frames(path, frames, pix_fmt=None, rate=30, options="-c:v rawvideo"):
    """Stores frames[count, height, width] of grey, or frames[count, height, width, 3] of RGB. Use a .nut name."""
    frames = np.asarray(frames)
    grey = {1: "gray", 2: "gray16le", 4: "grayf32le"}[frames.itemsize]
    pix_fmt = pix_fmt or ("rgb24" if frames.ndim == 4 else grey)
    ffmpeg(f"-f rawvideo -pixel_format {pix_fmt} -video_size {frames.shape[2]}x{frames.shape[1]} -framerate {rate}",
           "-i pipe:", options, Path(path), stdin=frames.astype(sample_type(pix_fmt)).tobytes())
    return Path(path)


def read_frames(path, stream="v:0", pix_fmt=None):
    """Every frame of a stream, none dropped or doubled. Grey keeps its own format; colour is read as rgb24.

    Guided depth is left unfinished.
    """
    info = ffprobe("-select_streams", stream, "-show_streams", Path(path))["streams"][0]
    pix_fmt = pix_fmt or (info["pix_fmt"] if info["pix_fmt"].startswith("gray") else "rgb24")
    raw = ffmpeg("-base_only 1" if info.get("profile") in ("Guided", "Multiview") else "", "-i", Path(path),
                 f"-map 0:{stream} -fps_mode passthrough -pix_fmt {pix_fmt} -f rawvideo pipe:").stdout
    channels = () if pix_fmt.startswith("gray") else (3,)
    return np.frombuffer(raw, sample_type(pix_fmt)).reshape(-1, info["height"], info["width"], *channels)


def synthetic_depth(count=3, width=64, height=48, bits=8, seed=0):
    """Domes that move one pixel a frame before a slanted wall. No sample is 0."""
    random = np.random.default_rng(seed)
    time, y, x = np.mgrid[:count, :height, :width]
    level = 0.1 + 0.05 * x / width + 0.15 * y / height
    for centre_x, centre_y, size, near in random.uniform((0, 0, 0.15, 0.4), (1, 1, 0.3, 0.85), (4, 4)):
        inside = 1 - (((x - time) / width - centre_x) ** 2 + (y / height - centre_y) ** 2) / size ** 2
        level = np.where(inside > 0, near + 0.08 * inside, level)
    return np.rint(level * (2 ** bits - 1)).astype(np.uint8 if bits == 8 else np.uint16)


def colour_of(depth, seed=0):
    """RGB frames whose edges are those of the depth, with a little texture."""
    level = depth / depth.max()
    colour = np.stack([level, 1 - level, np.abs(2 * level - 1)], axis=-1) * 240
    return (colour + np.random.default_rng(seed).uniform(0, 8, colour.shape[1:])).astype(np.uint8)


def psnr(a, b, peak=255):
    error = np.mean((np.asarray(a, float) - b) ** 2)
    return 10 * np.log10(peak ** 2 / error) if error else np.inf

# SPDX-License-Identifier: LGPL-2.1-or-later
"""`make demo`: colour and guided depth in one file, from a generated scene to a rendered view.

usage: python3 -m demo FOLDER
"""
import os
import shlex
import shutil
import sys
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib import font_manager
from PIL import Image, ImageDraw, ImageFont

from bench.clips import Clip, load_clip
from bench.coders import stream_size, x265
from bench.curves import best_points, sweep
from bench.depth_quality import measure
from bench.frames import psnr, read_frames
from bench.programs import BUILD, BenchError, ffmpeg, has_encoder, run

QP = 34
FINISH = "[0:v:1][0:v:0]segdepthrecon"


def step(title: str, command: str) -> str:
    """Run one of the built programs, showing the command as the user could type it."""
    program, *arguments = shlex.split(command)
    print(f"\n{title}\n  $ {command}", flush=True)
    return run(BUILD / ("tools" if program == "scenegen" else "bin") / program, arguments).output.decode()


def compare(clip: Clip) -> None:
    size = stream_size(Path("both.mkv"), "v:1")
    quality = psnr(clip.samples, read_frames(Path("finished.nut")))
    print(f"\nThe depth of {clip.frames} frames, {clip.width * clip.height * clip.frames:,} bytes uncompressed:")
    print(f"  segdepth, guided  {size:7,} bytes  {quality:.2f} dB")
    if not x265().available:
        print("  This FFmpeg has no x265 to compare with.")
        return
    curve = best_points(sweep(partial(measure, clip, x265()), x265().qualities, (quality, quality), start=QP, step=3))
    sizes, qualities = zip(*curve)
    theirs = round(float(np.exp(np.interp(quality, qualities, np.log(sizes)))))
    print(f"  x265 veryslow     {theirs:7,} bytes  {quality:.2f} dB  (interpolated between its nearest QPs)")
    print(f"segdepth needs {100 * size / theirs:.0f}% of x265's bytes. Generated depth is easier than real.")


def draw_overview() -> None:
    """The README shows this picture."""
    first_frame = "-frames:v 1 -update 1"
    colour_map = "depthcolor=depth_kind=inverse:znear=2:zfar=10:min=2.5:max=9"
    ffmpeg("-i scene/depth0/000.png -vf", colour_map, first_frame, "original.png")
    ffmpeg(f"-export_regions 1 -i both.mkv -filter_complex {FINISH}=draw=partition", first_frame, "partition.png")
    ffmpeg("-i finished.nut -vf", colour_map, first_frame, "decoded.png")
    ffmpeg("-i new-view.mkv", first_frame, "rendered.png")
    panels = {"original depth": "original.png", "its regions": "partition.png",
              "decoded depth": "decoded.png", "a new view": "rendered.png"}
    left, top, width, height, gap = 30, 50, 360, 330, 6
    font = ImageFont.truetype(font_manager.findfont("DejaVu Sans"), 20)
    sheet = Image.new("RGB", (len(panels) * (width + gap) - gap, height), "white")
    for index, (title, path) in enumerate(panels.items()):
        panel = Image.open(path).convert("RGB").crop((left, top, left + width, top + height))
        ImageDraw.Draw(panel).text((10, 6), title, fill="white", font=font, stroke_width=2, stroke_fill="black")
        sheet.paste(panel, (index * (width + gap), 0))
    sheet.save("demo.png", optimize=True)


def main(folder: Path) -> None:
    for own in ("scene", "scratch"):
        shutil.rmtree(folder / own, ignore_errors=True)
    (folder / "scratch").mkdir(parents=True)
    os.chdir(folder)
    colour_codec = "libx264" if has_encoder("libx264") else "mpeg4 -q:v:0 3"
    step("Ray-cast a scene.", "scenegen --frames 10 --objects 20 --seed 4 --pan 1 scene")
    step("Code the colour, and the depth guided by the decoded colour, into one file.",
         "ffmpeg -y -i scene/color0.y4m -framerate 30 -i scene/depth0/%03d.png "
         "-filter_complex '[1:v][dec:0]segdepthguide=cameras=scene/cameras.json[d]' "
         f"-map 0:v -c:v:0 {colour_codec} -map '[d]' -c:v:1 segdepth -qp:v:1 {QP} both.mkv -dec 0:0")
    listing = step("Probe its depth stream and first frame.",
                   "ffprobe -select_streams v:1 -read_intervals %+#1 -of default=nw=1 "
                   "-show_entries stream=codec_name,profile,pix_fmt:frame_tags both.mkv")
    print("".join(f"    {line}\n" for line in listing.splitlines()), end="")
    step("Finish the depth with the colour.",
         f"ffmpeg -y -i both.mkv -filter_complex '{FINISH}' -c:v rawvideo finished.nut")
    step("Render the view of a camera 12 cm to the right.",
         f"ffmpeg -y -i both.mkv -filter_complex '{FINISH}[d];[d][0:v:0]viewsynth=x=0.12' -c:v ffv1 new-view.mkv")
    compare(load_clip(Path("scene"), Path("scratch")))
    draw_overview()
    shutil.rmtree("scratch")
    print(f"\nOriginal, partition, decoded depth and rendered view: {folder / 'demo.png'}")


if __name__ == "__main__":
    try:
        main(Path(sys.argv[1]))
    except BenchError as error:
        sys.exit(f"demo: {error}")

# SPDX-License-Identifier: LGPL-2.1-or-later
"""What a section is given: the chosen clips, the settings, a scratch folder and its report."""
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Optional

from .clips import SCENES, Clip, generate_clip, has_depth, load_clip
from .coders import Coder
from .programs import BenchError
from .report import Report


def clip_names(folder: Optional[Path]) -> list[str]:
    if folder is None:
        return list(SCENES)
    names = sorted(path.name for path in folder.glob("*") if has_depth(path, 0))
    if not names:
        raise BenchError(f"{folder} holds no clip: each is a folder with depth0/*.png or a video depth0.*")
    return names


@dataclass(frozen=True)
class Bench:
    report: Report
    scratch: Path
    folder: Optional[Path]  # of the user's clips; None for generated scenes
    names: list[str]
    frames: int  # at most this many of each clip
    exact_presets: list[str]  # those chosen, for lossless and bounded coding
    quick: bool  # prove that the section runs; its figures need not be good
    rivals: Optional[Path]  # points that were measured elsewhere
    rows: str  # of the speed section, only those whose title contains this

    @property
    def presets(self) -> list[str]:
        """Those chosen, for lossy coding too. There, ultrafast is the same as fast."""
        return list(dict.fromkeys(preset.removeprefix("ultra") for preset in self.exact_presets))

    def clips(self, *groups: str) -> Iterator[Clip]:
        """The chosen clips of these groups: still, pair, video, soft, soft-video, sensor, multiview."""
        for name in self.names:
            if self.folder:
                clip = load_clip(self.folder / name, self.scratch)
                if clip.group in groups:
                    yield clip.first(self.frames)
            elif SCENES[name][0] in groups:
                yield self.generate(name, SCENES[name][1])

    def generate(self, name: str, options: str) -> Clip:
        words = options.split()
        frames = int(words[words.index("--frames") + 1]) if "--frames" in words else 1
        size = "--size 160x120" if self.quick else ""
        return generate_clip(name, f"{options} --frames {min(frames, self.frames)} {size}", self.scratch)

    def available(self, *coders: Coder) -> list[Coder]:
        """The coders that this FFmpeg has. The report names the others."""
        for coder in coders:
            if not coder.available:
                self.report.text(f"Left out: {coder.name}, because FFmpeg was built without {coder.encoder}.")
        return [coder for coder in coders if coder.available]

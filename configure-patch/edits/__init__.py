# SPDX-License-Identifier: LGPL-2.1-or-later
"""The edits to FFmpeg's source, a module for each topic. Every module here has `edits(tree) -> list[Edit]`.

An edit whose text is already in its file is skipped. So that trees registered by an earlier release can be registered
again, a released edit keeps its text, and later changes are new edits.
"""
import re
from dataclasses import dataclass
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Edit:
    """Insert `text` where the first match of `anchor` ends."""

    file: str
    anchor: str
    text: str
    mark: str = ""  # where given, its presence is enough to show that the edit was made
    replace: bool = False  # `text` takes the place of the match


def before(file: str, code: str, text: str) -> Edit:
    """Insert `text` before the first line that begins with `code`."""
    return Edit(file, rf"\n(?={re.escape(code)})", text)


def manual_entry(chapter: str, name: str, before: str) -> Edit:
    return Edit(f"doc/{chapter}.texi", rf"\n\n(?=(@anchor.*\n)?@section {before}\n)",
                f"@include {chapter}_{name}.texi\n\n")


def read(tree: Path, file: str) -> str:
    """For edits that differ between FFmpeg's versions. A missing file is reported when the edit is made."""
    return (tree / file).read_text(encoding="utf-8") if (tree / file).is_file() else ""


def series(tree: Path) -> tuple[int, ...]:
    """Such as (8, 1), from FFmpeg's RELEASE file. A tree without one counts as the newest."""
    return tuple(map(int, re.findall(r"\d+", read(tree, "RELEASE"))[:2])) or (9, 0)


def needs_library(component: str) -> Edit:
    return Edit("configure", r"\n(?=scale_filter_deps=)", f'{component}_deps="libsegdepth"\n')

#!/usr/bin/env python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Register segdepth in an FFmpeg source tree (7.1, 8.1 or 9.0).

Each edit in edits/ inserts text at an anchor; then the wrappers, manual entries and FATE tests are copied in.
Nothing is written unless every anchor is found, and a tree that is already registered is left as it is.
"""
import argparse
import importlib
import pkgutil
import re
import shutil
import sys
from pathlib import Path

import edits
from edits import PROJECT, Edit

SAMPLES = "tests/segdepth-samples"
# The project's files, and the folder of FFmpeg's tree that each goes to.
COPIED = {
    "libavcodec/[a-z]*": "libavcodec",
    "libavfilter/[a-z]*": "libavfilter",
    "libavformat/[a-z]*": "libavformat",
    "libavdevice/[a-z]*": "libavdevice",
    "fftools/[a-z]*": "fftools",
    "docs/texi/*.texi": "doc",
    "tests/fate/segdepth*.mak": "tests/fate",
    "tests/fate/ref/*": "tests/ref/fate",
    "fate-samples/*": SAMPLES,
}
# FFmpeg's make finds these by wildcard, so what the project no longer has must go.
WILDCARDS = (f"{SAMPLES}/*", "libavfilter/segdepth_*.[ch]", "tests/fate/segdepth*.mak")


class RegistrationError(Exception):
    pass


def all_edits(tree: Path) -> list[Edit]:
    topics = [importlib.import_module(f"edits.{module.name}") for module in pkgutil.iter_modules(edits.__path__)]
    return [edit for topic in topics for edit in topic.edits(tree)]


def register(tree: Path) -> None:
    changed: dict[Path, str] = {}
    for edit in all_edits(tree):
        path = tree / edit.file
        if not path.is_file():
            raise RegistrationError(f"{path} is missing")
        source = changed.get(path) or path.read_text(encoding="utf-8")
        if (edit.mark or edit.text) in source:
            continue
        anchor = re.search(edit.anchor, source)
        if not anchor:
            raise RegistrationError(f"{path} lacks the anchor {edit.anchor!r}")
        changed[path] = source[: anchor.start() if edit.replace else anchor.end()] + edit.text + source[anchor.end():]
    for path, source in changed.items():
        path.write_text(source, encoding="utf-8")
    copy_files(tree)


def copy_files(tree: Path) -> None:
    """Copy the project's own files. Unchanged ones keep their dates, so that FFmpeg does not rebuild them."""
    sources = {tree / folder / source.name: source
               for pattern, folder in COPIED.items() for source in PROJECT.glob(pattern) if source.is_file()}
    for stale in {path for pattern in WILDCARDS for path in tree.glob(pattern)} - sources.keys():
        stale.unlink()
    for target, source in sources.items():
        if not target.is_file() or target.read_bytes() != source.read_bytes():
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(source, target)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tree", type=Path, help="root of the FFmpeg source")
    try:
        register(parser.parse_args().tree)
    except RegistrationError as error:
        sys.exit(f"register.py: {error}. Nothing was changed; use an unmodified FFmpeg 7.1, 8.1 or 9.0 tree.")


if __name__ == "__main__":
    main()

# SPDX-License-Identifier: LGPL-2.1-or-later
"""The command line of `make bench`."""
import argparse
import importlib
import pkgutil
import sys
import tempfile
from pathlib import Path
from types import ModuleType

from . import sections
from .context import Bench, clip_names
from .programs import BUILD, BenchError
from .report import Report

PRESETS = ["ultrafast", "fast", "medium", "slow"]


def title(section: ModuleType) -> str:
    return (section.__doc__ or "").splitlines()[0].rstrip(".")


def parse_arguments(known: dict[str, ModuleType]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="bench", formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="sections:\n" + "\n".join(f"  {name:12}{title(module)}" for name, module in known.items()))
    parser.add_argument("sections", nargs="*", help="default: all")
    parser.add_argument("--clips", type=Path, metavar="FOLDER", help="your own clips, in place of generated scenes")
    parser.add_argument("--only", metavar="A,B", help="only the clips of these names")
    parser.add_argument("--presets", metavar="A,B", help="only these presets")
    parser.add_argument("--rows", default="", metavar="TEXT", help="only the rows of `speed` that contain this")
    parser.add_argument("--frames", type=int, metavar="N", help="only the first N frames of each clip (default: 30)")
    parser.add_argument("--quick", action="store_true", help="tiny scenes and short timings: a test, not a measurement")
    parser.add_argument("--rivals", type=Path, metavar="FILE",
                        help="points measured elsewhere, such as 3D-HEVC's; see docs/methods.md")
    parser.add_argument("--output", type=Path, metavar="FOLDER", default=BUILD / "bench", help="for tables and plots")
    arguments = parser.parse_args()
    if arguments.frames is not None and not 1 <= arguments.frames <= 1000:
        parser.error("--frames must be from 1 to 1000")
    return arguments


def choose(what: str, wanted: list[str], known: list[str]) -> list[str]:
    for name in wanted:
        if name not in known:
            raise BenchError(f"there is no {what} '{name}'; choose from {', '.join(known)}")
    return wanted or known


def main() -> None:
    known = {module.name: importlib.import_module(f"{sections.__name__}.{module.name}")
             for module in pkgutil.iter_modules(sections.__path__)}
    arguments = parse_arguments(known)
    chosen = choose("section", arguments.sections, list(known))
    names = choose("clip", arguments.only.split(",") if arguments.only else [], clip_names(arguments.clips))
    presets = choose("preset", arguments.presets.split(",") if arguments.presets else [], PRESETS)
    frames = arguments.frames or (3 if arguments.quick else 30)
    folder = arguments.clips and arguments.clips.resolve()
    arguments.output.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="segdepth-bench-") as scratch:
        for name in chosen:
            report = Report(arguments.output / f"{name}.md", title(known[name]))
            if arguments.quick:
                report.text("This is a `--quick` run on shrunken input: its figures are not measurements.")
            bench = Bench(report, Path(scratch), folder, names, frames, presets, arguments.quick, arguments.rivals,
                          arguments.rows)
            known[name].run(bench)
    print(f"Tables and plots are in {arguments.output}")


if __name__ == "__main__":
    try:
        main()
    except BenchError as error:
        sys.exit(f"bench: {error}")

# SPDX-License-Identifier: LGPL-2.1-or-later
"""Parses the command line, and turns exceptions into messages and exit statuses."""
import argparse
import re
import signal
import sys
import warnings
from typing import Any, Optional, Sequence

from tqdm import tqdm

from .. import __version__
from ..errors import Error
from . import compare, info, pack, ply, unpack, verify

SUBCOMMANDS: dict[str, Any] = {
    "pack": pack, "unpack": unpack, "verify": verify, "info": info, "compare": compare, "ply": ply}


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="segdepth", description="Makes, checks and opens archives of depth maps.")
    parser.add_argument("--version", action="version", version=f"segdepth {__version__}")
    subparsers = parser.add_subparsers(dest="subcommand", metavar="COMMAND", required=True)
    for name, module in SUBCOMMANDS.items():
        module.add_arguments(subparsers.add_parser(name, help=module.__doc__, description=module.__doc__))
    return parser


def tell(message: object) -> None:
    """Keywords in backticks become flags."""
    flagged = re.sub(r"`([a-z0-9_]+)`", lambda name: "--" + name[1].replace("_", "-"), str(message))
    tqdm.write(f"segdepth: {flagged}", file=sys.stderr)


def main(argv: Optional[Sequence[str]] = None) -> int:
    arguments = make_parser().parse_args(argv)
    # Like Ctrl-C, a request to stop unwinds, and so removes unfinished files.
    handler = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            SUBCOMMANDS[arguments.subcommand].run(arguments)
        return 0
    except OSError as error:
        tell(f"{error.filename}: {error.strerror}" if error.filename else error)
    except (Error, MemoryError) as error:
        tell(str(error) or "out of memory")
    except KeyboardInterrupt:
        tell("interrupted")
        return 128 + signal.SIGINT
    finally:
        signal.signal(signal.SIGTERM, handler)
    return 1

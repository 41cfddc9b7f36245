# SPDX-License-Identifier: LGPL-2.1-or-later
"""Gives the errors between two sets of depth maps, in millimetres where their unit is known."""
import argparse
import itertools
import json
from typing import Optional, Sequence

from ..coders import Encoder
from ..errors import ArgumentError, MismatchError
from ..header import Header
from ..measure import Errors, to_metres
from ..samples import as_numbers, coded_type, convert
from .find_source import add_choices, find_source
from .formats import Choice
from .source import Source, SourceFrame
from .work import with_progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("a", metavar="A", help="a segdepth file, or anything that pack takes")
    parser.add_argument("b", metavar="B", help="likewise")
    parser.add_argument("--depth-unit", "--depth_unit", type=float, metavar="METRES",
                        help="of pictures that do not say; by default that of the other side")
    parser.add_argument("--json", action="store_true", help="print JSON")
    add_choices(parser)


def run(arguments: argparse.Namespace) -> None:
    sources = [find_source([name], Choice(arguments.array, arguments.channel)) for name in (arguments.a, arguments.b)]
    errors, frames, millimetres = Errors(), 0, None
    for a, b in with_progress(itertools.zip_longest(*(source.frames() for source in sources)), "comparing", None):
        if a is None or b is None:
            raise MismatchError(f"{arguments.b if a else arguments.a} ends after {frames} frames, before the other")
        if a.depth.shape != b.depth.shape:
            raise MismatchError(f"frame {frames} has the shapes {a.depth.shape} and {b.depth.shape}")
        if not frames:
            headers = describe(a, sources[0], b, arguments.depth_unit), describe(b, sources[1], a, arguments.depth_unit)
        millimetres = add_pair(errors, (a, b), headers)
        frames += 1

    total, scale, unit = errors.total, millimetres or 1, "mm" if millimetres else "values"
    report = {"frames": frames, "unit": unit, "max": total.max * scale, "mean": total.mae * scale,
              "rmse": total.rmse * scale, "compared": total.compared, "holes_changed": total.holes_changed}
    print(json.dumps(report, indent=2) if arguments.json else
          "{frames} frames, {compared:,} readings in both\nlargest error  {max:.6g} {unit}\nmean error     {mean:.6g} "
          "{unit}\nRMS error      {rmse:.6g} {unit}\nholes changed  {holes_changed:,}".format(**report))
    if not millimetres and not arguments.json:
        print("For millimetres, give the metres of a value of 1 with --depth-unit.")


def describe(frame: SourceFrame, source: Source, other: SourceFrame, unit: Optional[float]) -> Header:
    """Pictures that say nothing are taken to mean what the other side's do, if both are integers or both floats."""
    if frame.header and (unit is None or has_distances(Header(frame.header)) or Header(frame.header).views > 1):
        return Header(frame.header)
    options = {"depth_kind": "distance", "depth_unit": unit} if unit is not None else source.options
    dtype = coded_type(as_numbers(frame.depth))
    if not options and other.header:
        if (dtype.kind == "f") == (other.depth.dtype.kind == "f"):
            return Header(other.header)
        if has_distances(Header(other.header)):
            raise ArgumentError("one side holds floats and the other integers; give the pictures' `depth_unit`")
    return Header(Encoder(frame.depth.shape[-2:], dtype, options, frame.header).header)


def has_distances(header: Header) -> bool:
    return bool(header.cameras or header.znear if header.kind in ("inverse", "disparity") else header.unit)


def add_pair(errors: Errors, frames: Sequence[SourceFrame], headers: Sequence[Header]) -> Optional[float]:
    """Returns the millimetres in a value of what it compared, if known."""
    meanings = [(header.kind, header.unit, header.invalid) for header in headers]
    linear = headers[0].kind in (None, "distance")
    if all(map(has_distances, headers)) and not (linear and meanings[0] == meanings[1]):
        a, b = (to_metres(convert(frame.depth, header.dtype, True), header) for frame, header in zip(frames, headers))
        errors.add(a, b, ())
        return 1000
    errors.add(frames[0].depth, frames[1].depth, tuple(sorted({*headers[0].invalid, *headers[1].invalid})))
    unit = headers[0].unit or headers[1].unit
    return 1000 * unit if unit and all(header.kind in (None, "distance") for header in headers) else None

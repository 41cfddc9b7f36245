# SPDX-License-Identifier: LGPL-2.1-or-later
"""tools/bench and the arithmetic behind its figures."""
import math
import sys
from pathlib import Path

import pytest
from harness import PROJECT, colour_of, run, synthetic_depth, write_frames

sys.path.insert(0, str(PROJECT / "tools"))
from bench.curves import Point, bd_rate, span, sweep  # noqa: E402

SECTIONS = sorted(path.stem for path in PROJECT.glob("tools/bench/sections/[a-z]*.py"))


def bench(*arguments, **options):
    return run("env", [f"PYTHONPATH={PROJECT / 'tools'}", sys.executable], "-m bench --output out", *arguments,
               **options)


def line(scale, qualities):
    return [Point(round(scale * 2 ** (quality / 6)), quality) for quality in qualities]


def test_bd_rate_is_the_change_in_size_at_equal_quality():
    reference = line(1000, (30, 34, 38, 42))
    assert bd_rate(line(500, (33, 37, 45)), reference) == pytest.approx(-50, abs=0.01)
    assert bd_rate(line(1250, (25, 50)) + [Point(10 ** 7, 40)], reference) == pytest.approx(25, abs=0.01)


def test_bd_rate_keeps_to_the_window_and_never_extrapolates():
    reference = line(1000, range(20, 51))
    assert bd_rate(line(100, range(20, 30)) + line(1000, range(30, 51)), reference, (32, 48)) == pytest.approx(0)
    assert math.isnan(bd_rate(line(500, (55, 60)), reference))


def test_a_sweep_covers_its_window_without_wide_gaps():
    curve = sweep(lambda qp: Point(1000 - qp, 100 - 1.5 * qp), range(112), (20, 70))
    assert span(curve)[0] <= 20 and span(curve)[1] >= 70
    assert all(b.quality - a.quality <= 4 for a, b in zip(curve, curve[1:]) if b.quality > 20 and a.quality < 70)
    assert span(sweep(lambda qp: Point(1000 - qp, 100 - qp), range(30, 51), (0, 100))) == (50, 70)


@pytest.mark.full
@pytest.mark.parametrize("section", SECTIONS)
def test_each_section_fills_its_tables(section):
    bench(section, "--quick --presets fast --only room,stereo,pan,sensor")
    report = Path(f"out/{section}.md").read_text()
    assert report.count("\n| ") >= 3 and "Not measured" not in report and "nan" not in report


@pytest.mark.full
def test_a_users_clip_needs_no_description():
    clip = Path("my clips/a [1], b")
    clip.mkdir(parents=True)
    depth = synthetic_depth(bits=16)
    (clip / "depth0").mkdir()
    write_frames(clip / "depth0/%d.png", depth, options="")
    write_frames(clip / "color0.nut", colour_of(depth))
    bench("exact --presets fast --clips", clip.parent)
    assert Path("out/exact.md").read_text().count("| a [1], b |") == 6


@pytest.mark.parametrize("arguments, cause", [
    ("nothing", "no section 'nothing'"), ("--only nothing", "no clip 'nothing'"), ("--clips .", "holds no clip")])
def test_bad_arguments_are_explained(arguments, cause):
    done = bench(arguments, check=False)
    assert done.returncode == 1 and cause in done.stderr and "Traceback" not in done.stderr

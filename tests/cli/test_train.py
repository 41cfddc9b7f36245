# SPDX-License-Identifier: LGPL-2.1-or-later
"""The trainer of the region coder's tables."""
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TRAIN = ROOT / os.environ.get("SEGDEPTH_BUILD", "build") / "tools" / "train"


def train(*arguments):
    return subprocess.run([TRAIN, *arguments], capture_output=True, text=True, timeout=120)


def test_training_writes_a_new_set_and_overwrites_none(tmp_path):
    # The step is so low that the tables decide where its contour runs.
    disc = bytes(70 if (x - 30) ** 2 + (y - 25) ** 2 < 400 else 40 for y in range(48) for x in range(64))
    (tmp_path / "clip.pgm").write_bytes(b"P5 64 48 255\n" + disc)
    released = ROOT / "lib/format/tables/v1"
    tables = []
    for name, start in (("untaught", "zeros"), ("taught", released)):
        (tmp_path / name).mkdir()
        result = train(start, tmp_path / name, "plain", "20", tmp_path / "clip")
        assert result.returncode == 0, result.stderr
        tables.append((tmp_path / name / "plain_network.inc").read_text())
    assert tables[0] != tables[1]
    assert tables[0].count(",") == (released / "plain_network.inc").read_text().count(",")

    again = train("zeros", tmp_path / "taught", "plain", "20", tmp_path / "clip")
    assert again.returncode == 1 and "never overwritten" in again.stderr
    assert (tmp_path / "taught/plain_network.inc").read_text() == tables[1]

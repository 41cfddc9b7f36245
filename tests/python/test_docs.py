# SPDX-License-Identifier: LGPL-2.1-or-later
"""Every Python example in the docs runs, and so does every use of the command in docs/python.md."""
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from harness import PROJECT
from samples import SCRIPTS, sensor, write_camera, write_file, write_pngs, write_tum

import segdepth
from segdepth.options import OPTIONS

PAGE = PROJECT / "docs/python.md"


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"))


@pytest.fixture(autouse=True)
def files_that_the_examples_name():
    write_pngs(sensor(20), [f"{number:03}.png" for number in range(20)])
    write_camera()
    write_tum("rgbd_dataset_freiburg1_desk")
    for scene in ("hall", "kitchen"):
        write_pngs(sensor(2), ["0.png", "1.png"], f"scenes/{scene}/depth")


@pytest.mark.parametrize("page", [page for page in (PROJECT / "README.md", *sorted(PROJECT.glob("docs/**/*.md")))
                                  if any("import segdepth" in block for block in blocks(page, "python"))], ids=str)
def test_python_examples(page):
    """A page's examples are one script."""
    write_file("depth.mkv", sensor(2))
    Path("examples.py").write_text("".join(blocks(page, "python")))
    subprocess.run([sys.executable, "examples.py"], check=True, timeout=300)


def test_the_commands_examples():
    script = "".join(block for block in blocks(PAGE, "sh") if block.startswith("segdepth "))
    assert all(f"segdepth {name} " in script for name in ("pack", "unpack", "verify", "info", "compare", "ply"))
    path = f"{SCRIPTS}:{os.environ['PATH']}"
    subprocess.run(["sh", "-euc", script], env=os.environ | {"PATH": path}, check=True, timeout=300)


def test_the_dask_example():
    subprocess.run([sys.executable, PROJECT / "docs/examples/pack_with_dask.py", "scenes", "packed"], check=True,
                   timeout=300)
    for scene in ("hall", "kitchen"):
        assert (segdepth.open(f"packed/{scene}/depth.mkv")[:] == sensor(2)).all()


def test_every_option_is_documented():
    assert [name for name in OPTIONS if f"`{name}`" not in PAGE.read_text(encoding="utf-8")] == []

# SPDX-License-Identifier: LGPL-2.1-or-later
"""What `make install-shared` says of other FFmpeg libraries, on a mock system."""
import os
from pathlib import Path

import pytest
from harness import PROJECT, run


def notice(prefix, system_has="libavcodec.so.59", variables=()):
    """The mock's loader and pkg-config search local/ and system/."""
    here = Path().resolve()
    Path("bin").mkdir(exist_ok=True)
    mocks = {"ldconfig": f'[ "$1" = -p ] && printf "\\t{system_has} (libc6) => {here}/system/lib/{system_has}\\n" ||'
                         f' printf "{here}/local/lib: (from libc.conf:2)\\n{here}/system/lib:\\n"',
             "pkg-config": f"echo {here}/local/lib/pkgconfig:{here}/system/lib/pkgconfig"}
    for name, body in mocks.items():
        Path("bin", name).write_text(f"#!/bin/sh\n{body}\n")
        Path("bin", name).chmod(0o755)
    return run("env", [f"PATH={here}/bin:{os.environ['PATH']}", "LD_LIBRARY_PATH=", "PKG_CONFIG_PATH=", *variables,
                       PROJECT / "mk/hidden_libraries.sh", here / prefix]).stdout.decode()


def test_a_prefix_that_the_system_searches_hides_its_libraries():
    said = notice("local")
    assert "system/lib" in said and "load ours" in said and "find ours first" in said and "PREFIX=" in said


@pytest.mark.parametrize("variable, folder, effect", [("LD_LIBRARY_PATH", "lib/", "load ours"),
                                                      ("PKG_CONFIG_PATH", "lib/pkgconfig", "find ours first")])
def test_so_does_one_that_the_environment_names(variable, folder, effect):
    assert effect in notice("my own", variables=[f"{variable}=/nowhere:{Path('my own', folder).resolve()}"])


def test_nothing_is_said_if_nothing_is_hidden():
    assert notice("opt") == "" and notice("local", system_has="libz.so.1") == ""


@pytest.mark.parametrize("content, warned", [("h264", True), ("h264 segdepth", False)])
def test_replacing_another_ffmpeg_is_said_and_replacing_ours_is_not(content, warned):
    Path("system/lib").mkdir(parents=True)
    Path("system/lib/libavcodec.so.59.37.100").write_text(content)
    assert ("replaces" in notice("system")) == warned

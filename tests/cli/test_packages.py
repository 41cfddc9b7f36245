# SPDX-License-Identifier: LGPL-2.1-or-later
"""mk/packages.sh, on a mock system whose PATH holds no real package tool."""
import shutil
from pathlib import Path

from harness import PROJECT, run


def set_up(user, missing):
    Path("bin").mkdir()
    Path("bin/grep").symlink_to(shutil.which("grep"))
    Path("bin/env").symlink_to(shutil.which("env"))
    for name, body in {"id": f"echo {user}", "sudo": "exit 1", "apt-get": 'echo "$@" >> apt.log',
                       "dpkg-query": f'[ "$4" != "{missing}" ] && echo installed'}.items():
        Path("bin", name).write_text(f"#!/bin/sh\n{body}\n")
        Path("bin", name).chmod(0o755)
    return run("env", [f"PATH={Path('bin').resolve()}", PROJECT / "mk/packages.sh"], "build test", check=False)


def test_a_complete_system_is_left_alone():
    done = set_up(user=0, missing="")
    assert (done.returncode, done.stdout) == (0, b"") and not Path("apt.log").exists()


def test_only_what_is_missing_is_named_and_installed():
    done = set_up(user=0, missing="nasm")
    assert (done.returncode, done.stdout) == (0, b"Installing: nasm\n")
    assert Path("apt.log").read_text().endswith("install -y --no-install-recommends nasm\n")


def test_without_rights_one_command_is_printed():
    done = set_up(user=1000, missing="nasm")
    assert done.returncode == 1 and not Path("apt.log").exists()
    assert "sudo sh -c 'apt-get update && apt-get install -y --no-install-recommends nasm'" in done.stderr

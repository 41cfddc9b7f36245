# SPDX-License-Identifier: LGPL-2.1-or-later
"""Fixtures for the Python package's tests, which `make check-python` runs against an installation made by pip."""
import warnings
from typing import NamedTuple

import pytest

import segdepth
from segdepth.command.main import main


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def unexpected_warnings_fail():
    warnings.simplefilter("error", segdepth.SegdepthWarning)


class Outcome(NamedTuple):
    out: str
    err: str


@pytest.fixture
def command(capsys):
    """Runs the segdepth command in this process, and requires its exit status."""
    def run(line, *more, status=0):
        with warnings.catch_warnings():
            warnings.simplefilter("always", segdepth.SegdepthWarning)
            result = main([*line.split(), *map(str, more)])
        outcome = Outcome(*capsys.readouterr())
        assert result == status, outcome
        return outcome

    return run


def pytest_terminal_summary(terminalreporter):
    passed, failed, errors = (len(terminalreporter.stats.get(kind, [])) for kind in ("passed", "failed", "error"))
    terminalreporter.write_line(f"python: {passed} passed, {failed + errors} failed")

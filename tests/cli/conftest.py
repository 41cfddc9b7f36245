# SPDX-License-Identifier: LGPL-2.1-or-later
"""Fixtures for the command-line tests. The helper functions are in harness.py."""
import pytest

pytest.register_assert_rewrite("harness")


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    """Each test runs in an empty folder of its own, so commands can use plain file names."""
    monkeypatch.chdir(tmp_path)


def pytest_terminal_summary(terminalreporter):
    passed, failed, errors = (len(terminalreporter.stats.get(kind, [])) for kind in ("passed", "failed", "error"))
    terminalreporter.write_line(f"cli: {passed} passed, {failed + errors} failed")

# SPDX-License-Identifier: LGPL-2.1-or-later
"""The package's exceptions. Messages put the names of keywords in backticks."""
import sys
import warnings


class Error(Exception):
    """The base of the others, and a failure that is neither the caller's nor the data's."""


class ArgumentError(Error, ValueError):
    """The options or the array cannot be used."""


class DamagedError(Error, ValueError):
    """Bytes that no encoder wrote, or frames that are missing."""


class UnsupportedError(Error, ValueError):
    """The data is beyond this version or its limits."""


class MismatchError(Error, ValueError):
    """The colour is not the one that guided the depth, or the depth is not that of its source."""


class SegdepthWarning(UserWarning):
    """Something is allowed, but probably not meant."""


def warn(message: str) -> None:
    """Warns in the name of the first caller outside the package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("segdepth."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, SegdepthWarning, stacklevel=level)

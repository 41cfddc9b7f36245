# SPDX-License-Identifier: LGPL-2.1-or-later
"""Arrays of any numeric type as the samples that the codec takes, with no value changed unasked."""
from typing import Any

import numpy as np
import numpy.typing as npt

from .errors import ArgumentError
from .library import Array

CODED_TYPES = tuple(np.dtype(name) for name in ("u1", "u2", "f2", "f4"))


def as_numbers(values: npt.ArrayLike) -> Array:
    if np.ma.is_masked(values):  # type: ignore[no-untyped-call]
        raise ArgumentError('the mask of an array cannot be kept; fill it with the value that means "no reading"')
    array = np.asarray(values)
    if array.dtype.kind not in "uif":
        raise ArgumentError(f"depth must be integers or floats, not {array.dtype}")
    return array


def coded_type(array: Array) -> np.dtype[Any]:
    """The array's own type if the codec has it. Else 16-bit integers if they hold its values, or single floats."""
    native = array.dtype.newbyteorder("=")
    if native in CODED_TYPES:
        return native
    fits = array.dtype.kind != "f" and array.min(initial=0) >= 0 and array.max(initial=0) <= 0xFFFF
    return np.dtype("u2" if fits else "f4")


def convert(array: Array, dtype: np.dtype[Any], may_round: bool) -> Array:
    """A contiguous array of the type. Only with `may_round`, and only to floats, may a value change."""
    with np.errstate(invalid="ignore", over="ignore"):
        result = np.ascontiguousarray(array, dtype)
        if array.dtype.newbyteorder("=") == dtype:
            return result
        if may_round and dtype == np.float32:
            changed = np.isfinite(result) != np.isfinite(array)
        else:
            # NumPy compares 64-bit integers with floats as floats, which could hide a change; the way back cannot.
            changed = (result != array) | (result.astype(array.dtype) != array)
            changed &= ~(np.isnan(array) & np.isnan(result))
    if changed.any():
        raise ArgumentError(f"the {array.dtype.name} value {array[changed][0]} would change in a stream of "
                            f"{dtype.name}; if single floats are precise enough, convert every frame to `float32`")
    return result

# SPDX-License-Identifier: LGPL-2.1-or-later
"""The encoder's options. This one table makes Python's keywords, the command's flags, and the names in messages."""
import difflib
import math
import operator
import os
from dataclasses import dataclass
from typing import Any, Callable, Mapping

import numpy as np

from ._native import ffi
from .camera import camera_to_c
from .errors import ArgumentError

FRAME_RATE = 30


@dataclass(frozen=True)
class Option:
    setting: str  # the field of SegdepthEncoderSettings
    convert: Callable[[Any], Any]  # takes Python's value, or the text of a command line
    help: str  # empty for one that has no flag


def integer(value: Any) -> int:
    """Never rounds: a bound of 1.5 must not become 2."""
    number = float(value) if isinstance(value, (str, float, np.floating)) else operator.index(value)
    if number != int(number):
        raise ValueError("it must be a whole number")
    return int(number)


def count(value: Any) -> int:
    """The library takes -1 for "not set", which Python spells None."""
    if integer(value) < 0:
        raise ValueError("it must not be negative")
    return integer(value)


def positive(value: Any) -> float:
    if not 0 < float(value) < math.inf:
        raise ValueError("it must be above 0")
    return float(value)


def text(value: Any) -> Any:
    encoded = os.fsencode(value)
    if b"\0" in encoded:
        raise ValueError("it must not hold a null character")
    return ffi.new("char[]", encoded)


def choice(enumeration: str, prefix: str) -> Callable[[Any], int]:
    values = {name.removeprefix(prefix).lower(): number for name, number in ffi.typeof(enumeration).relements.items()}

    def convert(value: Any) -> int:
        if value not in values:
            raise ValueError(f"it must be one of {', '.join(sorted(values, key=values.__getitem__))}")
        return int(values[value])

    return convert


def numbers(value: Any) -> Any:
    """One, a sequence, or the library's own text."""
    return text(value if isinstance(value, str) else ",".join(map(str, np.ravel(value).tolist())) or "none")


def bound(value: Any) -> Any:
    return text(value if isinstance(value, str) else np.format_float_positional(float(value), trim="-"))


OPTIONS = {
    "max_error": Option("max_error", count, "no sample is off by more than this"),
    "tolerance": Option("tolerance", bound, "no reading is off by more than 2mm, 1%, 2mm+0.5% or 2mm@1m,20mm@5m"),
    "qp": Option("qp", count, "lossy coding, from 0 (finest) to 111"),
    "relative": Option("relative_qp", count, "1 counts qp as if the depth spanned 255 levels"),
    "bit_rate": Option("bit_rate", count, "lossy coding at this many bits a second"),
    "qmin": Option("qp_min", count, "the least qp that a bit rate may choose"),
    "qmax": Option("qp_max", count, "the greatest"),
    "preset": Option("preset", choice("SegdepthPreset", "SEGDEPTH_PRESET_"), "ultrafast, fast, medium or slow"),
    "invalid": Option("invalid_values", numbers, 'the values that mean "no reading", such as 0,65535, or none'),
    "depth_step": Option("depth_step", float, "for floats: the precision to keep"),
    "depth_kind": Option("meaning.kind", choice("SegdepthKind", "SEGDEPTH_KIND_"), "distance, inverse or disparity"),
    "depth_unit": Option("meaning.unit", float, "metres (distance) or pixels (disparity) for a value of 1"),
    "znear": Option("meaning.znear", float, "the near plane of inverse depth"),
    "zfar": Option("meaning.zfar", float, "the far plane of inverse depth"),
    "cameras": Option("camera_file", text, "a calibration file"),
    "camera_name": Option("camera_name", text, "which camera of that file"),
    "camera": Option("camera", camera_to_c, ""),
    "poses": Option("pose_file", text, "a file with a pose for each frame"),
    "pose_start": Option("pose_start", float, "that file's time at the frames' time 0"),
    "bit_depth": Option("bit_depth", count, "9 to 15, if 16-bit integers hold no more"),
    "frame_rate": Option("frame_rate", positive, "frames a second, where frames have no times"),
    "g": Option("key_interval", count, "the longest distance between key frames"),
    "scene_cuts": Option("scene_cuts", count, "1 starts a key frame where the scene changes"),
    "slices": Option("slices", count, "parts of a frame that are coded in parallel"),
    "self_check": Option("self_check", count, "1 decodes each packet as it is made, and fails on a difference"),
    "repeat_header": Option("repeat_header", count, "1 puts the stream's header into every key packet"),
    "threads": Option("threads", count, "0 for one on each processor"),
}

KEYWORD_OF_SETTING = {option.setting.removeprefix("meaning."): keyword for keyword, option in OPTIONS.items()}

# With any of these the user has asked for loss.
LOSSY = ("max_error", "bit_rate", "depth_step", "tolerance")


def allows_loss(options: Mapping[str, Any]) -> bool:
    return options.get("qp") is not None or any(options.get(name) not in (None, 0, "0") for name in LOSSY)


def apply_options(settings: Any, options: Mapping[str, Any]) -> list[Any]:
    """Fills a SegdepthEncoderSettings. Returns what its pointers point to. None stands for an option's default."""
    kept = []
    for keyword, value in options.items():
        if keyword not in OPTIONS:
            near = difflib.get_close_matches(keyword, OPTIONS, n=1) or OPTIONS
            raise TypeError(f"there is no option {keyword!r}; try {', '.join(near)}")
        if value is None:
            continue
        *path, field = OPTIONS[keyword].setting.split(".")
        try:
            kept.append(OPTIONS[keyword].convert(value))
            setattr(getattr(settings, path[0]) if path else settings, field, kept[-1])
        except (TypeError, ValueError, OverflowError) as error:
            raise ArgumentError(f"`{keyword}` cannot be {value!r}: {error}") from None
    return kept


def check_options(options: Mapping[str, Any]) -> None:
    """Finds wrong names and types at once. The rest needs the first frame."""
    apply_options(ffi.new("SegdepthEncoderSettings*"), options)


def with_defaults(options: Mapping[str, Any], defaults: Mapping[str, Any]) -> dict[str, Any]:
    return {**options, **{keyword: value for keyword, value in defaults.items() if options.get(keyword) is None}}

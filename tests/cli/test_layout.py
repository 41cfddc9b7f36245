# SPDX-License-Identifier: LGPL-2.1-or-later
"""The direction of includes in lib/, which keeps the normative code apart from everything that may change."""
import os
import re
from pathlib import Path

import pytest

LIB = Path(__file__).resolve().parents[2] / "lib"

# A folder may include itself and the folders of earlier rows.
ROWS = [
    ["include"],
    ["base"],
    ["model"],
    ["image"],
    ["camera_files"],
    ["format/entropy"],
    ["format/values"],
    ["format/tables"],
    ["format/regions"],
    ["format/samples"],
    ["format/atoms"],
    ["format/predict"],
    ["format/refinement"],
    ["format/slice"],
    ["format/papers"],
    ["format/layer"],
    ["format/packet"],
    ["description"],
    ["decoder", "encoder", "render"],
    ["api"],
]
ROW_OF = {folder: number for number, row in enumerate(ROWS) for folder in row}

# Decoded samples must not depend on another library's order of operations, nor on a file parser.
NOT_IN_FORMAT = ("Eigen/", "nlohmann/", "yaml-cpp/", "camera_files/")


def folder_of(path):
    if path.startswith("segdepth/"):
        return "include"
    return next((folder for folder in ROW_OF if path.startswith(folder + "/")), None)


def faults(path, text):
    """What is wrong with the includes of the file at `path`, which is relative to lib/."""
    own = folder_of(path)
    if own is None:
        yield f"{path} is in no folder of ROWS"
        return
    for bracket, name in re.findall(r'(?m)^\s*#\s*(?:include|define HWY_TARGET_INCLUDE)\s*([<"])(.+?)[>"]', text):
        other = folder_of(os.path.normpath(name))
        if own.startswith("format/") and name.startswith(NOT_IN_FORMAT):
            yield f"{path} is normative, and may not include {name}"
        elif other is None and bracket == '"' and not name.startswith("hwy/"):
            yield f"{path} must name {name} by its path from lib/"
        elif other not in (None, own) and ROW_OF[other] >= ROW_OF[own]:
            yield f"{path} may not include {name}: {other}/ does not stand before {own}/"


def test_includes_point_one_way():
    files = [path for path in sorted(LIB.rglob("*")) if path.suffix in (".h", ".cpp", ".inc")]
    assert len(files) > 100
    found = [fault for path in files for fault in faults(path.relative_to(LIB).as_posix(), path.read_text("utf-8"))]
    assert not found, "\n".join(found)


@pytest.mark.parametrize("path, include", [
    ("format/slice/a.cpp", '"encoder/control/b.h"'),
    ("format/regions/a.h", '"format/slice/b.h"'),
    ("decoder/a.cpp", '"encoder/b.h"'),
    ("encoder/regions/a.cpp", "<render/b.h>"),
    ("base/a.h", '"../model/b.h"'),
    ("base/a.h", '"base/../model/b.h"'),
    ("format/predict/a.cpp", "<Eigen/Core>"),
    ("elsewhere/a.cpp", "<vector>"),
])
def test_a_wrong_include_is_found(path, include):
    assert len(list(faults(path, f"#include {include}\n"))) == 1


def test_simd_h_limits_the_instruction_sets_before_highway_chooses():
    texts = {path: path.read_text("utf-8") for path in LIB.rglob("*.cpp")}
    heads = {path: text.partition("#include <hwy/")[0] for path, text in texts.items() if "#include <hwy/" in text}
    assert len(heads) > 10
    assert [path for path, head in heads.items() if '#include "base/simd.h"' not in head] == []

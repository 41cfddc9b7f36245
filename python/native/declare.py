# SPDX-License-Identifier: LGPL-2.1-or-later
"""Tells cffi what segdepth._native holds: the whole C API, read from its own headers, and a little of libavformat.

The C compiler checks each declaration against the real headers, and cffi releases the GIL around every call.
"""
import re
from pathlib import Path

import cffi

INCLUDE = Path("lib/include")
NATIVE = Path("python/native")


def declarations(header: str, seen: set[str]) -> str:
    """A header and those that it includes, without the preprocessor's lines, which cffi cannot read."""
    if header in seen:
        return ""
    seen.add(header)
    text = re.sub(r"(?s)/\*.*?\*/|#ifdef __cplusplus.*?#endif", "", (INCLUDE / header).read_text(encoding="utf-8"))
    included = [declarations(name, seen) for name in re.findall(r'#include "(.+)"', text)]
    numbers = [f"#define {name} {value}\n" for name, value in re.findall(r"(?m)^#define (\w+) \(?(-?\d+)\)? *$", text)]
    return "".join(included + numbers) + re.sub(r"(?m)^#.*|\bSEGDEPTH_API\b", "", text)


ffi = cffi.FFI()
ffi.cdef(declarations("segdepth/segdepth.h", set()))
ffi.cdef((NATIVE / "libav.cdef").read_text(encoding="utf-8"))
ffi.cdef('extern "Python" void collect_warning(void* opaque, const char* message);')
# Hiding the linked archives keeps a wheel's own libavformat apart from any other in the process.
ffi.set_source("segdepth._native", (NATIVE / "glue.c").read_text(encoding="utf-8"),
               extra_compile_args=["-O1", "-g0"], extra_link_args=["-Wl,--exclude-libs,ALL", "-Wl,-Bsymbolic"])

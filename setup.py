# SPDX-License-Identifier: LGPL-2.1-or-later
"""Builds the Python package's extension, with libsegdepth linked in. pyproject.toml describes the rest.

SEGDEPTH_PREFIX names an installation of the static library to use. Without it, CMake builds one.
SEGDEPTH_SETUP_BUILD names the folder for what is built on the way.
"""
import os
import re
import shlex
import subprocess
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

BUILD = os.environ.get("SEGDEPTH_SETUP_BUILD", "build/pip")
LIBAV = ("libavformat", "libavcodec", "libavutil")


def version() -> str:
    header = Path("lib/include/segdepth/types.h").read_text(encoding="utf-8")
    return str(re.findall(r'define SEGDEPTH_VERSION "(.*)"', header)[0])


def output_of(*command: str) -> str:
    try:
        return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError) as error:
        raise SystemExit(f"{error}\nBuilding segdepth needs a C++20 compiler, CMake, pkg-config, and the headers of "
                         "Python, libavformat, Eigen, Highway, nlohmann-json, yaml-cpp and zlib. On Debian, "
                         "`mk/packages.sh build python` installs them.") from None


def build_library(folder: Path) -> Path:
    output_of("cmake", "-S", ".", "-B", str(folder), "-DSEGDEPTH_SHARED=OFF", "-DCMAKE_INSTALL_LIBDIR=lib")
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(os.cpu_count())
    output_of("cmake", "--build", str(folder), "--parallel", jobs)
    output_of("cmake", "--install", str(folder), "--prefix", str(folder / "prefix"))
    return folder / "prefix"


class BuildWithLibrary(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        output_of("pkg-config", "--print-errors", "--exists", *LIBAV)  # before the minutes that the library takes
        prefix = Path(os.environ.get("SEGDEPTH_PREFIX") or build_library(Path(f"{BUILD}.library"))).resolve()
        packages = (str(prefix / "lib/pkgconfig/segdepth.pc"), *LIBAV)
        extension.extra_compile_args += shlex.split(output_of("pkg-config", "--cflags", *packages))
        extension.extra_link_args += [str(prefix / "lib/libsegdepth.a") if flag == "-lsegdepth" else flag
                                      for flag in shlex.split(output_of("pkg-config", "--libs", *packages))]
        self.force = True  # setuptools does not know when the library has changed
        super().build_extension(extension)


setup(version=version(),
      cffi_modules=["python/native/declare.py:ffi"],
      cmdclass={"build_ext": BuildWithLibrary},
      options={"build": {"build_base": BUILD}, "bdist_wheel": {"py_limited_api": "cp39"}})

#!/bin/sh
# SPDX-License-Identifier: LGPL-2.1-or-later
# Builds and runs the C example against an installed library, outside the checkout, with pkg-config and with CMake.
# usage: link.sh PREFIX
set -eu
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp docs/examples/round_trip.c tests/install/CMakeLists.txt "$scratch"
prefix=$(realpath "$1")
cd "$scratch"
unset MAKEFLAGS

# eval undoes the quoting of a prefix with spaces.
export PKG_CONFIG_PATH="$prefix/lib/pkgconfig"
eval "${CC:-cc} -std=c99 -Wall -Wextra -Werror round_trip.c $(pkg-config --cflags --libs segdepth) -o round_trip"
LD_LIBRARY_PATH="$prefix/lib" ./round_trip

{ cmake -B cmake -DCMAKE_PREFIX_PATH="$prefix" && cmake --build cmake && (cd cmake && ctest --no-tests=error); } \
    > cmake.log 2>&1 || { cat cmake.log >&2 && exit 1; }

if [ -e "$prefix/lib/libsegdepth.so" ]; then
    declared=$(cat "$prefix"/include/segdepth/*.h | tr '\n' ' ' | grep -oE 'SEGDEPTH_API [^;(#]*\(' |
        grep -oE 'segdepth_[a-z0-9_]+' | sort)
    exported=$(nm -D --defined-only --format=just-symbols "$prefix/lib/libsegdepth.so" | sort)
    [ "$declared" = "$exported" ] || { echo "link.sh: libsegdepth.so does not export just the C API" >&2 && exit 1; }
fi

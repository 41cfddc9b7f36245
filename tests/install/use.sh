#!/bin/sh
# SPDX-License-Identifier: LGPL-2.1-or-later
# Uses an installation from outside the checkout: the main job with its programs, and a C program with its library.
# usage: use.sh PREFIX
set -eu
tests/install/link.sh "$1"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp fate-samples/plain-guided-source.nut "$scratch/depth.nut"
cp fate-samples/guided0.y4m tests/install/find_codec.c "$scratch"
prefix=$(realpath "$1")
cd "$scratch"

"$prefix/bin/ffmpeg" -nostdin -v error -i guided0.y4m -i depth.nut -filter_complex '[1:v][0:v]segdepthguide[d]' \
    -map 0:v -c:v:0 rawvideo -map '[d]' -c:v:1 segdepth -qp:v:1 37 both.nut
"$prefix/bin/ffmpeg" -nostdin -v error -i both.nut \
    -filter_complex '[0:v:1][0:v:0]segdepthrecon[d];[d][0:v:0]viewsynth=shift=8' -c:v rawvideo right-eye.nut
frames=$("$prefix/bin/ffprobe" -v error -count_frames -show_entries stream=nb_read_frames -of csv=p=0 right-eye.nut)
[ "$frames" = 3 ] || { echo "use.sh: rendered $frames frames of 3" >&2 && exit 1; }

# eval undoes the quoting of a prefix with spaces.
export PKG_CONFIG_PATH="$prefix/lib/pkgconfig" LD_LIBRARY_PATH="$prefix/lib"
if [ -e "$prefix/lib/libavcodec.so" ]; then
    eval "${CC:-cc} find_codec.c $(pkg-config --cflags --libs libavcodec libavfilter) -o find_codec"
    ./find_codec
    echo "The shared FFmpeg libraries hold segdepth."
fi

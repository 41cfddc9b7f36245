#!/bin/sh
# SPDX-License-Identifier: LGPL-2.1-or-later
# Says which other FFmpeg libraries would be replaced or hidden by installing ours. Prints nothing if there are none.
# usage: hidden_libraries.sh PREFIX [DESTDIR]
set -eu
prefix=$1
folder=$(realpath -m "$prefix/lib")
PATH=$PATH:/sbin:/usr/sbin

# Each reads a list of paths, one a line.
resolved() { while read -r path; do [ -z "$path" ] || realpath -m "$path"; done; }
holds() { tr ':' '\n' | resolved | grep -qxF "$1"; }
indented() { sort -u | sed 's/^/    /'; }

replaced=$(for library in "${2:-}$folder"/libavcodec.so.*; do
    [ ! -f "$library" ] || [ -L "$library" ] || grep -q segdepth "$library" || echo "$library"
done | indented)
others=$(ldconfig -p 2> /dev/null | sed -nE 's/^\s*lib(av(codec|device|filter|format|util)|sw(scale|resample))\.so.* => //p' |
    while read -r library; do dirname "$library"; done | resolved | grep -vxF "$folder" | indented)

loaded() { { ldconfig -vNX 2> /dev/null | sed -n 's|^\(/[^:]*\):.*|\1|p' && echo "${LD_LIBRARY_PATH:-}"; } | holds "$folder"; }
linked() { { pkg-config --variable pc_path pkg-config && echo "${PKG_CONFIG_PATH:-}"; } | holds "$folder/pkgconfig"; }
effects=$(
    [ -n "$others" ] || exit 0
    ! loaded || echo "Every program that needs the same major version of a library may load ours instead."
    ! linked || echo "Programs that are built from now on will find ours first."
)

[ -n "$replaced$effects" ] || exit 0
[ -z "$replaced" ] || printf '%s\n' "Warning: this replaces the libraries of another FFmpeg, among them:" "$replaced"
[ -z "$effects" ] || printf '%s\n' "Warning: FFmpeg's libraries in $folder hide those in:" "$others" "$effects"
echo "Ours may lack codecs that those have. To leave them alone, use a prefix of its own: PREFIX=/opt/segdepth."

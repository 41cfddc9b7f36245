#!/bin/sh
# SPDX-License-Identifier: LGPL-2.1-or-later
# Runs segdepth's FATE tests, and checks that none was dropped.
# usage: run.sh FFMPEG_BUILD_FOLDER MAKE_COMMAND...
set -eu
export LC_ALL=C
reports=$1/tests/data/fate
shift

expected=$({
    find tests/fate/ref -type f -printf 'fate-%f\n'
    find fate-samples -name '*.nut' -printf 'fate-segdepth-decode-%f\n' | sed 's/\.nut$//'
} | sort)
listed=$("$@" -s fate-list | grep '^fate-segdepth-' | sort)
if [ -z "$listed" ] || [ "$listed" != "$expected" ]; then
    echo "FATE's list and the references differ in these tests. Is a component missing, or 'make fate-update' due?" >&2
    printf '%s\n' "$listed" "$expected" | sort | uniq -u >&2
    exit 1
fi

rm -f "$reports"/segdepth-*.rep
"$@" -k fate-segdepth || true
total=$(echo "$expected" | wc -l)
passed=$(cat "$reports"/segdepth-*.rep | grep -c '^[^:]*:0:' || true)
echo "fate: $passed passed, $((total - passed)) failed"
[ "$passed" -eq "$total" ]

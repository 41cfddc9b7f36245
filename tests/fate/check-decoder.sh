#!/bin/sh
# SPDX-License-Identifier: LGPL-2.1-or-later
# Compares what decode.cpp makes of each sample with the sample's frozen checksums.
# usage: check-decoder.sh RECORDS_FOLDER DECODE_COMMAND...
set -eu
export LC_ALL=C
records=$1
shift

passed=0
failed=0
for sample in fate-samples/*.nut; do
    name=$(basename "$sample" .nut)
    expected=$(awk -F ', *' '/^[0-9]/ { print $1, $6 }' "fate-samples/$name.framecrc" | sort -s -k 1,1)
    # shellcheck disable=SC2046 # one word a file
    if actual=$("$@" "$records/streams/$name" $(find fate-samples -name "${name%%-*}[0-9].*" | sort)) &&
        [ "$(echo "$actual" | sort -s -k 1,1)" = "$expected" ]; then
        passed=$((passed + 1))
    else
        echo "$name does not decode to its frozen checksums with: $*" >&2
        failed=$((failed + 1))
    fi
done
echo "decoder: $passed passed, $failed failed"
[ "$failed" -eq 0 ]

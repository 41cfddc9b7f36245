#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# Trains a new set of the region coder's tables from nothing, on generated clips. docs/training.md explains the rounds.
# usage: retrain.sh BUILD_FOLDER CLIP_FOLDER NEW_FOLDER [CLIP_TO_MEASURE...]
set -eu -o pipefail
train=$1/tools/train
collages=("$2"/collage*.pgm)
scenes=("$2"/scene*.pgm)
out=$3
shift 3

if [ -e "$out" ]; then
    echo "$out exists, and tables are never overwritten: move it away, or name another folder" >&2
    exit 1
fi

# round FROM TO EPOCHS FILE...
round() {
    local from=$1 to=$2
    shift 2
    mkdir -p "$to"
    "$train" "$from" "$to" plain "${@%.pgm}" | sed 's/^/base layer, /' &
    "$train" "$from" "$to" guided "${@%.pgm}" | sed 's/^/guided layer, /'
    wait $!
}

round zeros "$out/round1" 6 "${collages[@]:0:8}"
round "$out/round1" "$out/round2" 6 "${collages[@]:8:16}"
round "$out/round2" "$out/round3" 10 "${collages[@]:24:48}"
round "$out/round3" "$out" 16 "${collages[@]}" "${scenes[@]}" --check "$@"
rm -r "$out"/round[123]

#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# Trains lib/format/tables/v1/ from nothing, on generated clips. docs/training.md explains the rounds.
# usage: retrain.sh BUILD_FOLDER CLIP_FOLDER [CLIP_TO_MEASURE...]
set -eu -o pipefail
build=$1
collages=("$2"/collage*.pgm)
scenes=("$2"/scene*.pgm)
shift 2

# round EPOCHS FILE...
round() {
    make B="$build" "$build/tools/train"
    "$build/tools/train" lib/format/tables/v1 plain "${@%.pgm}" | sed 's/^/base layer, /' &
    "$build/tools/train" lib/format/tables/v1 guided "${@%.pgm}" | sed 's/^/guided layer, /'
    wait $!
}

sed -i -E '2,$s/-?[0-9]+/0/g' lib/format/tables/v1/{*_network,region_priors}.inc
round 6 "${collages[@]:0:8}"
round 6 "${collages[@]:8:16}"
round 10 "${collages[@]:24:48}"
round 16 "${collages[@]}" "${scenes[@]}" --check "$@"

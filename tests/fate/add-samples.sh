#!/bin/sh
# SPDX-License-Identifier: LGPL-2.1-or-later
# Creates those of the samples listed in samples/ that fate-samples/ lacks. A file that exists is frozen, and never written again.
#
# SET-NAME.nut is a stream, and SET-NAME.framecrc its decoded checksums. SET0.y4m, SET1.y4m, ... are the colour of its
# views, or SET0.ppm if it is RGB; the set "plain" has none.
# usage: add-samples.sh BUILD_FOLDER FORMAT_VERSION
set -eu
export LC_ALL=C
build=$(realpath "$1")
list=$(realpath "tests/fate/samples/format$2.sh")
samples=$(realpath fate-samples)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unguided=
rate=30 # of guided depth
cameras=cameras.json
before= # a filter for the first view of guided depth

ffmpeg() { "$build/bin/ffmpeg" -nostdin -v error "$@"; }

freeze() {
    sha256sum "$@" >> "$samples/SHA256SUMS"
    cp "$@" "$samples"
    echo "Added $*"
}

# scene FOLDER SCENEGEN_OPTION...
scene() {
    "$build/tools/scenegen" --size 128x96 --frames 3 --motion 3 "$@"
}

# colour SET: freezes the colour of the scene of that name.
colour() {
    for file in "$1"/color?.*; do
        name=$1${file##*color}
        [ -e "$samples/$name" ] || { cp "$file" "$name" && freeze "$name"; }
        cp "$samples/$name" "$file"
    done
}

# recolour SET EXTENSION PIXEL_FORMAT: the same for one view, whose colour is converted first.
recolour() {
    mv "$1/color0.y4m" "$1/source.y4m"
    ffmpeg -i "$1/source.y4m" -sws_flags bitexact+accurate_rnd -pix_fmt "$3" -strict -1 "$1/color0.$2"
    colour "$1"
}

# plain NAME SCENE FFMPEG_OPTION...
plain() {
    name=plain-$1
    clip=$2
    shift 2
    [ ! -e "$samples/$name.nut" ] || return 0
    ffmpeg -framerate 30 -i "$clip/depth0/%03d.png" -c:v segdepth "$@" -bitexact "$name.nut"
    ffmpeg -i "$name.nut" -bitexact -f framecrc "$name.framecrc"
    freeze "$name.nut" "$name.framecrc"
}

# guided NAME SET FFMPEG_OPTION...
guided() {
    name=$2-$1
    clip=$2
    shift 2
    [ ! -e "$samples/$name.nut" ] || return 0
    views=0 pairs='' colours='' maps='' labels=''
    for file in "$clip"/color?.*; do
        pairs="$pairs -framerate $rate -i $clip/depth$views/%03d.png -i $file"
        colours="$colours -i $file"
        labels="${labels}[d$views]"
        maps="$maps -map [d$views]"
        views=$((views + 1))
    done
    set -f
    # shellcheck disable=SC2086 # lists of words
    {
        ffmpeg $pairs -filter_complex "${before:+[0]${before}[z];[z]}segdepthguide=views=$views${cameras:+:cameras=$clip/$cameras}" \
            -c:v segdepth "$@" -bitexact "$name.nut"
        ffmpeg -i "$name.nut" $colours -filter_complex "[0:v]segdepthrecon=views=$views$labels" -map 0:v $maps \
            -bitexact -f framecrc "$name.framecrc"
    }
    set +f
    # The encoder may leave a guided layer empty, and then the sample would test nothing of it. Those called video
    # test prediction in the base layer.
    case $name in *-refined*) tag=refined ;; *) tag=guided ;; esac
    if [ "${name#*-video}" != "$name" ] ||
        "$build/bin/ffprobe" -v error -show_entries frame_tags "$name.nut" | grep -q "segdepth.$tag=1"; then
        freeze "$name.nut" "$name.framecrc"
    else
        unguided="$unguided $name"
    fi
}

# changed NAME SCENE NEW_SAMPLE FFMPEG_OPTION...: the first frame three times, with its readings `s` rewritten.
changed() {
    name=$1 clip=$2
    rewrite="loop=2:1,trim=end_frame=3,geq=lum='if(p(X,Y),$(echo "$3" | sed 's/\bs\b/p(X,Y)/g'),0)':interpolation=n"
    shift 3
    plain "$name" "$clip" -vf "$rewrite" -scene_cuts 0 "$@"
}

# shellcheck source=/dev/null
. "$list"

[ -z "$unguided" ] || { echo "These have no guided layer, so choose other options:$unguided" >&2 && exit 1; }

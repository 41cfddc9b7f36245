#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# Runs a Windows program, and gives its output Unix line ends.
# usage: wine.sh WINE_FOLDER PROGRAM ARGUMENT...
set -eu -o pipefail
mkdir -p "$1"
WINEPREFIX=$(realpath "$1")
export WINEPREFIX WINEDEBUG=-all
# A server that leaves at once would now and then take the next program with it. This fails if one is running.
wineserver -p10 || true
wine "${@:2}" | tr -d '\r'

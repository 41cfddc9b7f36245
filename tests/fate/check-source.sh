#!/bin/sh
# SPDX-License-Identifier: LGPL-2.1-or-later
# FFmpeg's fate-source test, on a registered tree that has not been built. FATE itself passes that test unseen
# outside a git checkout, so this makes the tree one.
set -eu
cd "$1"
git init -q .
git add -A
# Packing in the background would race with the folder's removal.
git -c gc.auto=0 -c user.name=fate -c user.email=fate@example.invalid commit -qm 'FFmpeg with segdepth'
tests/fate/source-check.sh tests | diff -u tests/ref/fate/source -
echo "fate-source passed"

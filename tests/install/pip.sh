#!/bin/sh
# SPDX-License-Identifier: LGPL-2.1-or-later
# Installs the Python package into a new environment outside the checkout, and tests it there. The system's packages
# stand in for a package index.
# usage: pip.sh PYTHON WHEEL_OR_URL...
set -eu
python=$1
shift
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

for source in "$@"; do
    "$python" -m venv --clear --system-site-packages --without-pip "$scratch"
    "$scratch/bin/python" -m pip install --quiet --no-index --no-build-isolation "$source"
    case $source in *.whl)
        others=$(readelf -d "$scratch"/lib/*/site-packages/segdepth/*.so | grep NEEDED | grep -vE '\[(libc|libm|ld-.*)\.so' || :)
        [ -z "$others" ] || { printf 'The wheel needs more than the C library:\n%s\n' "$others" >&2 && exit 1; }
    esac
    PYTHONPATH=$PWD/tests/cli "$scratch/bin/python" -m pytest tests/python
done

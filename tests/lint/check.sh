#!/bin/sh
# SPDX-License-Identifier: LGPL-2.1-or-later
# Proves that the linter sees. Each folder beside this script holds faults, marked "// finds: CHECK". The rules that
# lint the project must fail on it, and report just those lines.
# usage: check.sh BUILD_FOLDER MAKE
set -eu
for folder in tests/lint/*/; do
    folder=${folder%/}
    expected=$(grep -Hn '// finds: ' "$folder"/* | sed -E 's|^.*/([^/:]+:[0-9]+):.*// finds: |\1 |' | sort)
    if log=$("$2" -k "$1/tidy/$folder.ok" 2>&1); then
        echo "The linter passed $folder." >&2 && exit 1
    fi
    found=$(echo "$log" | sed -nE 's|^.*/([^/:]+:[0-9]+):[0-9]+: error: .*\[([^],]+).*|\1 \2|p' | sort -u)
    [ "$found" = "$expected" ] || { printf 'Expected:\n%s\nFound:\n%s\n' "$expected" "$log" >&2 && exit 1; }
done

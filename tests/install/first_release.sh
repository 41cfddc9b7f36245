#!/bin/sh
# SPDX-License-Identifier: LGPL-2.1-or-later
# What was written against release 1.0.0 works with this build: its C example, compiled with its own headers, and the
# recipes of its guide, judged by its own tests. All of that comes from git, so that nobody can adapt it.
# usage: first_release.sh PYTHON BUILD_FOLDER
set -eu
release=9f1069c
python=$1
build=$(realpath "$2")
if ! git cat-file -e "$release^{commit}" 2> /dev/null; then
    echo "Not testing against release 1.0.0: this checkout lacks commit $release."
    exit 0
fi
old=$(mktemp -d)
trap 'rm -rf "$old"' EXIT
git archive $release docs lib/include pytest.ini tests/cli | tar -x -C "$old"
new_headers=$PWD/lib/include
cd "$old"
fail() { echo "first_release.sh: $1" >&2 && exit 1; }

# A program that was linked then asks the loader for this name.
mkdir loaded && cp "$build/cmake/libsegdepth.so.1" loaded
${CC:-cc} -Ilib/include docs/examples/round_trip.c loaded/libsegdepth.so.1 -o round_trip
LD_LIBRARY_PATH=loaded ./round_trip

# The example uses only a part of the API. So every function must still be there, with its type; every structure and
# field must keep its size and place; and every constant its value.
${CC:-cc} -E -P -Ilib/include lib/include/segdepth/segdepth.h | tr '\n' ' ' | sed 's/;/;\n/g' > declarations
{
    printf '#include <stdio.h>\n#include "segdepth/segdepth.h"\n#define SHOW(x) printf("%%s %%ld\\n", #x, (long)(x));\n'
    grep -E 'segdepth_[a-z_]+\(' declarations
    echo 'int main(void) {'
    grep -oE 'segdepth_[a-z_]+\(' declarations | sed 's/\(.*\)(/{ void* volatile linked = (void*)\1; }/'
    grep -hE '^#define' lib/include/segdepth/*.h | cat declarations - | grep -oE '\bSEGDEPTH_[A-Z_]+' |
        grep -vE '_(H|API|VERSION)$' | sort -u | sed 's/.*/SHOW(&)/'
    awk '/typedef struct Segdepth[A-Za-z]+ \{/ { name = $3; print "SHOW(sizeof(" name "))"; sub(/.*\{/, "") }
         /^ *\}/ { name = "" }
         name && !/reserved|\(/ { sub(/[[;].*/, ""); sub(/.*[ *]/, "")
                                  print "SHOW(offsetof(" name ", " $0 ")) SHOW(sizeof(((" name "*)0)->" $0 "))" }' declarations
    echo '}'
} > interface.c
${CC:-cc} -Ilib/include interface.c loaded/libsegdepth.so.1 -o before
${CC:-cc} -I"$new_headers" interface.c loaded/libsegdepth.so.1 -o after
for program in before after; do LD_LIBRARY_PATH=loaded ./$program > $program.txt; done
[ -s before.txt ] || fail "found no declarations"
diff before.txt after.txt || fail "the C API has changed"

# That one test compares the old manuals with today's list of options.
SEGDEPTH_BUILD=$build "$python" -m pytest tests/cli/test_guide.py -k 'not test_every_option_is_in_both_manuals'

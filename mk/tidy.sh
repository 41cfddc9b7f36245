#!/bin/sh
# SPDX-License-Identifier: LGPL-2.1-or-later
# Runs clang-tidy on the C++ files of one folder, and on the headers that they include.
#
# Nearly all of its time goes into the standard headers, so the files are first checked as one translation unit. Their
# private names may clash there, so any complaint is settled by checking them one by one.
#
# Left alone, the analyzer starts only from the functions of the main file. Here it starts from every function and
# every instance of a template, and follows no calls; mk/lint.mk's pass over single files follows them.
# usage: tidy.sh FOLDER SCRATCH_PREFIX COMPILER_FLAG...
set -eu
folder=$1
together=$2.cpp
shift 2
set -- "$@" -Xclang -analyzer-opt-analyze-headers -Xclang -analyzer-config -Xclang ipa=none

# Each fuzz target has an entry of the same name.
for file in "$folder"/*.cpp; do
    echo "#define LLVMFuzzerTestOneInput fuzz_$(basename "$file" .cpp)"
    echo "#include \"$file\"  // NOLINT(bugprone-suspicious-include)"
    echo "#undef LLVMFuzzerTestOneInput"
done > "$together"
clang-tidy --quiet --config-file=.clang-tidy "$together" -- -I. "$@" > "$together.log" 2>&1 ||
    clang-tidy --quiet "$folder"/*.cpp -- "$@"

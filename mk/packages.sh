#!/bin/sh
# SPDX-License-Identifier: LGPL-2.1-or-later
# Installs whichever Debian packages of the named groups are missing.
set -eu

packages_of() {
    case $1 in
        build) echo g++ make cmake pkgconf nasm python3 xz-utils zlib1g-dev libeigen3-dev libhwy-dev nlohmann-json3-dev \
            libyaml-cpp-dev libx264-dev libx265-dev libaom-dev libjxl-dev libsdl2-dev ;;
        test) echo check time libtiff-tools python3-pytest python3-numpy python3-scipy python3-matplotlib python3-pil ;;
        python) echo libavformat-dev python3-dev python3-pip python3-venv python3-setuptools python3-wheel \
            python3-cffi python3-numpy python3-pil python3-tifffile python3-tqdm python3-numcodecs python3-entrypoints ;;
        python-test) echo python3-openimageio python3-zarr python3-distributed python3-yaml git ;;
        sources) echo dpkg-dev ;;
        lint) echo clang-format clang-tidy shellcheck flake8 mypy ;;
        clang) echo clang libclang-rt-dev ;;
        libc++) echo clang-19 libc++-19-dev libc++abi-19-dev ;;
        cross) echo g++-aarch64-linux-gnu qemu-user g++-mingw-w64-x86-64-posix libz-mingw-w64-dev wine wine64 ;;
        versions) echo git texinfo ;;
        *) echo "packages.sh: there is no group '$1'" >&2 && return 2 ;;
    esac
}

wanted=
for group in "$@"; do wanted="$wanted $(packages_of "$group")"; done

if ! command -v dpkg-query > /dev/null; then
    echo "This is not a Debian system. Assuming that it has the equivalents of:$wanted"
    exit 0
fi

missing=
for package in $wanted; do
    # shellcheck disable=SC2016 # dpkg-query expands this itself
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2> /dev/null | grep -qx installed || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

install="apt-get update && apt-get install -y --no-install-recommends$missing"
if [ "$(id -u)" = 0 ]; then
    as_root=
elif sudo -n true 2> /dev/null; then
    as_root=sudo
else
    printf '%s\n\n' "Some packages are missing. Run this, then try again:" "    sudo sh -c '$install'" >&2
    exit 1
fi
echo "Installing:$missing"
# An unrelated source that fails to update should not stop the installation.
$as_root apt-get -qq update || true
# shellcheck disable=SC2086 # one word a package
$as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq install -y --no-install-recommends $missing

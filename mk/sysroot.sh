#!/bin/sh
# SPDX-License-Identifier: LGPL-2.1-or-later
# Unpacks another architecture's Debian packages into a folder, leaving the system's own package state alone.
# Headers end up in FOLDER/usr/include and libraries in FOLDER/lib.
# usage: sysroot.sh ARCHITECTURE FOLDER PACKAGE...
set -eu
architecture=$1
folder=$(realpath -m "$2")
shift 2

rm -rf "$folder"
mkdir -p "$folder/apt/lists/partial" "$folder/usr"
cd "$folder/apt"
cat > apt.conf << END
#clear APT::Update;
#clear APT::Architectures;
APT::Architecture "$architecture";
APT::Architectures { "$architecture"; };
Dir::State::Lists "$PWD/lists";
Dir::State::Status "/dev/null";
Dir::Cache "$PWD";
END
apt-get -qq -c apt.conf update || true # an unrelated source may lack the architecture
apt-get -qq -c apt.conf download "$@"
for package in ./*.deb; do dpkg-deb -x "$package" root; done

# Links between libraries may be absolute, so they are remade within the one folder.
mkdir libraries
find root -name 'lib*.so.*' -exec cp -a -t libraries {} +
for library in libraries/*.so.*; do ln -sf "${library##*/}" "${library%%.so.*}.so"; done
mv root/usr/include ../usr/include
mv libraries ../lib

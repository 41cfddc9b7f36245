#!/bin/sh
# SPDX-License-Identifier: LGPL-2.1-or-later
# Unpacks the source of a package of this Debian release, leaving the system's own package state alone.
# usage: debian_source.sh PACKAGE FOLDER
set -eu
folder=$(realpath -m "$2")
scratch=$folder.apt
trap 'rm -rf "$scratch"' EXIT
rm -rf "$folder" "$scratch"
mkdir -p "$scratch/lists/partial" "$scratch/none"
cd "$scratch"

# shellcheck disable=SC2016 # apt-get expands these itself
apt-get indextargets --format '$(REPO_URI) $(CODENAME) main' 'Origin: Debian' 'Label: Debian' | sort -u |
    sed 's|^|deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] |' > sources.list
cat > apt.conf << END
#clear APT::Update;
Dir::Etc::SourceList "$PWD/sources.list";
Dir::Etc::SourceParts "$PWD/none";
Dir::State::Lists "$PWD/lists";
Dir::Cache "$PWD";
END
apt-get -qq -c apt.conf update
apt-get -qq -c apt.conf source --only-source "$1" > source.log 2>&1 || { cat source.log >&2 && exit 1; }
mv "$1"-*/ "$folder"

#!/usr/bin/env python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Unpack FFmpeg's source, downloading it first if need be.

On Debian it is the newest source package of the series, which apt checks against the archive's signature. That needs
no rights and changes nothing on the system. Elsewhere, or if that fails, it is the upstream release, checked against a
recorded hash.
"""
import argparse
import hashlib
import re
import shutil
import subprocess
import sys
import tempfile
import urllib.request
from pathlib import Path
from typing import Optional

SUITES = ("trixie", "forky", "sid")
KEYRING = Path("/usr/share/keyrings/debian-archive-keyring.gpg")
UPSTREAM = "https://ffmpeg.org/releases"
RELEASES = {
    "9.0": ("9.0.2", "8c3850283eb25fa026482078a04051e0be17347b09ef81a0849bec15a96e002e"),
    "8.1": ("8.1.2", "464beb5e7bf0c311e68b45ae2f04e9cc2af88851abb4082231742a74d97b524c"),
    "7.1": ("7.1.5", "de668509caf9e35e3cd162473441fdb29538c6d96ed080292b3cf9e6fc5d558f"),
}


class FetchError(Exception):
    pass


def run(*command: str, folder: Optional[Path] = None) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        raise FetchError(f"{command[0]} failed:\n{done.stderr.strip()}")
    return done.stdout


def release_numbers(name: str) -> list[int]:
    without_epoch_and_revision = re.sub(r"^\d+:|(?<=\d)-.*", "", name)
    return [int(number) for number in re.findall(r"\d+", without_epoch_and_revision)]


def newest(names: list[str], series: str) -> Optional[str]:
    """The highest of the Debian versions (7:9.0.2-4) or file names (ffmpeg-9.0.2.tar.xz) that are of the series."""
    of_series = [name for name in names if re.match(rf"(\d+:|ffmpeg-)?{re.escape(series)}(?!\d)", name)]
    return max(of_series, key=release_numbers) if of_series else None


def debian_mirror() -> Optional[str]:
    if not shutil.which("apt-get") or not KEYRING.exists():
        return None
    listing = ("apt-get", "indextargets", "--format", "$(REPO_URI)")
    mirrors = run(*listing, "Origin: Debian", "Label: Debian").split()
    # Before the first `apt-get update`, only its address tells what a source is.
    mirrors += [uri for uri in run(*listing, "--no-release-info").split() if uri.endswith("/debian/")]
    return mirrors[0] if mirrors else None


def from_debian(series: str, scratch: Path) -> Path:
    mirror = debian_mirror()
    if mirror is None:
        raise FetchError("this system's apt has no Debian mirror")
    print(f"Downloading FFmpeg {series} from {mirror}", flush=True)
    for folder in ("lists/partial", "cache", "none"):
        (scratch / folder).mkdir(parents=True)
    sources = "".join(f"deb-src [signed-by={KEYRING}] {mirror} {suite} main\n" for suite in SUITES)
    (scratch / "sources.list").write_text(sources, encoding="utf-8")
    (scratch / "apt.conf").write_text(
        f'Dir::Etc::SourceList "{scratch}/sources.list";\nDir::Etc::SourceParts "{scratch}/none";\n'
        f'Dir::State::Lists "{scratch}/lists";\nDir::Cache "{scratch}/cache";\n'
        "#clear APT::Update;\n", encoding="utf-8")  # the system's hooks act on the system's own lists
    private = ("-c", str(scratch / "apt.conf"))
    update = subprocess.run(["apt-get", *private, "--error-on=any", "update"], capture_output=True, text=True)
    packages = subprocess.run(["apt-cache", *private, "showsrc", "--only-source", "ffmpeg"], capture_output=True,
                              text=True).stdout
    version = newest(re.findall(r"(?m)^Version: (\S+)", packages), series)
    if version is None:
        if update.returncode:  # one suite may fail, as long as another has the series
            raise FetchError(f"apt-get update failed:\n{update.stderr.strip()}")
        raise FetchError(f"Debian has no source of FFmpeg {series}")
    run("apt-get", *private, "source", "--download-only", "--tar-only", "--only-source", f"ffmpeg={version}",
        folder=scratch)
    tarball = next(scratch.glob("ffmpeg_*.orig.tar.xz"), None)
    if tarball is None:
        raise FetchError(f"Debian's ffmpeg {version} has no .orig.tar.xz")
    return tarball.rename(scratch / tarball.name.replace("_", "-").replace(".orig", ""))


def from_upstream(series: str, scratch: Path) -> Path:
    version, expected = RELEASES[series]
    tarball = scratch / f"ffmpeg-{version}.tar.xz"
    print(f"Downloading {UPSTREAM}/{tarball.name}", flush=True)
    with urllib.request.urlopen(f"{UPSTREAM}/{tarball.name}", timeout=60) as response:
        tarball.write_bytes(response.read())
    if hashlib.sha256(tarball.read_bytes()).hexdigest() != expected:
        raise FetchError(f"{tarball.name} does not have the recorded SHA-256")
    return tarball


def download(series: str, origin: str, scratch: Path) -> Path:
    if origin != "upstream":
        try:
            return from_debian(series, scratch)
        except (FetchError, OSError) as error:
            if origin == "debian":
                raise
            print(f"Trying upstream, since {error}", flush=True)
    return from_upstream(series, scratch)


def obtain(series: str, origin: str, downloads: Path) -> Path:
    if kept := newest([path.name for path in downloads.glob("ffmpeg-*.tar.xz")], series):
        return downloads / kept
    downloads.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=downloads) as name:
        tarball = download(series, origin, Path(name).resolve())
        return tarball.rename(downloads / tarball.name)


def unpack(tarball: Path, tree: Path) -> None:
    """The tree appears whole or not at all."""
    tree.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=tree.parent) as scratch:
        run("tar", "--no-same-owner", "-xf", str(tarball), "-C", scratch)
        (root,) = Path(scratch).iterdir()
        root.rename(tree)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("series", choices=RELEASES)
    parser.add_argument("tree", type=Path, help="the folder to create")
    parser.add_argument("--downloads", type=Path, required=True, help="where tarballs are looked for and kept")
    parser.add_argument("--origin", choices=("any", "debian", "upstream"), default="any")
    arguments = parser.parse_args()
    try:
        unpack(obtain(arguments.series, arguments.origin, arguments.downloads), arguments.tree)
    except (FetchError, OSError) as error:
        sys.exit(f"fetch.py: {error}\nChoose a source with FFMPEG_FROM=debian or FFMPEG_FROM=upstream, put a sound "
                 f"ffmpeg-{RELEASES[arguments.series][0]}.tar.xz in {arguments.downloads}, or name a tree with "
                 "FFMPEG_SRC=.")


if __name__ == "__main__":
    main()

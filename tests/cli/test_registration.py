# SPDX-License-Identifier: LGPL-2.1-or-later
"""configure-patch/: obtaining FFmpeg's source and registering segdepth in it."""
import hashlib
import shutil
import sys
import tarfile
from pathlib import Path

import pytest
from harness import PROJECT, run

sys.path.insert(0, str(PROJECT / "configure-patch"))
import fetch  # noqa: E402
import register  # noqa: E402

REGISTER = PROJECT / "configure-patch/register.py"


@pytest.fixture(scope="module")
def pristine(tmp_path_factory):
    """Those files of a downloaded FFmpeg that registration edits."""
    tarball = max(PROJECT.glob("build/downloads/ffmpeg-*.tar.xz"), default=None)
    if tarball is None:
        pytest.skip("no FFmpeg was downloaded")
    wanted = {edit.file for edit in register.all_edits(Path("absent"))} | {"libavutil/side_data.c", "RELEASE"}
    folder = tmp_path_factory.mktemp("pristine")
    with tarfile.open(tarball, "r|xz") as archive:
        for member in archive:
            member.name = member.name.partition("/")[2]
            if member.name in wanted:
                archive.extract(member, folder, set_attrs=False)
    return folder


@pytest.fixture
def tree(pristine):
    return Path(shutil.copytree(pristine, "tree"))


def state(tree):
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in tree.rglob("*") if path.is_file()}


def test_registering_twice_touches_nothing(tree):
    run(sys.executable, REGISTER, tree)
    assert (tree / "libavcodec/codec_id.h").read_text().count("AV_CODEC_ID_SEGDEPTH") == 1
    assert (tree / "libavcodec/segdepth.mak").read_bytes() == (PROJECT / "libavcodec/segdepth.mak").read_bytes()
    once = state(tree)
    run(sys.executable, REGISTER, tree)
    assert state(tree) == once


def test_a_missing_anchor_is_named_and_nothing_is_changed(tree):
    riff = tree / "libavformat/riff.c"
    riff.write_text(riff.read_text().replace("AV_CODEC_ID_FFV1", "AV_CODEC_ID_OTHER"))
    before = state(tree)
    done = run(sys.executable, REGISTER, tree, check=False)
    assert done.returncode == 1 and "riff.c lacks the anchor" in done.stderr and "FFV1" in done.stderr
    assert state(tree) == before


def test_a_folder_that_is_not_ffmpeg_is_refused():
    done = run(sys.executable, REGISTER, ".", check=False)
    assert done.returncode == 1 and "codec_id.h is missing" in done.stderr
    assert not list(Path().iterdir())


def test_every_manual_entry_exists():
    included = [edit.text.split()[1] for edit in register.all_edits(Path()) if edit.text.startswith("@include")]
    assert sorted(included) == sorted(path.name for path in PROJECT.glob("docs/texi/*.texi"))


@pytest.mark.parametrize("names, series, expected", [
    (["7:9.0.2-4", "7:8.1.2-2", "7:8.1.10-1", "7:8.10-1"], "8.1", "7:8.1.10-1"),
    (["7:9.0-7", "7:9.0.1-1"], "9.0", "7:9.0.1-1"),
    (["7:7.1.5-0+deb13u1"], "9.0", None),
    (["ffmpeg-7.1.tar.xz", "ffmpeg-7.1.5.tar.xz", "ffmpeg-9.0.2.tar.xz"], "7.1", "ffmpeg-7.1.5.tar.xz"),
])
def test_the_newest_of_a_series_is_chosen(names, series, expected):
    assert fetch.newest(names, series) == expected


@pytest.fixture
def release():
    Path("releases").mkdir()
    Path("configure").write_text("the source")
    with tarfile.open("releases/ffmpeg-9.0.2.tar.xz", "w:xz") as tarball:
        tarball.add("configure", "ffmpeg-9.0.2/configure")
    return Path("releases/ffmpeg-9.0.2.tar.xz").resolve()


def test_a_kept_tarball_is_unpacked_without_a_download(release, monkeypatch):
    monkeypatch.delattr(fetch, "debian_mirror")
    monkeypatch.delattr(fetch, "from_upstream")
    fetch.unpack(fetch.obtain("9.0", "any", release.parent), Path("out/tree"))
    assert Path("out/tree/configure").read_text() == "the source"


def test_a_damaged_tarball_leaves_no_tree(release):
    release.write_bytes(release.read_bytes()[:60])
    with pytest.raises(fetch.FetchError):
        fetch.unpack(release, Path("out/tree"))
    assert not list(Path("out").iterdir())


@pytest.fixture
def upstream(release, monkeypatch):
    """A folder stands in for FFmpeg's site."""
    monkeypatch.setattr(fetch, "UPSTREAM", release.parent.as_uri())
    monkeypatch.setitem(fetch.RELEASES, "9.0", ("9.0.2", hashlib.sha256(release.read_bytes()).hexdigest()))
    return release


def test_an_upstream_tarball_must_have_the_recorded_hash(upstream):
    upstream.write_bytes(upstream.read_bytes() + b"\0")
    with pytest.raises(fetch.FetchError, match="SHA-256"):
        fetch.obtain("9.0", "upstream", Path("downloads"))
    assert not list(Path("downloads").iterdir())


@pytest.mark.parametrize("mirror, apt_get, versions", [
    (None, "exit 0", ""),
    ("file:/mirror", "echo unreachable >&2; exit 100", ""),
    ("file:/mirror", "exit 0", "Version: 7:7.1.5-1"),
    ("file:/mirror", '[ "$3" != source ]', "Version: 7:9.0.2-1"),
    ("file:/mirror", "exit 0", "Version: 7:9.0.2-1"),
], ids=["no mirror", "no lists", "not that series", "download fails", "no such tarball"])
def test_upstream_is_tried_when_debian_fails(upstream, monkeypatch, capsys, mirror, apt_get, versions):
    Path("bin").mkdir()
    for name, body in {"apt-get": apt_get, "apt-cache": f"echo {versions}"}.items():
        Path("bin", name).write_text(f"#!/bin/sh\n{body}\n")
        Path("bin", name).chmod(0o755)
    monkeypatch.setenv("PATH", str(Path("bin").resolve()))
    monkeypatch.setattr(fetch, "debian_mirror", lambda: mirror)
    with pytest.raises(fetch.FetchError):
        fetch.obtain("9.0", "debian", Path("downloads"))
    assert fetch.obtain("9.0", "any", Path("downloads")).read_bytes() == upstream.read_bytes()
    assert "Trying upstream, since" in capsys.readouterr().out

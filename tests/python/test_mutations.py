# SPDX-License-Identifier: LGPL-2.1-or-later
"""Whatever the package itself parses, in seeded mutations: each is read or refused, and none raises anything else.

FUZZ_RUNS in the environment gives the number for each kind of input.
"""
import contextlib
import json
import os
import random
import shutil
import warnings
import zlib
from pathlib import Path

import numpy as np
import pytest
import tifffile
from picture_files import write_pfm
from samples import sensor, write_file, write_tum

import segdepth
from segdepth import notes
from segdepth.command.main import main

RUNS = int(os.environ.get("FUZZ_RUNS", 20))
SMALL = sensor(2)[:, :6, :5]
WORDS = (b"-1", b"0", b"1e999", b"nan", b"9" * 25, b"\n", b"\0", b"\xff\xff\xff\x7f", b"..", b"/")


def mutations(original):
    choose = random.Random(1)
    for _ in range(RUNS):
        data = bytearray(original)
        for _ in range(choose.randint(1, 3)):
            at = int(choose.random() ** 2 * len(data))  # headers are at the start
            data[at:at + choose.choice((0, 1, 1, 1, 4))] = choose.choice((choose.randbytes(1), choose.choice(WORDS)))
        yield bytes(data)


def attempt(*lines):
    """The command turns the package's own errors, and the system's, into a status."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for line in lines:
            assert main(line.split()) in (0, 1)
    shutil.rmtree("out", ignore_errors=True)


@pytest.mark.parametrize("name, write", [
    ("a.pfm", lambda name: write_pfm(name, SMALL[0])), ("a.npy", lambda name: np.save(name, SMALL)),
    ("a.npz", lambda name: np.savez(name, depth=SMALL)), ("a.tif", lambda name: tifffile.imwrite(name, SMALL)),
    ("tum/depth.txt", lambda name: write_tum()), ("tum/rgb.txt", lambda name: write_tum()),
])
def test_sources(name, write):
    write(name)
    for data in mutations(Path(name).read_bytes()):
        Path(name).write_bytes(data)
        attempt(f"pack {Path(name).parts[0]} packed.mkv --overwrite --threads 1")


@pytest.mark.parametrize("name", ["tum/depth.txt", "tum/rgb.txt"])
@pytest.mark.parametrize("time", ["9" * 25, "-1e300", "nan"])
def test_a_listed_time_that_no_file_holds_is_refused(command, name, time):
    write_tum()
    Path(name).write_text(Path(name).read_text().replace("# maps", f"{time} depth.txt"))
    assert "line 1: expected a time" in command("pack tum packed.mkv", status=1).err


@pytest.mark.parametrize("name", ["a.mkv", "a.nut"])
def test_files(name):
    for data in mutations(write_file(name, SMALL, depth_unit=0.001).read_bytes()):
        Path(name).write_bytes(data)
        attempt(f"info {name} --json", f"verify {name}", f"unpack {name} out")


def test_notes_behind_a_right_crc(monkeypatch):
    values = (-1, 0, 2, 2 ** 70, True, None, "", "O", "<c8", "u2,u2", "a/", "a.npy", "a.pfm", "a.tif", "\0", "\ud800",
              [], [0], [-1, 5], [6, "5"], [2 ** 40, 6, 5], [[6], 5], [1.5, 6, 5])
    choose = random.Random(1)
    note = {}

    def pack_note(_, packet):
        text = json.dumps(note).encode()
        return text + notes.crc_of(text, packet)

    monkeypatch.setattr("segdepth.writer.pack_note", pack_note)
    for _ in range(RUNS):
        note = {"name": "a.npy", "dtype": "<i4", "shape": [2, 6, 5]}
        for key in choose.sample(sorted(notes.FIELDS), 2):
            note[key] = choose.choice([value for value in values if isinstance(value, notes.FIELDS[key])])
        write_file("a.mkv", SMALL)
        attempt("info a.mkv", "verify a.mkv", "unpack a.mkv out", "pack a.mkv again.mkv --overwrite")


def test_arrays_behind_a_right_crc():
    for body in mutations(segdepth.encode(SMALL)[:-4]):
        with contextlib.suppress(segdepth.Error):
            segdepth.decode(body + zlib.crc32(body).to_bytes(4, "little"))

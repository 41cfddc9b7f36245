# SPDX-License-Identifier: LGPL-2.1-or-later
"""Released streams must decode for ever, so their samples and decoded results may never change."""
import hashlib

from harness import PROJECT

SAMPLES = PROJECT / "fate-samples"


def test_no_sample_was_changed_removed_or_left_unlisted():
    listed = {name: digest for digest, name in map(str.split, (SAMPLES / "SHA256SUMS").read_text().splitlines())}
    present = {path.name: hashlib.sha256(path.read_bytes()).hexdigest()
               for path in SAMPLES.iterdir() if path.name != "SHA256SUMS"}
    assert listed and present == listed

# SPDX-License-Identifier: LGPL-2.1-or-later
"""Lossless and error-bounded coding."""
import numpy as np

from ..clips import Clip
from ..coders import FFV1, JPEG_XL, JPEG_XL_9, Coder, packet_bytes, round_trip, segdepth
from ..context import Bench
from ..frames import read_frames, write_frames
from ..programs import BenchError
from ..report import change

BOUNDS_MM = (0, 2, 10)


def our_size(clip: Clip, preset: str, bound: int) -> int:
    coded = round_trip(clip, segdepth(preset, f"-max_error {bound}"))
    original, decoded = clip.samples, read_frames(coded.depths[0])
    if np.abs(decoded.astype(np.int32) - original).max() > bound or np.any((decoded == 0) != (original == 0)):
        raise BenchError(f"{clip.name}: -preset {preset} -max_error {bound} broke its bound or changed a hole")
    return coded.size


def peer_sizes(clip: Clip, peers: list[Coder], bound: int) -> dict[str, int]:
    """The peers have no bound, so they code the numbers of bins 2 * bound + 1 wide. Bin 0 holds the holes alone."""
    bins = (clip.samples.astype(np.int32) + 2 * bound) // (2 * bound + 1)
    source = write_frames(clip.cache / "bins.nut", bins, "gray" if clip.bits == 8 else "gray16le")
    return {peer.name: packet_bytes(source, peer, clip.frames) for peer in peers}


def compare(bench: Bench, title: str, clips: list[Clip], peers: list[Coder], millimetres: int) -> None:
    sizes = {}
    for clip in clips:
        bound = int(millimetres * clip.units_per_mm)
        sizes[clip.name] = peer_sizes(clip, peers, bound)
        sizes[clip.name] |= {preset: our_size(clip, preset, bound) for preset in bench.exact_presets}
    bench.report.table(f"{title}, in bytes.", ["clip", *(peer.name for peer in peers), *bench.exact_presets],
                       [[name, *row.values()] for name, row in sizes.items()])
    if sizes:
        bench.report.percentages("The same, as a change in size.", {
            name: {f"{preset} / {peer.name}": change(row[preset], row[peer.name])
                   for peer in peers for preset in bench.exact_presets} for name, row in sizes.items()})


def run(bench: Bench) -> None:
    peers = bench.available(FFV1, JPEG_XL, JPEG_XL_9)
    compare(bench, "8-bit depth, lossless", list(bench.clips("still", "pair", "video")), peers, 0)
    sensors = list(bench.clips("sensor"))
    for bound in BOUNDS_MM:
        compare(bench, "Sensor depth, " + (f"within {bound} mm" if bound else "lossless"), sensors, peers, bound)

# SPDX-License-Identifier: LGPL-2.1-or-later
"""Take the samples out of their container, for the fuzzers and for decode.cpp.

usage: records.py FFPROBE SAMPLES OUTPUT

OUTPUT/streams/NAME holds the extradata and then each packet, every one after its size as 32 bits, low byte first.
OUTPUT/extradata/NAME holds the extradata alone.
"""
import json
import subprocess
import sys
from pathlib import Path


def from_hex_dump(dump: str) -> bytes:
    return bytes.fromhex("".join(line[10:50] for line in dump.splitlines()))


def main(ffprobe: str, samples: str, output: str) -> None:
    for sample in Path(samples).glob("*.nut"):
        command = [ffprobe, *"-v error -of json -show_data -show_streams -show_packets".split(), str(sample)]
        listing = json.loads(subprocess.check_output(command))
        dumps = [listing["streams"][0]["extradata"], *(packet["data"] for packet in listing["packets"])]
        records = [from_hex_dump(dump) for dump in dumps]
        stream = b"".join(len(record).to_bytes(4, "little") + record for record in records)
        for folder, content in (("streams", stream), ("extradata", records[0])):
            Path(output, folder).mkdir(parents=True, exist_ok=True)
            Path(output, folder, sample.stem).write_bytes(content)


if __name__ == "__main__":
    main(*sys.argv[1:])

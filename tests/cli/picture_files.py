# SPDX-License-Identifier: LGPL-2.1-or-later
"""Writers for the picture files that FFmpeg cannot write, from the formats' specifications."""
import re
import struct
import zlib
from pathlib import Path

import numpy as np

from harness import ffmpeg, sample_type, write_frames


def write_pfm(path, values, scale=-1.0, line_end="\n"):
    height, width = values.shape
    header = line_end.join(["Pf", f"{width} {height}", str(scale), ""]).encode()
    Path(path).write_bytes(header + values[::-1].astype("<f4" if scale < 0 else ">f4").tobytes())
    return Path(path)


def write_pgm(path, values, maxval, plain=False, line_end="\n"):
    height, width = values.shape
    header = line_end.join(["P2" if plain else "P5", "# depth", f"{width} {height}", str(maxval), ""]).encode()
    text = (" ".join(map(str, values.ravel())) + line_end).encode()
    Path(path).write_bytes(header + (text if plain else values.astype(">u2" if maxval > 255 else "u1").tobytes()))
    return Path(path)


def exr_header(channels, name, compression):
    def attribute(key, kind, value):
        return f"{key}\0{kind}\0".encode() + struct.pack("<i", len(value)) + value

    height, width = next(iter(channels.values())).shape
    types = {"uint32": 0, "float16": 1, "float32": 2}
    listing = b"".join(key.encode() + struct.pack("<xi4xii", types[channels[key].dtype.name], 1, 1)
                       for key in sorted(channels))
    window = struct.pack("<4i", 0, 0, width - 1, height - 1)
    attributes = [("channels", "chlist", listing + b"\0"), ("compression", "compression", bytes([compression])),
                  ("dataWindow", "box2i", window), ("displayWindow", "box2i", window),
                  ("lineOrder", "lineOrder", b"\0"), ("pixelAspectRatio", "float", struct.pack("<f", 1)),
                  ("screenWindowCenter", "v2f", bytes(8)), ("screenWindowWidth", "float", struct.pack("<f", 1))]
    if name:
        attributes += [("name", "string", name.encode()), ("type", "string", b"scanlineimage"),
                       ("chunkCount", "int", struct.pack("<i", height))]
    return b"".join(attribute(*fields) for fields in attributes) + b"\0"


def write_exr(path, *parts, compression=0):
    """Each part maps channel names to arrays. `compression` is only declared: the rows are always stored plain."""
    several = len(parts) > 1
    start = struct.pack("<ii", 20000630, 0x1002 if several else 2)
    start += b"".join(exr_header(part, f"part{i}" * several, compression) for i, part in enumerate(parts))
    start += b"\0" * several
    chunks = []
    for i, part in enumerate(parts):
        for y in range(len(next(iter(part.values())))):
            row = b"".join(part[key][y].astype(part[key].dtype.newbyteorder("<")).tobytes() for key in sorted(part))
            chunks.append(struct.pack("<i", i) * several + struct.pack("<ii", y, len(row)) + row)
    offsets = len(start) + 8 * len(chunks) + np.cumsum([0] + [len(chunk) for chunk in chunks[:-1]])
    Path(path).write_bytes(start + offsets.astype("<u8").tobytes() + b"".join(chunks))
    return Path(path)


def tiff_block(block, order, predictor):
    if predictor == 3:
        gathered = block.astype(block.dtype.newbyteorder(">")).view("u1").reshape(*block.shape, -1).swapaxes(1, 2)
        return np.diff(gathered.reshape(len(block), -1), prepend=np.uint8(0)).tobytes()
    words = np.ascontiguousarray(block).view(f"u{block.itemsize}")
    if predictor == 2:
        words = np.diff(words, prepend=words.dtype.type(0))
    return words.astype(words.dtype.newbyteorder(order)).tobytes()


def write_tiff(path, *pages, order="<", predictor=1, tile=0, white_is_zero=False):
    """Grey pages in strips of five rows, or in square tiles. With a predictor they are deflated."""
    data = bytearray(struct.pack(f"{order}2sHI", b"II" if order == "<" else b"MM", 42, 0))
    link = 4
    for page in pages:
        height, width = page.shape
        across, down = (tile, tile) if tile else (width, 5)
        padded = np.pad(page, ((0, -height % tile), (0, -width % tile))) if tile else page
        offsets, sizes = [], []
        for y, x in np.ndindex(-(-height // down), -(-width // across)):
            block = tiff_block(padded[y * down:(y + 1) * down, x * across:(x + 1) * across], order, predictor)
            offsets.append(len(data))
            data += zlib.compress(block) if predictor > 1 else block
            sizes.append(len(data) - offsets[-1])
        tags = {256: [width], 257: [height], 258: [8 * page.itemsize], 259: [8 if predictor > 1 else 1],
                262: [int(not white_is_zero)], 277: [1], 339: [" uif".index(page.dtype.kind)]}
        tags |= {322: [tile], 323: [tile], 324: offsets, 325: sizes} if tile else {273: offsets, 278: [5], 279: sizes}
        tags |= {317: [predictor]} if predictor > 1 else {}
        data += bytes(len(data) % 2)
        entries = b""
        for tag, values in sorted(tags.items()):
            entries += struct.pack(f"{order}HHII", tag, 4, len(values), len(data) if values[1:] else values[0])
            data += struct.pack(f"{order}{len(values)}I", *values)
        struct.pack_into(f"{order}I", data, link, len(data))
        data += struct.pack(f"{order}H", len(tags)) + entries + bytes(4)
        link = len(data) - 4
    Path(path).write_bytes(data)
    return Path(path)


def write_input(name, frames, pix_fmt=None):
    """Stores grey frames under a name without its ending. No container holds raw floats, so they become PFM files."""
    if frames.dtype.kind != "f":
        return write_frames(f"{name}.nut", frames, pix_fmt)
    for number, frame in enumerate(frames):
        write_pfm(f"{name}{number}.pfm", frame)
    return Path(f"{name}%d.pfm")


def filtered(path, graph, before=""):
    """The grey frames that a graph makes of a file, in the graph's own format, and the warnings."""
    done = ffmpeg("-v level+info", before, "-i", Path(path), ["-vf", graph], "-fps_mode passthrough -f rawvideo pipe:")
    pix_fmt, width, height = re.search(r"(?s)Output #0.*?, (gray\w*).*?, (\d+)x(\d+)", done.stderr).groups()
    frames = np.frombuffer(done.stdout, sample_type(pix_fmt)).reshape(-1, int(height), int(width))
    # Raw frames of a few pixels earn a warning of their bit rate.
    return frames, "\n".join(re.findall(r"\[(?:warning|error)\] (?!The bitrate).*", done.stderr))

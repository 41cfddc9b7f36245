# SPDX-License-Identifier: LGPL-2.1-or-later
"""Packs every folder named depth in a data set, in parallel. Run it again to finish an interrupted run.

usage: pack_with_dask.py DATA_SET ARCHIVES [SCHEDULER_ADDRESS]

Without an address it uses this machine's cores. On a cluster, every worker needs segdepth and sees the same paths.
"""
import sys
from pathlib import Path

from dask.distributed import Client, as_completed

import segdepth


def pack_folder(folder: Path, archive: Path) -> None:
    archive.parent.mkdir(parents=True, exist_ok=True)
    segdepth.pack(folder, archive, depth_unit=0.001, threads=1)


def main(data_set: Path, archives: Path, scheduler: list[str]) -> int:
    jobs = {folder: archives / f"{folder.relative_to(data_set)}.mkv" for folder in data_set.rglob("depth")}
    failures = 0
    with Client(*scheduler) if scheduler else Client(threads_per_worker=1, dashboard_address=None) as client:
        # An archive appears only when it has been verified, so one that exists is done.
        futures = {client.submit(pack_folder, folder, archive): folder
                   for folder, archive in jobs.items() if not archive.exists()}
        for future in as_completed(futures):
            print(futures[future], future.exception() or "packed")
            failures += future.status != "finished"
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve(), sys.argv[3:]))

# SPDX-License-Identifier: LGPL-2.1-or-later
"""Long jobs: threads that keep memory flat, a progress bar, and files that appear whole or not at all."""
import os
import uuid
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Callable, Iterable, Iterator, Optional, TypeVar

from tqdm import tqdm

from ..errors import ArgumentError

Item = TypeVar("Item")
Result = TypeVar("Result")

WORKERS = min(os.cpu_count() or 1, 32)


def in_parallel(function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """Like `map`. Unlike an executor's, it runs only a few items ahead of its consumer."""
    with ThreadPoolExecutor(WORKERS) as pool:
        pending: deque[Future[Result]] = deque()
        for item in items:
            pending.append(pool.submit(function, item))
            if len(pending) > 2 * WORKERS:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def with_progress(items: Iterable[Item], doing: str, total: Optional[int]) -> Iterator[Item]:
    """The bar shows only on a terminal."""
    yield from tqdm(items, doing, total, unit=" frames", leave=False, disable=None)


def refuse_to_replace(path: Path, overwrite: bool) -> None:
    if path.is_dir():
        raise ArgumentError(f"{path} is a folder")
    if os.path.lexists(path) and not overwrite:
        raise ArgumentError(f"{path} exists; `overwrite` replaces it")


@contextmanager
def whole_file(path: Path, overwrite: bool) -> Iterator[Path]:
    """Gives a hidden name to write to, which becomes `path` only if all goes well."""
    refuse_to_replace(path, overwrite)
    if not path.parent.is_dir():
        raise ArgumentError(f"there is no folder {path.parent}")
    unfinished = path.with_name(f".{uuid.uuid4().hex[:12]}.part")
    try:
        yield unfinished
        refuse_to_replace(path, overwrite)
        os.replace(unfinished, path)
    finally:
        unfinished.unlink(missing_ok=True)

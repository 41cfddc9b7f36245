# SPDX-License-Identifier: LGPL-2.1-or-later
"""`segdepth pack` as a function."""
import os
import pathlib
from typing import Any, Optional

from .reader import Path


def pack(source: Path, file: Path, *, array: Optional[str] = None, channel: Optional[str] = None, float32: bool = False,
         overwrite: bool = False, **options: Any) -> None:
    """Makes an archive and verifies it. The keywords are the command's flags."""
    # Programs that only read need not load the picture libraries.
    from .command import formats, pack as command

    command.pack([os.fspath(source)], pathlib.Path(file), formats.Choice(array, channel), float32, overwrite, options)

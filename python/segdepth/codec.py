# SPDX-License-Identifier: LGPL-2.1-or-later
"""segdepth as a numcodecs codec, and so as a compressor for zarr. Its entry point registers it as "segdepth"."""
from typing import Any, Optional

import numcodecs
from numcodecs.abc import Codec as BaseCodec
from numcodecs.compat import ensure_contiguous_ndarray, ndarray_copy

from .arrays import decode, encode
from .options import check_options, with_defaults


class Codec(BaseCodec):  # type: ignore[misc]
    """Takes the keywords of `encode`. The last two axes of a chunk are the rows and columns of its frames."""

    codec_id = "segdepth"

    def __init__(self, **options: Any) -> None:
        check_options(options)
        self._options = options

    def encode(self, buf: Any) -> bytes:
        return encode(buf, **with_defaults(self._options, {"threads": 1}))  # callers run chunks in parallel

    def decode(self, buf: Any, out: Optional[Any] = None) -> Any:
        return ndarray_copy(decode(ensure_contiguous_ndarray(buf).data, threads=1), out)

    def get_config(self) -> dict[str, Any]:
        return {"id": self.codec_id, **self._options}

    def __repr__(self) -> str:
        return f"Codec({', '.join(f'{keyword}={value!r}' for keyword, value in self._options.items())})"


numcodecs.register_codec(Codec)

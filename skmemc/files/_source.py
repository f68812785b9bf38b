"""The bytes of a path or an open file, unpacked within a limit."""

from __future__ import annotations

import gzip
import io
import os
import re
import zlib
from pathlib import Path
from typing import IO, Any

Source = str | os.PathLike[str] | IO[Any]

# Edge lists pack to about a quarter and sparse matrices to a few hundredths. A file that is made
# to exhaust the memory packs to a thousandth.
ALWAYS_UNPACKED = 128 * 2**20
MAX_RATIO = 100
MAX_UNPACKED = 2 * 2**30


def load(source: Source) -> bytes | str:
    """The whole content: text if the file was opened as text, else bytes without gzip."""
    if isinstance(source, str | os.PathLike):
        data = Path(source).expanduser().read_bytes()
    elif hasattr(source, "read"):
        data = source.read()
    else:
        raise ValueError(f"expected a path or an open file, got {type(source).__name__}.")
    if isinstance(data, str):
        return data
    if data.startswith(b"\x1f\x8b"):
        data = _gunzip(data)
    if re.match(rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|\xd0\xcf\x11\xe0|PAR1\x15|\x1f\x8b", data):
        raise ValueError(
            "this is an archive, Parquet, or an old or locked workbook. Unpack it, or save it as "
            ".xlsx or CSV."
        )
    return data


def check_unpacked(size: int, packed: int, advice: str) -> None:
    """Refuse a file of ``packed`` bytes that holds ``size`` or more."""
    limit = min(max(ALWAYS_UNPACKED, MAX_RATIO * packed), MAX_UNPACKED)
    if size > limit:
        raise ValueError(
            f"it unpacks to more than {limit // 2**20:,} MiB, the limit for a file of its size. "
            f"If you trust it, {advice}."
        )


def _gunzip(data: bytes) -> bytes:
    advice = "unpack it first, or pass gzip.open(path)"
    try:
        # The size at the end of the file may lie, so it is counted first, with nothing kept.
        size = 0
        with gzip.open(io.BytesIO(data)) as file:
            while chunk := file.read(2**20):
                size += len(chunk)
                check_unpacked(size, len(data), advice)
            file.seek(0)
            return file.read(size)
    except (EOFError, OSError, zlib.error) as error:
        raise ValueError(f"the gzip data are damaged or cut short ({error}).") from error

"""The limit on what a compressed file may unpack to, and gzip read within it."""

import gzip
import io
import zlib
from typing import IO, Any

# Edge lists pack to about a quarter and sparse matrices to a few hundredths. A file that is made
# to exhaust the memory packs to a thousandth.
ALWAYS_UNPACKED = 128 * 2**20
MAX_RATIO = 100
MAX_UNPACKED = 2 * 2**30


def check_unpacked(size: int, packed: int, advice: str) -> None:
    """Refuse a file of `packed` bytes if its unpacked `size` is over the limit."""
    limit = min(max(ALWAYS_UNPACKED, MAX_RATIO * packed), MAX_UNPACKED)
    if size > limit:
        raise ValueError(
            f"it unpacks to more than {limit // 2**20:,} MiB, the limit for a file of its size. "
            f"If you trust it, {advice}."
        )


class Unpacked(io.RawIOBase):
    def __init__(self, packed: IO[bytes], size: int) -> None:
        self._gzip, self._packed_size = gzip.GzipFile(fileobj=packed), size

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            count = self._gzip.readinto(buffer)
        except (EOFError, OSError, zlib.error) as error:
            raise ValueError(f"the gzip data are damaged or cut short ({error}).") from error
        check_unpacked(self._gzip.tell(), self._packed_size, "unpack it first")
        return count

"""The lines of a file, whatever its compression and encoding, or of a workbook's sheet."""

from __future__ import annotations

import codecs
import io
import re
from collections.abc import Iterator

from skmemc.files._messages import name_of
from skmemc.files._source import Source, load
from skmemc.files._workbook import is_workbook, sheet_as_csv

# UTF-32's marks come first because one of them begins with UTF-16's.
_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
    (codecs.BOM_UTF8,): "utf-8",
}


class Text:
    """A file as UTF-8 with plain line ends, which can be gone through more than once."""

    def __init__(self, source: Source, encoding: str | None, sheet: str | None = None) -> None:
        data = load(source)
        self.name = name_of(source)
        self.delimiter: str | None = None  # known for a workbook alone
        if isinstance(data, bytes) and is_workbook(data):
            data, self.delimiter = sheet_as_csv(data, sheet), ","
        elif sheet is not None:
            raise ValueError(f"sheet={sheet!r} was passed, but this is not a workbook.")
        if isinstance(data, bytes) and (encoding or not data.isascii() or b"\0" in data):
            data = _decode(data, encoding)
        if isinstance(data, str):
            data = data.lstrip("\ufeff").encode()
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if b"\0" in data:
            line = data.count(b"\n", 0, data.index(b"\0")) + 1
            raise ValueError(f"line {line} holds a NUL byte. If this is text, pass its encoding=.")
        if data.startswith(b"```"):  # pasted from Markdown; the lines keep their numbers
            data = b"\n" + data.partition(b"\n")[2].rstrip().removesuffix(b"```")
        self.utf8 = data.rstrip(b"\x1a")
        self.top = self.utf8[:2000].decode(errors="ignore")  # where a format shows itself

    def __iter__(self) -> Iterator[str]:
        return io.TextIOWrapper(io.BytesIO(self.utf8), encoding="utf-8")

    def from_line(self, number: int) -> bytes:
        """The rest of the file, counting lines from 1."""
        return self.utf8.split(b"\n", number - 1)[-1]

    def has_suffix(self, suffix: str) -> bool:
        return self.name.lower().removesuffix(".gz").endswith(suffix)


def _decode(data: bytes, encoding: str | None) -> str:
    encoding = encoding or _encoding_of(data)
    try:
        return data.decode(encoding)
    except LookupError:
        raise ValueError(f"encoding={encoding!r} is not a text encoding.") from None
    except UnicodeDecodeError as error:
        line = len((data[: error.start].decode(encoding, "replace") + ".").splitlines())
        raise ValueError(
            f"line {line} is not valid {encoding}: it holds {data[error.start : error.end]!r}. "
            "Pass the file's encoding=."
        ) from None


def _encoding_of(data: bytes) -> str:
    for marks, encoding in _MARKS.items():
        if data.startswith(marks):
            return encoding
    even, odd = data[:1000:2].count(0), data[1:1000:2].count(0)
    if max(even, odd) > 3 * min(even, odd) and max(even, odd) > len(data[:1000]) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    # Windows-1252 decodes nearly anything, so it is taken only where accents come a few at a
    # time, as in Western names, and no part of the file is UTF-8.
    if data.decode("utf-8", "ignore").isascii() and not data.isascii():
        return "utf-8" if re.search(rb"[\x80-\xff]{4}", data) else "cp1252"
    return "utf-8"

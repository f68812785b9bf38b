"""Opens a path or a file object, as bytes or as lines of text."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import IO, Any

from skmemc._messages import InputError, Option, advice, name_of
from skmemc._tables.encoding import decode, marked_encoding
from skmemc._tables.unpacking import Unpacked
from skmemc._tables.workbook import Sheet, sheet_as_csv

Source = str | os.PathLike[str] | IO[Any]

_HEAD = 8192  # bytes by which a format is recognised
_OTHER_BINARY = re.compile(
    rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|\x1f\x8b|\xd0\xcf\x11\xe0"  # archives, and .xls
    rb"|PAR1\x15|ARROW1\0|\x80[\2-\5]|\x93NUMPY|\x89HDF|MATLAB \d\.\d MAT|RD[AX]\d\n|X\n\0"
)


class File:
    """A path or an open file, which can be read more than once. A path is loaded only on demand."""

    def __init__(
        self, source: Source, encoding: str | None = None, sheet: Sheet | None = None
    ) -> None:
        self.name, self.encoding, self.sheet = name_of(source), encoding, sheet or Sheet()
        self.table: Any = None  # Its `Table`, once a reader has studied it.
        self._content: Path | bytes
        if isinstance(source, str | os.PathLike):
            path = Path(source).expanduser()
            self._content = path if path.is_file() else path.read_bytes()  # A pipe is read once.
        elif not hasattr(source, "read"):
            raise ValueError(f"expected a path or an open file, got {type(source).__name__}.")
        elif isinstance(content := source.read(), str):
            self._content, self.encoding = content.encode(), "utf-8"
        else:
            self._content = content

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """Stream the bytes from the start, unpacking gzip within the limit on its size."""
        content = self._content
        with content.open("rb") if isinstance(content, Path) else io.BytesIO(content) as stream:
            is_packed, size = stream.read(2) == b"\x1f\x8b", stream.seek(0, os.SEEK_END)
            stream.seek(0)
            yield io.BufferedReader(Unpacked(stream, size), 2**16) if is_packed else stream

    def has_suffix(self, *suffixes: str) -> bool:
        """Tell whether the name ends in one of these, in any case and before any ".gz"."""
        return self.name.lower().removesuffix(".gz").endswith(suffixes)

    @cached_property
    def head(self) -> str:
        """The first few thousand characters, unpacked and decoded leniently."""
        with self.open() as stream:
            start = stream.read(_HEAD)
        return start.decode(marked_encoding(start) or "utf-8", "replace").lstrip("\ufeff")

    @cached_property
    def text(self) -> Text:
        """The whole file in memory. Of a workbook, one sheet as CSV."""
        return Text(self, self.sheet)

    def size(self) -> int:
        """Count the unpacked bytes, so as to refuse too many before any memory or time is spent."""
        with self.open() as stream:
            if stream.seekable():
                return stream.seek(0, os.SEEK_END)
            return sum(map(len, iter(lambda: stream.read(2**20), b"")))


class Text:
    """A file's content as UTF-8 with Unix line ends. Iterating gives its lines."""

    def __init__(self, file: File, sheet: Sheet) -> None:
        with file.open() as stream:
            data = stream.read(file.size())
        if _OTHER_BINARY.match(data):
            raise ValueError(
                "this is an archive, an old or locked workbook, or another binary format. Unpack "
                "it, or save it as .xlsx or CSV."
            )
        self.delimiter: str | None = None  # set only for a workbook's sheet
        self.sheets: list[str] = []  # the titles of all the workbook's sheets
        if data.startswith(b"PK\x03\x04"):
            self.sheets, text = sheet_as_csv(data, sheet)
            data, self.delimiter = text.encode(), ","
        elif sheet.name is not None:
            raise InputError(
                Option("sheet", sheet.name), " was passed, but this is not a workbook."
            )
        elif file.encoding or not data.isascii() or b"\0" in data:
            data = decode(data, file.encoding).lstrip("\ufeff").encode()
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if b"\0" in data:
            line = data.count(b"\n", 0, data.index(b"\0")) + 1
            remedy = advice("If this is text, pass its {encoding}.")
            raise InputError(f"line {line} holds a NUL byte.", *remedy)
        if data.startswith(b"```"):  # pasted from Markdown; the lines keep their numbers
            data = b"\n" + data.partition(b"\n")[2].rstrip().removesuffix(b"```")
        self.utf8 = data.rstrip(b"\x1a")
        self.top = self.utf8[:2000].decode(errors="ignore")  # like `File.head`, but after decoding

    def __iter__(self) -> Iterator[str]:
        return io.TextIOWrapper(io.BytesIO(self.utf8), encoding="utf-8")

    def from_line(self, number: int) -> bytes:
        """The rest of the file, counting lines from 1."""
        *above, rest = self.utf8.split(b"\n", number - 1)
        return rest if len(above) == number - 1 else b""

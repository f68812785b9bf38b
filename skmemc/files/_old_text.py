"""From the bytes of an edge list to its lines, whatever the compression and encoding."""

from __future__ import annotations

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator

# UTF-32's marks come first because one of them begins with UTF-16's.
_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
    (codecs.BOM_UTF8,): "utf-8",
}

# Formats whose lines could pass for edges, and what to do with each.
_OTHER_FORMATS = {
    r"\A%%MatrixMarket": "a Matrix Market file. Use Graph(scipy.io.mmread(path))",
    r"\A\s*<(\?xml|graphml|gexf)": "XML. Use Graph(networkx.read_graphml(path)) or read_gexf",
    r"^\s*graph\s*\[": "GML. Use Graph(networkx.read_gml(path))",
    r"^\*(?i:vertices)\s+\d": "a Pajek file. Use Graph(networkx.read_pajek(path))",
    r"\A\s*(strict )?(di)?graph\b.*\{$": "DOT. Read it with networkx and pass the result to Graph",
    r'\A\s*(\[\s*)?(\{\s*"|\[\s*[\["\d].*\]\s*,)': "JSON. Load it and use Graph.from_edges",
    r"\A% bip\b": (
        "a bipartite KONECT file, in which one number stands for two nodes. "
        "Give each column's names a prefix and use Graph.from_edges"
    ),
}


class Text:
    """The decoded lines of a file, which can be gone through more than once."""

    def __init__(self, data: bytes, encoding: str | None) -> None:
        if data.startswith(b"\x1f\x8b"):
            try:
                data = gzip.decompress(data)
            except (EOFError, OSError, zlib.error) as error:
                raise ValueError(f"the gzip data are damaged or cut short ({error}).") from error
        if re.match(rb"PK\x03\x04|BZh\d1AY|\xfd7zXZ|\xd0\xcf\x11\xe0", data):
            raise ValueError("this is an archive or a workbook. Unpack it, or save it as CSV.")
        text = _decode(data, encoding).lstrip("\ufeff").rstrip("\x1a")
        if "\0" in text:
            line = text.count("\n", 0, text.index("\0")) + 1
            raise ValueError(f"line {line} holds a NUL byte. If this is text, pass its encoding=.")
        for pattern, advice in _OTHER_FORMATS.items():
            if re.search(pattern, text[:2000], re.MULTILINE):
                raise ValueError(f"this is not a plain edge list but {advice}.")
        self._utf8 = text.encode().replace(b"\r\n", b"\n").replace(b"\r", b"\n")

    def __iter__(self) -> Iterator[str]:
        return io.TextIOWrapper(io.BytesIO(self._utf8), encoding="utf-8")

    def from_line(self, number: int) -> bytes:
        """The rest of the file as UTF-8, counting lines from 1."""
        return self._utf8.split(b"\n", number - 1)[-1]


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

"""Turns a file's bytes into text."""

import codecs
from math import inf
from typing import Any

from skmemc._messages import InputError, Option, advice

# UTF-32's marks come first because one of them begins with UTF-16's.
_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
    (codecs.BOM_UTF8,): "utf-8",
}
# Others cannot be told from Windows-1252 in a table of a few names, so they need `encoding=`.
_ENCODINGS = ["utf_8", "cp1252", "utf_16", "utf_32", "utf_16_le", "utf_16_be"]
_MOST_CHAOS = 0.5  # charset_normalizer's measure of how unlike text a reading is


def decode(data: bytes, encoding: str | None) -> str:
    encoding = encoding or _likely_encoding(data)
    try:
        return data.decode(encoding)
    except LookupError:
        raise InputError(Option("encoding", encoding), " is not a text encoding.") from None
    except UnicodeDecodeError as error:
        line = len((data[: error.start].decode(encoding, "replace") + ".").splitlines())
        raise InputError(
            f"line {line} is not valid {encoding}: it holds {data[error.start : error.end]!r}.",
            *advice("Pass the file's {encoding}."),
        ) from None


def marked_encoding(data: bytes) -> str | None:
    """Return the encoding that a byte-order mark names, if there is one."""
    return next((encoding for marks, encoding in _MARKS.items() if data.startswith(marks)), None)


def _likely_encoding(data: bytes) -> str:
    from charset_normalizer import from_bytes

    # The library ranks another reading above valid UTF-8 for one small table in a hundred, so it
    # only rules readings out, and the first that is left is taken.
    readings = from_bytes(data, cp_isolation=_ENCODINGS, threshold=inf, preemptive_behaviour=False)
    fitting = [reading.encoding for reading in readings if _is_a_table(reading)]
    return min(fitting, key=_ENCODINGS.index, default="utf-8")


def _is_a_table(reading: Any) -> bool:
    """Windows-1252 and UTF-16 decode nearly anything, even a file that is partly UTF-8."""
    text, data = str(reading), reading.raw
    if "\0" in text:
        return False
    if reading.encoding == "cp1252":
        return reading.chaos < _MOST_CHAOS and data.decode("utf-8", "ignore").isascii()
    return reading.bom or 2 * text.count("\n") >= data.count(b"\n")

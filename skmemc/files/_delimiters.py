"""What separates the columns of a file."""

from __future__ import annotations

import csv
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from skmemc.files._text import Text

QUOTED = re.compile(r'"[^"]*"')
REMARK = re.compile(r"\s+#\s.*")
_TWO_MARKED_NAMES = re.compile(r"\S+[,;][^\s,;]+\s+[^\s,;]+[,;]\S")  # as in "0,0 0,1"
# For each delimiter, the lines that another one would split just as well. "Lee, Ann" is one name.
_RIVALS: dict[str, dict[str, str]] = {
    "\t": {";": r"[^\t]*;", ",": r"[^\t]*,(?! )", " ": r"\S+ \S+\t[\d.]+$"},
    ";": {",": r"[^;]*,(?! )"},
    ",": {},
}


def table_delimiter(text: Text) -> str:
    """The mark that gives most rows one width. Free text may hold any of the others."""
    if stated := re.match(r'"?sep=(.)', text.top):
        return stated[1]

    def evenness(mark: str) -> tuple[int, int]:
        lines = (line.strip(" \n") for line in text if not re.match(r"[#%]+ ", line))
        rows = csv.reader(lines, delimiter=mark, skipinitialspace=True)
        widths: list[int] = []
        with suppress(csv.Error):
            widths.extend(map(len, islice(filter(None, rows), 100)))
        counts = Counter(width for width in widths if width > 1)
        width, count = max(counts.items(), key=lambda item: item[::-1], default=(1, 0))
        # Blanks come in names, so they count only where they give nearly all rows one width.
        return (count if count >= len(widths) - 1 else 0, 0) if mark == " " else (count, width)

    scores = {mark: evenness(mark) for mark in "\t;,| "}
    best = max(scores, key=scores.__getitem__)
    return best if scores[best][0] else ","


def edge_delimiter(head: list[str]) -> str:
    """From an edge list's first lines. It may have no header to show the mark, so doubts raise."""
    lines = [REMARK.sub("", QUOTED.sub("_", line)).strip() for line in head]
    counts = {mark: sum(mark in line for line in lines) for mark in _RIVALS}
    delimiter = max(counts, key=counts.__getitem__)
    if not lines or 2 * counts[delimiter] < len(lines):
        if lines and all("|" in line for line in lines[1:] or lines):
            raise _two_delimiters("|", " ")
        return " "

    words = [line.split() for line in lines]
    pairs = all(len(parts) == 2 and not parts[0].endswith(delimiter) for parts in words)
    if pairs and delimiter != "\t" and counts[delimiter] < len(lines):
        raise _two_delimiters(delimiter, " ")  # blanks split every line in two, and it does not

    lines = [line for line in lines if delimiter in line]
    body = lines[1:] or lines  # the first may be a header
    if delimiter == "," and all(re.fullmatch(r"([^\s,]+\s+){2}[\d.]+,\d+", line) for line in body):
        return " "  # with decimal commas
    if delimiter != "\t" and len(words[0]) > 1 and all(map(_TWO_MARKED_NAMES.match, body)):
        raise _two_delimiters(delimiter, " ")  # unless a header without blanks settles it
    if delimiter == "\t" and all(re.fullmatch(r"\d+\s+\d+(\s[-+\d\s.,eE]*)?", row) for row in body):
        # KONECT mixes tabs and spaces. Tabs alone stay tabs, so that an empty field shows.
        return " " if counts["\t"] < len(head) - 2 or " " in "".join(body) else "\t"
    for rival, pattern in _RIVALS[delimiter].items():
        if all(re.match(pattern, line) for line in lines):
            raise _two_delimiters(delimiter, rival)
    return delimiter


def _two_delimiters(one: str, other: str) -> ValueError:
    return ValueError(
        f"the columns may be separated by {one!r} or by {other!r}. "
        f"Pass delimiter={one!r} or delimiter={other!r}."
    )

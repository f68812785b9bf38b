"""From the lines of an edge list to its rows: delimiters, quotes and comments."""

from __future__ import annotations

import csv
import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import islice

from skmemc.files._numbers import is_number

SAMPLE = 1000  # lines that the layout is worked out from
MARKS = ("#", "%")

_COMMENT = re.compile(r"\s*([#%]+\s|[#%]+$|[#%]{2})")
_QUOTED = re.compile(r'"[^"]*"')
_PADDED = re.compile(r'("[^"]*")(?: +(?=[^\w "]|$))?')  # csv refuses blanks after a closing quote
_REMARK = re.compile(r"\s+#\s.*")
_ATTRIBUTES = re.compile(r"(\S+ \S+) (\{('.*)?\})$")
_TWO_MARKED_NAMES = re.compile(r"\S+[,;][^\s,;]+\s+[^\s,;]+[,;]\S")  # as in "0,0 0,1"
_WEIGHT_ATTRIBUTE = re.compile(r"'weight': (?:np\.\w+\()?([^,)}]+)")
_ENDS = [
    ("source", "target"),
    ("source", "destination"),
    ("origin", "destination"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "tgt"),
]
# For each delimiter, the lines that another one would split just as well. "Lee, Ann" is one name.
_RIVALS: dict[str, dict[str, str]] = {
    "\t": {";": r"[^\t]*;", ",": r"[^\t]*,(?! )", " ": r"\S+ \S+\t[\d.]+$"},
    ";": {",": r"[^;]*,(?! )"},
    ",": {},
}


class Rows:
    """The rows of a file as (line number, fields). The delimiter " " is any run of blanks.

    A line such as ``#tag,ann`` may be a comment or an edge. It is an edge where a target or most
    rows begin with that mark, a comment where it could not be an edge, and otherwise an error.
    """

    def __init__(self, lines: Iterable[str], delimiter: str | None) -> None:
        self._lines = lines
        content = (line for line in lines if line.strip(" \t\n,;") and not _COMMENT.match(line))
        head = list(islice(content, SAMPLE))
        plain = [line for line in head if not line.lstrip().startswith(MARKS)]
        self.delimiter = delimiter or _find_delimiter(plain or head)
        self._from_networkx = self.delimiter == " " and all(map(_ATTRIBUTES.match, plain or head))

        rows = [self.split(line) for line in (plain[1:] or head)]  # the first may be a title
        self._widths = {len(row) for row in rows} - {1}
        self._numbered = bool(rows) and all(row[0].isdecimal() for row in rows[-10:] if row)
        initials = {row[1][:1] for row in map(self.split, head) if row[1:] and len(row[1]) > 1}
        if self.delimiter != " " and not self._numbered:
            firsts = [line[0] for line in head if self.delimiter in line]
            initials.update(mark for mark in MARKS if 2 * firsts.count(mark) > len(firsts))
        self._marks = tuple(mark for mark in MARKS if mark not in initials)

    def split(self, line: str) -> list[str]:
        """The fields of one line, read leniently."""
        if self.delimiter == " ":
            line = line.replace("\t", " ")
        reader = csv.reader([line.strip(" \n")], delimiter=self.delimiter, skipinitialspace=True)
        return trim(next(reader))

    def __iter__(self) -> Iterator[tuple[int, list[str]]]:
        blanks, from_networkx = self.delimiter == " ", self._from_networkx
        start = 1  # the line on which the next row begins; a quoted field may hold line ends

        def cleaned() -> Iterator[str]:
            for number, line in enumerate(self._lines, 1):
                if number == start:
                    if "#" in line or "%" in line:
                        line = self._without_comment(number, line)
                    if from_networkx:
                        line = _ATTRIBUTES.sub(_weight_as_column, line)
                    if blanks:
                        line = line.replace("\t", " ")
                    elif '" ' in line:
                        line = _PADDED.sub(r"\1", line)
                yield line

        reader = csv.reader(cleaned(), delimiter=self.delimiter, skipinitialspace=True, strict=True)
        try:
            for row in reader:
                yield start, row
                start = reader.line_num + 1
        except csv.Error as error:
            raise ValueError(
                f"line {start} has a quote that is not closed where its field ends ({error}). "
                'Inside a quoted name, write a quote twice: "".'
            ) from None

    def _without_comment(self, number: int, line: str) -> str:
        if _COMMENT.match(line):
            return ""
        if line.lstrip().startswith(self._marks):
            fields = self.split(line)
            if self._numbered or len(fields) not in self._widths:
                return ""
            if number > 1 or not names_the_ends(fields):
                raise _comment_or_name(number, line)
        # Blanking what is quoted keeps the positions.
        remark = _REMARK.search(_QUOTED.sub(lambda quoted: "_" * len(quoted[0]), line))
        if remark:
            fields = self.split(line[: remark.start()])
            if self.delimiter == " " or (len(fields) > 1 and is_number(fields[-1])):
                return line[: remark.start()]
            if len(fields) == 2 and self.delimiter not in remark[0]:
                raise _comment_or_name(number, line)
        return line


def tidy(name: str) -> str:
    """One spelling for names that look the same. Joined files have byte-order marks inside."""
    return unicodedata.normalize("NFC", name).replace("\xa0", " ").replace("\ufeff", "").strip()


def trim(row: list[str]) -> list[str]:
    """A row without padding, and without the empty fields at its end."""
    fields = [tidy(field) for field in row]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def word(field: str) -> str:
    """A column's name without case and punctuation."""
    return re.sub(r"[\W_]", "", field).lower()


def names_the_ends(fields: list[str]) -> list[int]:
    """The columns that are called source and target, or the like. Empty without both."""
    words = [re.sub(r"(node|vertex)?(id|name)?$", "", word(field)) for field in fields]
    for pair in _ENDS:
        if set(pair) <= set(words):
            return [words.index(end) for end in pair]
    return []


def _comment_or_name(number: int, line: str) -> ValueError:
    return ValueError(
        f"line {number} ({line.strip()!r}) may hold a comment or a name. Put such a name in "
        "quotes, or a comment on a line of its own with a space after its mark."
    )


def _weight_as_column(edge: re.Match[str]) -> str:
    """networkx writes ``a b {'weight': 2}``, and counts an edge without a weight as 1."""
    weight = _WEIGHT_ATTRIBUTE.search(edge[2])
    return f"{edge[1]} {weight[1] if weight else 1}"


def _find_delimiter(head: list[str]) -> str:
    lines = [_REMARK.sub("", _QUOTED.sub("_", line)).strip() for line in head]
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

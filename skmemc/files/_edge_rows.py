"""The rows of an edge list, which may also hold comments and networkx's attributes."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from skmemc.files._delimiters import QUOTED, REMARK, edge_delimiter
from skmemc.files._edges import Options
from skmemc.files._numbers import is_number
from skmemc.files._rows import SAMPLE, Rows, trim
from skmemc.files._text import Text
from skmemc.files._words import are_a_pair, names_the_ends

MARKS = ("#", "%")

_COMMENT = re.compile(r"\s*([#%]+\s|[#%]+$|[#%]{2})")
_OPEN_QUOTE = re.compile(r'(^|[,;\t ])"')
_ATTRIBUTES = re.compile(r"(\S+ \S+) (\{('.*)?\})$")
_ONLY_WEIGHT = re.compile(rb" \{'weight': ([-+\d.e]+)\}(?=\n)")
_WEIGHT_ATTRIBUTE = re.compile(r"'weight': (?:np\.\w+\()?([^,)}]+)")


class EdgeRows(Rows):
    """A line such as ``#tag,ann`` may be a comment or an edge.

    It is an edge where a target or most rows begin with that mark, a comment where it could not
    be an edge, a header where it is the first row and reads like one, and otherwise an error.
    """

    def __init__(self, text: Text, options: Options) -> None:
        content = (line for line in _unfolded(text) if line.strip(" \t\n,;"))
        head = list(islice((line for line in content if not _COMMENT.match(line)), SAMPLE))
        plain = [line for line in head if not line.lstrip().startswith(MARKS)]
        super().__init__(text, text.delimiter or options.delimiter or edge_delimiter(plain or head))
        self._from_networkx = self.delimiter == " " and all(map(_ATTRIBUTES.match, plain or head))

        rows = [self.split(line) for line in (plain[1:] or head)]  # the first may be a title
        self._widths = {len(row) for row in rows} - {1}
        self._numbered = bool(rows) and all(row[0].isdecimal() for row in rows[-10:] if row)
        initials = {row[1][:1] for row in map(self.split, head) if row[1:] and len(row[1]) > 1}
        if self.delimiter != " " and not self._numbered:
            firsts = [line[0] for line in head if self.delimiter in line]
            initials.update(mark for mark in MARKS if 2 * firsts.count(mark) > len(firsts))
        self._marks = tuple(mark for mark in MARKS if mark not in initials)

        first = self.split(head[0]) if head else []
        named = names_the_ends(first) or are_a_pair(first) or options.named_in(first)
        self._header = head[0] if head and (named or options.header) else None

    def split(self, line: str) -> list[str]:
        """The fields of one line, read leniently."""
        if self.delimiter == " ":
            line = line.replace("\t", " ")
        line = line.strip(" \n")[: csv.field_size_limit()]
        return trim(next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True)))

    def rewritten(self, number: int, line: str) -> str:
        if "#" in line or "%" in line:
            line = self._without_comment(number, line)
        return _ATTRIBUTES.sub(_weight_as_column, line) if self._from_networkx else line

    def plain_body(self, first_line: int) -> bytes | None:
        body = self.text.from_line(first_line)
        if self._from_networkx:
            body = _ONLY_WEIGHT.sub(rb" \1", body + b"\n").replace(b" {}\n", b" 1\n")
            return None if re.search(rb"[{#%]", body) else body
        if b"#" not in body and b"%" not in body:
            return body
        body = b"\n" + body + b"\n"
        if b'"' not in body:  # so that no line is part of a field
            body = re.sub(rb"\n[#%]+( .*)?(?=\n)", b"\n", body)
        # Any other mark that may begin a comment needs `rewritten`. Printable ASCII is !-~.
        starts = "|".join([*self._marks, r"[#%][^!\"$&-~]"])
        if re.search(rf"\n[^\n!-~]*({starts})".encode(), body):
            return None
        return None if re.search(rb"#(?<![!-~]#)[^!-~]", body) else body[1:]

    def _without_comment(self, number: int, line: str) -> str:
        if _COMMENT.match(line):
            return ""
        if line.lstrip().startswith(self._marks):
            fields = self.split(line)
            if self._numbered or len(fields) not in self._widths:
                return ""
            if line != self._header:
                raise _comment_or_name(number, line)
        # Blanking what is quoted keeps the positions.
        remark = REMARK.search(QUOTED.sub(lambda quoted: "_" * len(quoted[0]), line))
        if remark:
            fields = self.split(line[: remark.start()])
            if self.delimiter == " " or (len(fields) > 1 and is_number(fields[-1])):
                return line[: remark.start()]
            if len(fields) == 2 and self.delimiter not in remark[0]:
                raise _comment_or_name(number, line)
        return line


def _unfolded(text: Iterable[str]) -> Iterator[str]:
    """The lines, with a quoted text that runs over several put on one."""
    lines = iter(text)
    for line in lines:
        if line.count('"') % 2 and _OPEN_QUOTE.search(line) and not line.startswith(MARKS):
            for more in islice(lines, SAMPLE):
                line = f"{line.rstrip()} {more}"
                if more.count('"') % 2:
                    break
        yield line


def _comment_or_name(number: int, line: str) -> ValueError:
    return ValueError(
        f"line {number} ({line.strip()!r}) may hold a comment or a name. Put such a name in "
        "quotes, or a comment on a line of its own with a space after its mark. If the line "
        "names the columns, pass header=True."
    )


def _weight_as_column(edge: re.Match[str]) -> str:
    """networkx writes ``a b {'weight': 2}``, and counts an edge without a weight as 1."""
    weight = _WEIGHT_ATTRIBUTE.search(edge[2])
    return f"{edge[1]} {weight[1] if weight else 1}"

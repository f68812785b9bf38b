"""The rows of an edge list, which may also hold comments."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from skmemc._io.edge_list.layout import named_ends
from skmemc._io.options import Options
from skmemc._messages import InputError, advice
from skmemc._tables.numbers import is_number
from skmemc._tables.rows import SAMPLE, Rows, trim
from skmemc._tables.source import Text
from skmemc._tables.words import are_a_pair

MARKS = ("#", "%")

_COMMENT = re.compile(r"\s*([#%]+\s|[#%]+$|[#%]{2})")
_OPEN_QUOTE = re.compile(r'(^|[,;\t ])"')
_QUOTED = re.compile(r'"[^"]*"')
_REMARK = re.compile(r"\s+#\s.*")
_TWO_MARKED_NAMES = re.compile(r"\S+[,;][^\s,;]+\s+[^\s,;]+[,;]\S")  # as in "0,0 0,1"
# For each delimiter, the lines that another one would split just as well. "Lee, Ann" is one name.
_RIVALS: dict[str, dict[str, str]] = {
    "\t": {";": r"[^\t]*;", ",": r"[^\t]*,(?! )", " ": r"\S+ \S+\t[\d.]+$"},
    ";": {",": r"[^;]*,(?! )"},
    ",": {},
}


class EdgeRows(Rows):
    """Rows without the comments.

    A line such as ``#tag,ann`` is an edge if a target or most rows begin with that mark, a comment
    if it could not be an edge, a header if it comes first and reads like one, and else an error.
    """

    def __init__(self, text: Text, options: Options) -> None:
        content = (line for line in _unfolded(text) if line.strip(" \t\n,;"))
        head = list(islice((line for line in content if not _COMMENT.match(line)), SAMPLE))
        plain = [line for line in head if not line.lstrip().startswith(MARKS)]
        super().__init__(
            text, text.delimiter or options.delimiter or _find_delimiter(plain or head)
        )

        rows = [self.split(line) for line in (plain[1:] or head)]  # the first may be a title
        self.widths = {len(row) for row in rows} - {1}
        self._numbered = bool(rows) and all(row[0].isdecimal() for row in rows[-10:] if row)
        initials = {row[1][:1] for row in map(self.split, head) if row[1:] and len(row[1]) > 1}
        if self.delimiter != " " and not self._numbered:
            firsts = [line[0] for line in head if self.delimiter in line]
            initials.update(mark for mark in MARKS if 2 * firsts.count(mark) > len(firsts))
        self._marks = tuple(mark for mark in MARKS if mark not in initials)

        first = self.split(head[0]) if head else []
        named = named_ends(first) or are_a_pair(first) or options.named_in(first)
        self._header = head[0] if head and (named or options.header) else None

    def split(self, line: str) -> list[str]:
        """The fields of one line, read leniently."""
        if self.delimiter == " ":
            line = line.replace("\t", " ")
        line = line.strip(" \n")[: csv.field_size_limit()]
        return trim(next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True)))

    def rewritten(self, number: int, line: str) -> str:
        if "#" not in line and "%" not in line:
            return line
        if _COMMENT.match(line):
            return ""
        if line.lstrip().startswith(self._marks):
            fields = self.split(line)
            if self._numbered or len(fields) not in self.widths:
                return ""
            if line != self._header:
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

    def plain_body(self, first_line: int) -> bytes | None:
        body = self.text.from_line(first_line)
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


def _unfolded(text: Iterable[str]) -> Iterator[str]:
    """Yield the lines, joining those that a quoted field runs over."""
    lines = iter(text)
    for line in lines:
        if line.count('"') % 2 and _OPEN_QUOTE.search(line) and not line.startswith(MARKS):
            for more in islice(lines, SAMPLE):
                line = f"{line.rstrip()} {more}"
                if more.count('"') % 2:
                    break
        yield line


def _comment_or_name(number: int, line: str) -> InputError:
    return InputError(
        f"line {number} ({line.strip()!r}) may hold a comment or a name. Put such a name in "
        "quotes, or a comment on a line of its own with a space after its mark.",
        *advice("If the line names the columns, pass {header}.", True),
    )


def _find_delimiter(head: list[str]) -> str:
    """Return the delimiter of an edge list's first lines. Raise if two fit equally well."""
    lines = [_REMARK.sub("", _QUOTED.sub("_", line)).strip() for line in head]
    counts = {mark: sum(mark in line for line in lines) for mark in _RIVALS}
    delimiter = max(counts, key=counts.__getitem__)
    if not lines or 2 * counts[delimiter] < len(lines):
        if lines and all("|" in line for line in lines[1:] or lines):
            if not any(" " in line for line in lines):
                return "|"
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
    return InputError(
        f"the columns may be separated by {one!r} or by {other!r}.",
        *advice("Pass {delimiter} or {delimiter}.", one, other),
    )

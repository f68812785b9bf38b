"""The one rule for what separates a table's columns."""

import re
from collections.abc import Iterable
from itertools import groupby, islice

from skmemc._messages import InputError, advice
from skmemc._tables.comments import COMMENT
from skmemc._tables.header import names_columns
from skmemc._tables.numbers import is_number

NONE = "\x1f"  # The delimiter of a single column: a character that no text holds.
ONE_SPACE = "one space"  # Two in a row enclose an empty cell, as pandas writes it.

_MARKS = "\t;,|"  # Of two that fit equally well, the first is the less likely to be in a cell.
_N_LINES, _N_CHARACTERS = 60, 2**17
_QUOTED = re.compile(r'(?<![^\n\t ;,|])"[^"]*(?:""[^"]*)*(?:"|\Z)')
_REMARK = re.compile(r"[ \t]+# .*")
_WITH_COMMA = re.compile(r"[-+$€£]?(\d[\d.' ]*,\d+([eE][-+]?\d+)?|\d+(,\d{3})+(\.\d+)?) ?[%€]?")


def check_delimiter(delimiter: str | None) -> None:
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise ValueError(
            f"delimiter must be one character (' ' for any blanks), got {delimiter!r}."
        )


def find_delimiter(text: Iterable[str], may_be_one_column: bool) -> str:
    """Return the mark that splits the longest run of lines evenly, or " " for blanks.

    Raise if two fit equally well.
    """
    lines = _first_lines(text)
    if stated := re.match(r"sep=(.)", "".join(lines[:1])):
        return stated[1]
    rows = {mark: [line.split(mark) for line in lines] for mark in _MARKS}
    rows[" "] = [line.split() for line in lines]
    fit = {mark: _longest_even_run(rows[mark]) for mark in rows}
    for mark in "\t;| ":
        if fit[mark] and _commas_are_text(rows[mark], in_prose=fit[mark] >= fit[","]):
            fit[","] = 0

    best, rival = sorted(_MARKS, key=lambda mark: -fit[mark])[:2]
    is_rare = 2 * sum(len(row) > 1 for row in rows[best]) < len(lines)
    if not fit[best] or (is_rare and fit[" "] > fit[best]):
        if fit[" "] < len(lines) and _has_single_spaces(lines):
            return ONE_SPACE
        return NONE if may_be_one_column and _is_one_column(rows[" "], fit[" "]) else " "
    if best == "\t" and _mixes_tabs_and_spaces(lines):
        return " "
    if fit[rival] == fit[best] == len(lines) and rival != "|":
        raise _two_delimiters(best, rival)
    if (
        fit[" "] == len(lines)
        and best != "\t"
        and (fit[best] < len(lines) or _chains(rows[" "], best))
    ):
        raise _two_delimiters(best, " ")
    return best


def is_prose(line: str, delimiter: str, rows: list[str]) -> bool:
    """Whether the delimiter in a line may be punctuation, as it is not in these `rows`."""
    line, *rows = (_QUOTED.sub("_", each) if '"' in each else each for each in (line, *rows))
    if delimiter == " ":
        return len(line.split()) != len(rows[-1].split())
    return f"{delimiter} " in line and 2 * sum(f"{delimiter} " in row for row in rows) < len(rows)


def _first_lines(text: Iterable[str]) -> list[str]:
    """Return the first lines that may be rows, with a placeholder for each quoted field."""
    top, size = [], 0
    for line in text:
        if line.strip() and not COMMENT.match(line):
            top.append(re.sub(r'^"(sep=.)"', r"\1", line))
            size += len(line)
        if len(top) > 10 * _N_LINES or (size > _N_CHARACTERS and len(top) > 10):
            break
    lines = _REMARK.sub("", _QUOTED.sub("_", "".join(top))).split("\n")
    return list(islice((line for line in lines if line.strip(" " + _MARKS)), _N_LINES))


def _longest_even_run(rows: list[list[str]]) -> int:
    return max((len(list(run)) for n, run in groupby(map(len, rows)) if n > 1), default=0)


def _commas_are_text(rows: list[list[str]], in_prose: bool) -> bool:
    """Whether each comma in these rows is in a number or, if `in_prose`, as in "Lee, Ann"."""
    cells = [cell.strip() for row in rows if len(row) > 1 for cell in row if "," in cell]
    with_commas = sum(any("," in cell for cell in row) for row in rows)
    return 2 * len(cells) >= with_commas > 0 and all(
        _WITH_COMMA.fullmatch(cell) or (in_prose and not re.search(r",(?!\s)", cell))
        for cell in cells
    )


def _has_single_spaces(lines: list[str]) -> bool:
    widths = {line.count(" ") for line in lines}
    return len(lines) > 3 and len(widths) == 1 and 0 not in widths and "\t" not in "".join(lines)


def _is_one_column(words: list[list[str]], fit: int) -> bool:
    """Whether lines with these words are texts, and no table with blanks between its columns."""
    if not words:
        return True
    is_uneven = 2 * fit <= len(words)
    is_wordy = 2 * sum("_" in row or any(map(is_number, row)) for row in words[1:]) < len(words) - 1
    if len(words[0]) == 1:
        return is_uneven or is_wordy or names_columns(words[0])
    return is_uneven and (is_wordy or max(map(len, words)) > len(words[0]) + 1)


def _chains(words: list[list[str]], mark: str) -> bool:
    """Whether the words hold the mark and come again at another place, as ids such as a;1 do."""
    firsts, seconds = ({row[at] for row in words if mark in row[at][1:-1]} for at in (0, 1))
    return not firsts.isdisjoint(seconds)


def _mixes_tabs_and_spaces(lines: list[str]) -> bool:
    """Whether all cells are numbers, which hold no blank, and spaces separate some of them."""
    has_spaces = any(" " in line.strip() for line in lines)
    return has_spaces and all(is_number(cell) for line in lines for cell in line.split())


def _two_delimiters(one: str, other: str) -> ValueError:
    return InputError(
        f"the columns may be separated by {one!r} or by {other!r}.",
        *advice("Pass {delimiter} or {delimiter}.", one, other),
    )

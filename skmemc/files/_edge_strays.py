"""The rows of an edge list that are no edges: units, totals, remarks, and damaged ones."""

from __future__ import annotations

import re

import numpy as np

from skmemc.files._cells import Cells, wrong_width
from skmemc.files._edge_header import Top
from skmemc.files._messages import warn
from skmemc.files._numbers import MISSING, ends_in_its_sum, is_number
from skmemc.files._rows import Rows, trim
from skmemc.files._words import TOTAL, is_note, word


def without_strays(cells: Cells, rows: Rows, top: Top) -> Cells:
    """Drop, with a warning, the rows that are plainly no edges. Raise for the damaged ones."""
    stray, damaged = find_strays(cells, bool(top.header))
    if damaged.any():
        raise _damaged(cells, int(damaged.argmax()), rows, top)
    if stray.all():
        raise ValueError("there are no edges in it.")
    if stray.any():
        first = int(stray.argmax())
        more = f", as are {stray.sum() - 1:,} more like it" if stray.sum() > 1 else ""
        warn(f"Line {cells.lines[first]} ({_row(cells, first)}) is no edge and is dropped{more}.")
        cells = cells.only(~stray)

    if cells.short.any() and not rows.text.delimiter:  # a workbook stores no empty cells
        first = int(cells.short.argmax())
        # Between blanks, nothing shows which of the cells is the one that is left out.
        if not top.header or rows.delimiter == " ":
            raise _damaged(cells, first, rows, top)
        warn(
            f"Line {cells.lines[first]} is shorter than the header. Its last cells count as empty."
        )
    _refuse_runaway_quotes(cells, rows)
    return cells


def find_strays(cells: Cells, has_header: bool) -> tuple[np.ndarray, np.ndarray]:
    """Which rows are plainly no edges, and which others lack a node."""
    empty = [(texts == "")[codes] for codes, texts in cells.columns[:2]]
    stray, lacking = empty[0] & empty[1], empty[0] | empty[1]
    last = np.flatnonzero(~lacking)[-1:].sum()
    for at in map(int, np.flatnonzero(lacking & ~stray)):
        lone = "".join(_row(cells, at)[:2])
        stray[at] = bool(TOTAL.fullmatch(word(lone))) or (at > last > 0 and is_note(lone))
    if len(stray) > 1 and len(cells.columns) > 2:
        stray[0] |= has_header and _holds_units(cells)
        stray[last] |= _holds_totals(cells, int(last))
    return stray, lacking & ~stray


def _row(cells: Cells, at: int) -> list[str]:
    return [texts[codes[at]] for codes, texts in cells.columns]


def _stands_alone(cells: Cells, at: int) -> bool:
    """Whether a row's source is in no other row."""
    name = _row(cells, at)[0]
    sources, targets = ((texts == name)[codes] for codes, texts in cells.columns[:2])
    return (sources | targets).sum() == 1


def _holds_units(cells: Cells) -> bool:
    weight, below = _row(cells, 0)[2], _row(cells, 1)[2]
    unit = weight not in MISSING and not re.match(r"[-+.]?\d|(?i:inf|true|false)", weight)
    return unit and is_number(below) and _stands_alone(cells, 0)


def _holds_totals(cells: Cells, at: int) -> bool:
    if not TOTAL.fullmatch(word(_row(cells, at)[0])) or not _stands_alone(cells, at):
        return False
    codes, texts = cells.columns[2]
    return at > 1 and ends_in_its_sum(codes[: at + 1], texts)


def _damaged(cells: Cells, at: int, rows: Rows, top: Top) -> ValueError:
    line = cells.lines[at]
    if not cells.short[at] or rows.text.delimiter:
        return ValueError(f"line {line} has an empty name.")
    row = next(trim(row) for number, row in rows if number == line)
    return wrong_width(line, row, len(top.sample[0]), rows.delimiter)


def _refuse_runaway_quotes(cells: Cells, rows: Rows) -> None:
    """A name may have several lines, but with a delimiter too it has swallowed other edges."""
    if rows.text.delimiter or b'"' not in rows.text.utf8:
        return
    for codes, texts in cells.columns[:2]:
        runs_on = np.array(["\n" in name and rows.delimiter in name for name in texts])[codes]
        if runs_on.any():
            line = cells.lines[runs_on.argmax()]
            raise ValueError(f"line {line} has a quoted name that runs on into the next line.")

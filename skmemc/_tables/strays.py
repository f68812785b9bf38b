"""The one rule for rows of a table that hold no data: units, totals, remarks, a second header."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from skmemc._messages import warn
from skmemc._tables.cells import Cells, Column
from skmemc._tables.missing import MISSING
from skmemc._tables.numbers import is_number, read_numbers
from skmemc._tables.spelling import word
from skmemc._tables.words import TOTAL, is_note

_NO_ID = re.compile(r"|-|[(\[].*[)\]]|(?i:units?|text|string|id|name)")


def without_strays(cells: Cells, keys: Sequence[int], header: Sequence[Any], what: str) -> Cells:
    """Drop the rows that are plainly no `what`, such as "edge", with a warning.

    `keys` are the columns of ids, if any. Rows that equal `header` repeat it, unless it is empty.
    """
    stray = np.zeros(len(cells.lines), bool)
    if len(stray) < 2:
        return cells
    # An edge's two ends show a second header. A node may be called "id".
    compared = keys if len(keys) > 1 else range(len(header))
    for at in (
        np.flatnonzero(cells.columns[compared[0]].holds(header[compared[0]])) if header else ()
    ):
        stray[at] = all(cells.columns[c].text(at) == header[c] for c in compared)
    last = len(stray) - 1
    while last and (stray[last] or (keys and _is_remark(cells, last))):
        stray[last], last = True, last - 1
    if last and keys:
        stray[0] |= _holds_units(cells, keys)
    if last and (keys or cells.columns[0].text(last)):
        stray[last] |= _holds_totals(cells, keys or [0], last)
    if len(keys) > 1:  # Subtotals and rows of other things lack an edge's ends.
        empty = [cells.columns[key].holds("") for key in keys]
        for at in np.flatnonzero(np.any(empty, axis=0)):
            ids = "".join(cells.columns[key].text(at) for key in keys)
            stray[at] |= not ids or bool(TOTAL.fullmatch(word(ids)))

    if stray.any():
        at = stray.argmax()
        more = f", as are {stray.sum() - 1:,} more rows" if stray.sum() > 1 else ""
        warn(
            f"{cells.place(at).title()} ({cells.row(at)!s:.200}) is no {what} and is dropped{more}."
        )
    return cells.only(~stray)


def are_totals(name: object, numbers: np.ndarray) -> bool:
    """Whether a last row is called a total, and adds up the rows above it in most columns."""
    if len(numbers) < 3 or not TOTAL.fullmatch(word(name)):
        return False
    stated = np.nan_to_num(numbers[-1]) != 0
    sums, counts = np.nansum(numbers[:-1], axis=0), (~np.isnan(numbers[:-1])).sum(axis=0)
    is_mean = word(name).endswith(("mean", "average"))
    fits = np.isclose(numbers[-1] * (counts if is_mean else 1), sums, rtol=0.01)
    return bool(fits[stated].any()) and 2 * fits[stated].sum() >= stated.sum()


def _is_remark(cells: Cells, at: int) -> bool:
    first, *others = cells.filled(at, most=2) or [""]
    # A name may read like a remark too, but then the first row's would as well.
    is_alone = len(cells.columns) > 1 and not others
    usual = "".join(cells.filled(0, most=1))
    is_set_apart = cells.lines[at] > cells.lines[at - 1] + 1 and " " in first and " " not in usual
    return is_alone and (is_set_apart or (is_note(first) and not is_note(usual)))


def _holds_units(cells: Cells, keys: Sequence[int]) -> bool:
    if not all(_NO_ID.fullmatch(cells.columns[key].text(0)) for key in keys):
        return False
    first, second = cells.row(0), cells.row(1)
    pairs = (pair for at, pair in enumerate(zip(first, second, strict=True)) if at not in keys)
    units = [unit for unit, below in pairs if is_number(below) and unit not in MISSING]
    return bool(units) and not any(map(is_number, units))


def _holds_totals(cells: Cells, keys: Sequence[int], at: int) -> bool:
    ids = list(filter(None, (cells.columns[key].text(at) for key in keys)))
    if not all(TOTAL.fullmatch(word(name)) for name in ids):
        return False
    words = [cell for cell in cells.row(at) if cell not in MISSING and not re.search(r"\d", cell)]
    if not all(TOTAL.fullmatch(word(cell)) for cell in words):
        return False
    if not ids:
        return True
    others = [column for other, column in enumerate(cells.columns) if other not in keys]
    # A node may be called Total, so the sums must show it.
    return bool(others) and any(
        are_totals(ids[0], np.column_stack([_numbers(one, mark)[: at + 1] for one in others]))
        for mark in ".,"
    )


def _numbers(column: Column, mark: str) -> np.ndarray:
    if column.values.dtype != object:
        return column.decoded().astype(float)
    texts = np.array([str(value).strip("$€£¥% ") for value in column.values], dtype=object)
    return read_numbers(texts, str, mark, None)[column.codes]

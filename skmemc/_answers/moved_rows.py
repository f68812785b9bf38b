"""A table with no ids knows its rows by their numbers, which change when someone sorts it."""

from contextlib import suppress

import pandas as pd

from skmemc._messages import plural, warn
from skmemc._tables.frames import as_texts
from skmemc._tables.sheet_text import unmarked
from skmemc._tables.spelling import folded, word

ROW = "row"  # The name of such a table's index.
_MOST_COLUMNS = 50


def follow_rows(ids: pd.Series, sheet: pd.DataFrame, table: pd.DataFrame, source: str) -> pd.Series:
    """Return each line's row in `table` as it is now, going by the cells that the sheet repeats."""
    in_sheet = {word(name): name for name in sheet}
    # A spreadsheet respells dates and truth values.
    names = [name for name in table if table[name].dtype.kind in "iufO" and word(name) in in_sheet]
    names = [name for name in names if word(name) not in ("label", "node", "probability", "given")]
    if not (names := names[:: 1 + len(names) // _MOST_COLUMNS]) or not len(ids):
        return ids
    shown = _keys(sheet.loc[ids.index, [in_sheet[word(name)] for name in names]])
    now = _keys(table[names].reindex(ids))
    differ = [at for at in range(len(ids)) if shown[at] != now[at] and any(shown[at])]
    if not differ:
        return ids

    rows_of: dict[tuple[str, ...], list[str]] = {}
    for row, key in zip(table.index, _keys(table[names]), strict=True):
        rows_of.setdefault(key, []).append(row)
    followed, settled = ids.copy(), set(ids.drop(ids.index[differ]))
    for at in differ:
        if free := [row for row in rows_of.get(shown[at], ()) if row not in settled]:
            followed.iloc[at] = free[0]
            settled.add(free[0])
        elif 2 * sum(map(str.__eq__, shown[at], now[at])) <= len(names):  # More than a slip.
            raise ValueError(
                f"line {ids.index[at]} is about row {ids.iloc[at]} of the table, but neither that "
                f"row nor any other has its {names!s:.200}. If the row is gone, delete the line. "
                "If it was edited, empty those cells."
            )
    if n_moved := (followed != ids).sum():
        warn(
            f"The table's rows have moved. {source} follows them, for {plural(n_moved, 'answer')}."
        )
    return followed


def _keys(cells: pd.DataFrame) -> list[tuple[str, ...]]:
    columns = (as_texts(column).map(_comparable) for _, column in cells.items())
    return list(zip(*columns, strict=True))


def _comparable(text: str) -> str:
    """Return what a spreadsheet leaves of a cell."""
    with suppress(ValueError):
        return f"{float(text.replace(',', '.')):.6g}"
    return folded(unmarked(text)[:1000])

"""The ends and weights of a DataFrame of edges, read as the file that it would be saved to."""

import io
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import infer_dtype

from skmemc.files._cells import Cells, Column
from skmemc.files._edge_columns import EdgeColumns, edge_columns
from skmemc.files._edge_strays import find_strays
from skmemc.files._edges import Options
from skmemc.files._formats import matrix
from skmemc.files._messages import warn
from skmemc.files._numbers import MISSING, read_numbers
from skmemc.files._rows import SAMPLE
from skmemc.files._text import Text
from skmemc.files._words import TOTAL, UNNAMED, names_the_ends, tidy, word
from skmemc.graph._edge_rows import Columns

_MATRIX_OR_LIST = (
    "If it is, use Graph.from_matrix. If it is a list of edges, pass columns= with the two that "
    "hold the nodes."
)


def table_columns(table: pd.DataFrame, columns: Any, weight: Any) -> Columns:
    """Return the sources, the targets, and the weights or None."""
    if columns is None and (weight is None or weight is False):
        _check_is_no_matrix(table, weight)
    chosen = edge_columns(table, columns=columns, weight=weight)
    ends = [chosen.source, chosen.target]
    # As released, nodes are numbered from left to right in "to, from", but not in "target, source".
    if columns is None and ends == [1, 0] and str(table.columns[1]).lower() != "source":
        ends.reverse()
    table = _without_strays(table, chosen)
    sources, targets = (np.asarray(table.iloc[:, at]) for at in ends)
    weights = None if chosen.weight is None else _weights(table.iloc[:, chosen.weight])
    return _spelt_like(sources, targets), _spelt_like(targets, sources), weights


def _check_is_no_matrix(table: pd.DataFrame, weight: Any) -> None:
    names = table.columns.tolist()
    # Numbers left over from a filter or a sort name no rows.
    is_square = len(table) == len(names) > 2 and set(table.index) == set(names)
    has_names = is_square or table.index.inferred_type == "string"
    is_array = names == list(range(len(names))) and len(names) <= 3
    if names_the_ends(names) or is_array or table.columns.nlevels > 1:
        return
    header = ["" if UNNAMED.fullmatch(word(name)) else str(name) for name in names]
    saved = table.head(SAMPLE // 5).to_csv(header=header, index=has_names)
    try:
        text = Text(io.BytesIO(saved.encode(errors="replace").replace(b"\0", b"")), "utf-8")
        is_matrix = matrix.recognise(text, Options(delimiter=",", weight=weight))
    except ValueError:
        warn(f"This table may be a matrix, whose columns are nodes. {_MATRIX_OR_LIST}")
        return
    if is_matrix:
        raise ValueError(f"This table looks like a matrix of nodes. {_MATRIX_OR_LIST}")


def _without_strays(table: pd.DataFrame, chosen: EdgeColumns) -> pd.DataFrame:
    """Drop what a file's reader drops too: empty rows, units, totals and remarks."""
    used = [table.iloc[:, at] for at in chosen if at is not None]
    if table.empty or all(end.dtype.kind in "iuf" and not end.hasnans for end in used[:2]):
        return table
    ends = [pd.factorize(end) for end in used[:2]]
    columns = [_as_texts(*end) for end in ends]
    # Making text of every weight is slow, and needed only beside units or a total.
    has_total = any(TOTAL.fullmatch(word(name)) for name in used[0].dropna().iloc[-1:])
    if used[2:] and (has_total or used[2].dtype.kind == "O"):
        columns.append(_as_texts(*pd.factorize(used[2])))
    rows = np.arange(len(table))
    stray, damaged = find_strays(Cells(rows, rows < 0, columns), has_header=True)
    if damaged.any():
        raise ValueError(f"Edge {damaged.argmax()} lacks a node: it has None, NaN or empty text.")
    titles = [tidy(str(end.name)) for end in used[:2]]
    again = [(texts == titles[at])[codes] for at, (codes, texts) in enumerate(columns[:2])]
    if names_the_ends(titles) and again[0].any() and np.array_equal(*again):
        raise ValueError(f"Row {again[0].argmax()} of the edges repeats the header.")
    _warn_of_padding({name for _, names in ends for name in names.tolist() if type(name) is str})
    if not stray.any():
        return table
    warn(f"Rows that are no edge are dropped: {stray.sum():,}, first row {stray.argmax()}.")
    return table[~stray]


def _as_texts(codes: np.ndarray, values: pd.Index) -> Column:
    texts = [tidy(str(value)) for value in np.asarray(values, dtype=object)]
    return Column(codes, np.array([*texts, ""], dtype=object))  # The code of a gap is -1.


def _warn_of_padding(names: set[str]) -> None:
    """A file's reader takes "ann " for "ann", but ids that the user holds must stay as they are."""
    if padded := [name for name in names if tidy(name) != name and tidy(name) in names]:
        name = min(padded)
        warn(f"{tidy(name)!a} and {name!a} are two nodes. If they are one, spell them alike.")


def _weights(column: pd.Series) -> np.ndarray | None:
    lacking = column.isna().to_numpy()
    if infer_dtype(column) == "string":  # Perhaps with decimal commas.
        codes, texts = _as_texts(*pd.factorize(column))
        lacking = np.isin(texts, list(MISSING))[codes]
        try:
            numbers = read_numbers(texts, str, None, ",")[codes]
        except ValueError:
            raise ValueError(
                f"The commas in the column {column.name!r} may mark decimals or thousands. Make "
                "numbers of it, as pandas.read_csv does with decimal= or thousands=."
            ) from None
        if (lacking | ~np.isnan(numbers)).all():
            column = pd.Series(numbers)
    if lacking.all():
        return None
    if not lacking.any():
        return np.asarray(column)
    warn(
        f"The weight is missing in {lacking.sum():,} of {len(column):,} rows, first in row "
        f"{lacking.argmax()}. Such an edge weighs 1, as in a file."
    )
    return np.where(lacking, 1, column.to_numpy(dtype=object))


def _spelt_like(ids: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Undo it where pandas read 7, or beside a gap 7.0, in one column and "7" in the other."""
    if ids.dtype.kind in "iuf" and infer_dtype(others) == "string":
        texts = np.array([str(number).removesuffix(".0") for number in ids.tolist()], dtype=object)
        if not set(others).isdisjoint(texts):
            return texts
    return ids

"""A DataFrame with an edge in each row. Its ids keep their type and their spelling."""

from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import infer_dtype

from skmemc._io.edge_list.columns import choose_columns
from skmemc._io.edge_list.read import edges_in, without_non_edges
from skmemc._io.edge_table import EdgeTable, warn_of_long_floats
from skmemc._io.formats.matrix import looks_like_a_matrix
from skmemc._io.options import Options
from skmemc._tables.cells import Cells, Column
from skmemc._tables.rows import SAMPLE
from skmemc._tables.spelling import tidy, word
from skmemc._tables.words import ROW_NUMBER, UNNAMED, named_ends


def frame_edges(frame: pd.DataFrame, options: Options) -> EdgeTable:
    frame = _with_index_as_columns(frame, options)
    # As text, so that a DataFrame shows no more than the file that it would be saved to.
    values = [
        [text for cell in column.dropna().tolist() if (text := str(cell).strip())]
        for _, column in frame.head(SAMPLE).items()
    ]
    layout = choose_columns(frame.columns.tolist(), values, options, None)
    for end in layout.wanted[:2]:
        if _holds_lists(frame.iloc[:, end]):  # Each node in a list gets an edge.
            frame = frame.set_axis(range(frame.shape[1]), axis=1).explode(end)
    columns = [
        (_weights if at == layout.weight else _ids)(frame.iloc[:, at]) for at in layout.wanted
    ]
    cells = without_non_edges(Cells(np.arange(len(frame)), columns, "row"), layout)
    # An empty source that is not NaN may mean "as above".
    no_source = frame.iloc[:, layout.wanted[0]].isna().to_numpy()[cells.lines]
    return edges_in(cells, [no_source, cells.columns[1].holds("")], layout, options, None)


def _holds_lists(column: pd.Series) -> bool:
    is_mixed = infer_dtype(column).startswith(("mixed", "unknown"))
    return is_mixed and any(isinstance(cell, list | set | np.ndarray) for cell in column)


def _ids(column: pd.Series) -> Column:
    try:
        codes, found = pd.factorize(column)
    except TypeError as error:
        raise ValueError(f"The column {column.name!r} holds no ids or kinds: {error}.") from None
    ids = np.asarray(found)
    warn_of_long_floats(ids)
    has_missing = bool((codes < 0).any())
    if ids.dtype != object and not has_missing:
        return Column(codes, ids)
    texts = ["" if isinstance(name, str) and not tidy(name) else name for name in ids.tolist()]
    texts += [""] * has_missing
    return Column(np.where(codes < 0, len(ids), codes), np.fromiter(texts, object, len(texts)))


def _weights(column: pd.Series) -> Column:
    if column.dtype.kind in "biufm":
        numbers = np.full(len(column), np.nan)
        numbers[column.notna()] = np.asarray(column.dropna(), dtype=np.float64)
        return Column(np.arange(len(numbers)), numbers)
    codes, found = pd.factorize(column)
    texts = np.array([*(tidy(str(value)) for value in found), ""], dtype=object)
    return Column(codes % len(texts), texts)


def _with_index_as_columns(frame: pd.DataFrame, options: Options) -> pd.DataFrame:
    """Reset the index if it holds the ends, as it does after groupby or set_index."""
    levels, names = list(frame.index.names), frame.columns.tolist()
    if isinstance(options.columns, list | tuple):
        is_needed = any(name in levels and name not in names for name in options.columns)
    elif options.columns is not None or named_ends(names):
        is_needed = False
    else:
        # After pandas.concat(keys=...), the last level only counts the rows of each part.
        is_count = frame.index.get_level_values(-1).dtype.kind == "i" and (
            levels[-1] is None or ROW_NUMBER.fullmatch(word(levels[-1]))
        )
        are_pairs = len(levels) > 1 and not (is_count and len(names) > 1)
        is_needed = are_pairs or bool(named_ends(levels + names))
    if not is_needed:
        return frame
    return frame.set_axis(frame.columns.to_flat_index(), axis=1).reset_index(allow_duplicates=True)


def is_matrix(frame: pd.DataFrame, options: Options) -> bool:
    """Tell whether a table is a matrix and no edge list. Raise if it may be either."""
    if options.choose_columns or options.weight is True:
        return False
    frame = _with_index_as_columns(frame, options)
    names: list[Any] = frame.columns.tolist()
    is_array = names == list(range(len(names))) and len(names) <= 3
    if named_ends(names) or is_array or frame.columns.nlevels > 1:
        return False
    top = frame.head(SAMPLE // 5)
    header = ["" if UNNAMED.fullmatch(word(name)) else str(name) for name in names]
    grid = np.vstack([header, np.where(top.isna(), "", top.to_numpy(dtype=object))], dtype=object)
    # Numbers left over from a filter or a sort name no rows.
    is_square = len(frame) == len(names) > 2 and set(frame.index) == set(names)
    if is_square or frame.index.inferred_type == "string":
        grid = np.column_stack([np.array([top.index.name or "", *top.index], object), grid])
    return looks_like_a_matrix(np.frompyfunc(str, 1, 1)(grid), options)

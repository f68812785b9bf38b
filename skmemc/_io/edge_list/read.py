"""Turns the cells of an edge list, from a file or a DataFrame, into an `EdgeTable`."""

from dataclasses import replace

import numpy as np

from skmemc._io.edge_attributes import as_kinds
from skmemc._io.edge_list.declared import ONE_WAY
from skmemc._io.edge_list.ids import (
    number_columns,
    split_at_kind,
    warn_if_two_mode,
    warn_of_look_alikes,
)
from skmemc._io.edge_list.layout import Layout
from skmemc._io.edge_list.weights import keeps_weights, read_weights
from skmemc._io.edge_table import EdgeTable, renamed
from skmemc._io.options import Options
from skmemc._messages import InputError, advice, warn
from skmemc._tables.cells import Cells, Column
from skmemc._tables.missing import MISSING
from skmemc._tables.spelling import word
from skmemc._tables.strays import without_strays
from skmemc._tables.words import named_ends


def without_non_edges(cells: Cells, layout: Layout) -> Cells:
    """Drop the rows of units, totals and remarks, and the headers of joined files."""
    header = [layout.names[at] for at in layout.wanted] if named_ends(layout.names) else []
    return without_strays(cells, (0, 1), header, "edge")


def edges_in(
    cells: Cells, missing: list[np.ndarray], layout: Layout, options: Options, delimiter: str | None
) -> EdgeTable:
    """Read the columns that the layout wants. `delimiter` is None for a DataFrame.

    `missing` says of each end in which rows it is missing. Those give the other node and no edge.
    """
    columns = dict(zip(layout.wanted, cells.columns, strict=True))
    titles = [layout.names[at] for at in layout.wanted[:2]]
    ends = _with_missing_ends(cells, missing, options, is_file=bool(delimiter))
    if layout.wanted[0] == layout.wanted[1]:
        kinds = [] if layout.kind is None else columns[layout.kind].values.tolist()
        ends = split_at_kind(ends[0], kinds, cells.place)
    # Nodes are numbered from left to right in "to, from", but not in "target, source".
    backwards = options.columns is None and layout.ends == (1, 0) and word(titles[0]) != "source"
    edges = replace(number_columns(ends, layout, options, backwards), directed=layout.directed)
    if options.two_mode is None and not layout.sides:
        warn_if_two_mode(edges, titles)

    if layout.weight is not None:
        weights = read_weights(columns[layout.weight], cells.place, options.decimal, delimiter)
        edges = replace(edges, weights=weights)
        if weights is None or not keeps_weights(edges, layout, options, is_frame=not delimiter):
            layout, edges = layout._replace(weight=None), replace(edges, weights=None)
    if layout.kind is not None:
        codes, names = columns[layout.kind]
        names = np.where(np.isin(names, list(MISSING)), "", names) if delimiter else names
        warn_of_look_alikes(names, "kinds")
        edges = replace(edges, kinds=as_kinds(names)[codes].remove_unused_categories())
    if layout.direction is not None:
        edges = _with_directions(edges, columns[layout.direction])
    if any((end.codes < 0).any() for end in ends):
        edges = renamed(edges, [[] if name is None else [name] for name in edges.names.tolist()])
    are_open = options.columns is None and not layout.two_mode and not layout.is_export
    note = layout.described(ends_are_given=options.columns is not None)
    return replace(edges, notes=(note,), open_ends=are_open)


def _with_missing_ends(
    cells: Cells, missing: list[np.ndarray], options: Options, is_file: bool
) -> list[Column]:
    """Return the two ends, with the code -1 where one is missing."""
    ends = cells.columns[:2]
    empty = [end.holds("") for end in ends]
    if options.missing_id is False:
        missing = [np.zeros_like(rows) for rows in missing]
    elif options.missing_id == "":
        missing = [missing[0] | empty[0], missing[1] | empty[1]]
    half = missing[0] | missing[1]
    if (lacking := (empty[0] & ~missing[0]) | (empty[1] & ~missing[1])).any():
        at = cells.lines[lacking.argmax()]
        raise InputError(
            f"line {at} has an empty name." if is_file else f"Edge {at} lacks a node at one end.",
            *advice("Correct it, or pass {missing_id} if the other node has no edge there.", ""),
        )
    if not half.any():
        return ends
    are_marked = not (empty[0] | empty[1]).any()
    warn(
        f"One end is missing in {half.sum():,} of {len(half):,} rows, first in "
        f"{cells.place(half.argmax())}. Such a row gives a node and no edge.",
        *(advice("If NA is a node, pass {missing_id}.", False) if are_marked else ()),
    )
    return [
        Column(np.where(rows, -1, end.codes), end.values)
        for end, rows in zip(ends, missing, strict=True)
    ]


def _with_directions(edges: EdgeTable, column: Column) -> EdgeTable:
    """Apply a column of directions. A cell that states none takes the majority's."""
    stated = np.array([ONE_WAY.get(str(text).lower(), np.nan) for text in column.values], float)
    one_way = stated[column.codes]
    mutual = np.nan_to_num(one_way, nan=np.nansum(one_way) >= (one_way == 0).sum()) == 0
    if mutual.all():
        return replace(edges, directed=False)
    return replace(edges, directed=True, mutual=mutual if mutual.any() else None)

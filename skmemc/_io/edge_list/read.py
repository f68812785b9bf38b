"""Turns the cells of an edge list, from a file or a DataFrame, into an `EdgeTable`."""

import re
from dataclasses import replace

import numpy as np

from skmemc._io.edge_attributes import as_kinds
from skmemc._io.edge_list.ids import number_columns, split_at_relation, warn_of_look_alikes
from skmemc._io.edge_list.layout import ONE_WAY, Layout, named_ends
from skmemc._io.edge_list.weights import keeps_weights, read_weights
from skmemc._io.edge_table import EdgeTable, renamed
from skmemc._io.options import Options
from skmemc._messages import InputError, advice, warn
from skmemc._tables.cells import Cells, Column
from skmemc._tables.numbers import MISSING, ends_in_its_sum, is_number
from skmemc._tables.words import TOTAL, is_note, word


def without_strays(cells: Cells, layout: Layout, has_header: bool) -> Cells:
    """Drop the rows that are plainly no edges: units, totals and remarks."""
    judged = cells._replace(columns=cells.columns[: 2 if layout.weight is None else 3])
    empty = [end.holds("") for end in cells.columns[:2]]
    stray, lacking = empty[0] & empty[1], empty[0] | empty[1]
    last = int(np.flatnonzero(~lacking)[-1:].sum())
    for at in map(int, np.flatnonzero(lacking & ~stray)):
        lone = "".join(_row_at(judged, at)[:2])
        stray[at] = bool(TOTAL.fullmatch(word(lone))) or (at > last > 0 and is_note(lone))
    if len(stray) > 1 and layout.weight is not None:
        stray[0] |= has_header and _holds_units(judged)
        stray[last] |= _holds_totals(judged, last)
    if stray.any():
        at = int(stray.argmax())
        more = f", as are {stray.sum() - 1:,} more like it" if stray.sum() > 1 else ""
        warn(f"{cells.place(at).title()} ({_row_at(judged, at)}) is no edge and is dropped{more}.")
    return cells.only(~stray)


def edges_in(
    cells: Cells, gaps: list[np.ndarray], layout: Layout, options: Options, delimiter: str | None
) -> EdgeTable:
    """Read the columns that the layout wants. `delimiter` is None for a DataFrame.

    `gaps` says of each end in which rows it is missing. Those give the other node and no edge.
    """
    columns = dict(zip(layout.wanted, cells.columns, strict=True))
    ends, titles = cells.columns[:2], [layout.names[at] for at in layout.wanted[:2]]
    if named_ends(layout.names):  # Joined files would gain an edge from "source" to "target".
        again = [end.holds(title) for end, title in zip(ends, titles, strict=True)]
        if again[0].any() and np.array_equal(again[0], again[1]):
            raise ValueError(f"{cells.place(again[0].argmax())} repeats the header.")
    ends = _with_gaps(cells, gaps, options, is_file=bool(delimiter))
    if layout.relation is not None:
        ends = split_at_relation(ends[0], columns[layout.relation], cells.place)
    # Nodes are numbered from left to right in "to, from", but not in "target, source".
    backwards = options.columns is None and layout.ends == (1, 0) and word(titles[0]) != "source"
    edges = replace(number_columns(ends, layout, options, backwards), directed=layout.directed)

    if layout.weight is not None:
        weights = read_weights(columns[layout.weight], cells.place, options.decimal, delimiter)
        edges = replace(edges, weights=weights)
        if weights is None or not keeps_weights(edges, layout, options, is_frame=not delimiter):
            layout, edges = layout._replace(weight=None), replace(edges, weights=None)
    if layout.kind is not None:
        codes, kinds = columns[layout.kind]
        kinds = np.where(np.isin(kinds, list(MISSING)), "", kinds) if delimiter else kinds
        warn_of_look_alikes(kinds, "kinds")
        edges = replace(edges, kinds=as_kinds(kinds)[codes])
    if layout.direction is not None:
        edges = _with_directions(edges, columns[layout.direction])
    if any((end.codes < 0).any() for end in ends):
        edges = renamed(edges, [[] if name is None else [name] for name in edges.names.tolist()])
    are_open = options.columns is None and not layout.two_mode and not layout.program
    note = layout.described(ends_are_given=options.columns is not None)
    return replace(edges, notes=(note,), open_ends=are_open)


def _with_gaps(
    cells: Cells, gaps: list[np.ndarray], options: Options, is_file: bool
) -> list[Column]:
    """Return the two ends, with the code -1 where one is missing."""
    ends = cells.columns[:2]
    empty = [end.holds("") for end in ends]
    if options.missing_id is False:
        gaps = [np.zeros_like(gap) for gap in gaps]
    elif options.missing_id == "":
        gaps = [gaps[0] | empty[0], gaps[1] | empty[1]]
    half = gaps[0] | gaps[1]
    if (lacking := (empty[0] & ~gaps[0]) | (empty[1] & ~gaps[1])).any():
        at = cells.lines[lacking.argmax()]
        raise InputError(
            f"line {at} has an empty name." if is_file else f"Edge {at} lacks a node at one end.",
            *advice("Mend it, or pass {missing_id} if the other node has no edge there.", ""),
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
        Column(np.where(gap, -1, end.codes), end.texts) for end, gap in zip(ends, gaps, strict=True)
    ]


def _with_directions(edges: EdgeTable, column: Column) -> EdgeTable:
    """Apply a column of directions. A cell that states none takes the majority's."""
    stated = np.array([ONE_WAY.get(str(text).lower(), np.nan) for text in column.texts], float)
    one_way = stated[column.codes]
    mutual = np.nan_to_num(one_way, nan=np.nansum(one_way) >= (one_way == 0).sum()) == 0
    if mutual.all():
        return replace(edges, directed=False)
    return replace(edges, directed=True, mutual=mutual if mutual.any() else None)


def _row_at(cells: Cells, at: int) -> list[str]:
    return [str(column.texts[column.codes[at]]) for column in cells.columns]


def _stands_alone(cells: Cells, at: int, end: int = 0) -> bool:
    """Tell whether a row's source, or with `end` 1 its target, is in no other row."""
    name = _row_at(cells, at)[end]
    return (cells.columns[0].holds(name) | cells.columns[1].holds(name)).sum() == 1


def _holds_units(cells: Cells) -> bool:
    weight, below = _row_at(cells, 0)[2], _row_at(cells, 1)[2]
    unit = weight not in MISSING and not re.match(r"[-+.]?\d|(?i:-?inf|true|false)", weight)
    return unit and is_number(below) and _stands_alone(cells, 0) and _stands_alone(cells, 0, end=1)


def _holds_totals(cells: Cells, at: int) -> bool:
    if not TOTAL.fullmatch(word(_row_at(cells, at)[0])) or not _stands_alone(cells, at):
        return False
    weights = cells.columns[2]
    return at > 1 and ends_in_its_sum(weights.codes[: at + 1], weights.texts.astype(str))

"""A file with an edge in each row: CSV, and what SNAP, KONECT, STRING, Gephi and the like save."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from skmemc._io.edge_list.columns import choose_columns
from skmemc._io.edge_list.header import Top, find_top
from skmemc._io.edge_list.read import edges_in, without_strays
from skmemc._io.edge_list.rows import EdgeRows
from skmemc._io.edge_table import EdgeTable
from skmemc._io.formats import networkx_list
from skmemc._io.options import Options
from skmemc._messages import InputError, advice, parts_of, warn
from skmemc._tables.cells import Cells, Column, bare_missing, read_cells, wrong_width
from skmemc._tables.numbers import is_number
from skmemc._tables.rows import trim
from skmemc._tables.source import File, Text
from skmemc._tables.workbook import Sheet


def recognise(file: File, options: Options) -> bool:
    return True


def read(file: File, options: Options) -> EdgeTable:
    if networkx_list.recognise(file, options):
        return networkx_list.read(file, options)
    rows = EdgeRows(file.text, options)
    top = find_top(rows, options)
    try:
        edges = _read_rows(rows, top, options)
    except ValueError as error:
        if top.header or len(rows.widths) < 2:
            raise
        remedy = advice("If each line is a node and its neighbours, pass {format}.", "adjlist")
        raise InputError(*parts_of(error), *remedy) from None
    return replace(edges, directed=_direction_in_nodexl(file)) if file.text.is_nodexl else edges


def _direction_in_nodexl(file: File) -> bool | None:
    """Read whether the edges are directed from NodeXL's hidden sheet of settings."""
    with suppress(ValueError):
        settings = Text(file, Sheet("Misc")).utf8
        if found := re.search(rb"Graph Directedness\W+(Directed|Undirected)", settings):
            return found[1] == b"Directed"
    return None


def _read_rows(rows: EdgeRows, top: Top, options: Options) -> EdgeTable:
    sample = pd.DataFrame(top.sample, columns=top.header or None, dtype=object)
    layout = choose_columns(sample, options, rows.text.top)
    cells = read_cells(rows, top.first_line, len(layout.names), layout.wanted)
    cells = without_strays(cells, layout, bool(top.header))
    if not len(cells.lines):
        raise ValueError("there are no edges in it.")
    if not rows.text.delimiter:  # A workbook stores no empty cells, and has no quotes.
        _check_rows(rows, top, cells, options)
    gaps = [_marked(rows, cells.lines, cells.columns[end], layout.wanted[end]) for end in (0, 1)]
    if top.header:  # An empty source may mean "as above", and a short row may have been cut off.
        gaps[1] |= cells.columns[1].holds("") & ~cells.short
    edges = edges_in(cells, gaps, layout, options, rows.delimiter)
    titles = [f"Left out as a title: line {at} ({row!s:.100})." for at, row in top.titles.items()]
    return replace(edges, notes=(*edges.notes, *titles))


def _marked(rows: EdgeRows, lines: np.ndarray, column: Column, at: int) -> np.ndarray:
    """Return which cells of the file's column number `at` are R's NA, and so no node."""
    is_marker = column.texts == "NA"
    # R leaves numbers without quotes, so among those only its spelling shows a gap.
    are_numbers = is_marker.any() and all(map(is_number, column.texts[~is_marker]))
    if are_numbers and not is_marker.all() and b'"NA"' not in rows.text.utf8:
        return is_marker[column.codes]
    return bare_missing(rows, lines, column, at)


def _check_rows(rows: EdgeRows, top: Top, cells: Cells, options: Options) -> None:
    """Look for rows that are cut short, and for quotes that run on."""
    ends = cells.columns[:2]
    if cells.short.any():
        lacking = (ends[0].holds("") | ends[1].holds("")) & (options.missing_id != "")
        # Between blanks, nothing shows which of the cells is the one that is left out.
        damaged = cells.short & (lacking | (not top.header or rows.delimiter == " "))
        if damaged.any():
            line = cells.lines[damaged.argmax()]
            row = next(trim(row) for number, row in rows if number == line)
            raise wrong_width(line, row, len(top.sample[0]), rows.delimiter)
        line = cells.lines[cells.short.argmax()]
        warn(f"Line {line} is shorter than the header. Its last cells count as empty.")
    # A name may have several lines, but with a delimiter too it has swallowed other edges.
    for codes, texts in ends if b'"' in rows.text.utf8 else ():
        runs_on = np.array(["\n" in name and rows.delimiter in name for name in texts])[codes]
        if runs_on.any():
            place = cells.place(runs_on.argmax())
            raise ValueError(f"{place} has a quoted name that runs on into the next line.")

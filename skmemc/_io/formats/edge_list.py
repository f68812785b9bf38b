"""A file with an edge in each row."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from skmemc._io.edge_list import rows
from skmemc._io.edge_list.columns import choose_columns
from skmemc._io.edge_list.layout import Layout
from skmemc._io.edge_list.read import edges_in, without_non_edges
from skmemc._io.edge_table import EdgeTable
from skmemc._io.formats import networkx_list
from skmemc._io.options import Options
from skmemc._messages import InputError, advice, parts_of
from skmemc._tables.cells import Cells, Column
from skmemc._tables.comments import STATED_MISSING
from skmemc._tables.numbers import is_number
from skmemc._tables.source import File, Text
from skmemc._tables.table import Numbers, Table
from skmemc._tables.words import named_ends
from skmemc._tables.workbook import Sheet


def recognise(file: File, options: Options) -> bool:
    return True


def read(file: File, options: Options) -> EdgeTable:
    if networkx_list.recognise(file, options):
        return networkx_list.read(file, options)
    table = table_of(file, options)
    header = _has_header(table, options) if options.header is None else bool(options.header)
    try:
        edges = _read_rows(table, header, options)
    except ValueError as error:
        if header or len({len(row.cells) for row in table.top} - {1}) < 2:
            raise
        remedy = advice("If each line is a node and its neighbours, pass {format}.", "adjlist")
        raise InputError(*parts_of(error), *remedy) from None
    if "Misc" in file.text.sheets:
        edges = replace(edges, directed=_direction_in_settings(file))
    return replace(edges, notes=(*edges.notes, *table.notes()))


def table_of(file: File, options: Options) -> Table:
    """Return a file's table, which is studied once however many formats look at it."""
    file.table = file.table or Table(file.text, options.delimiter, options.named_columns)
    return file.table


def _has_header(table: Table, options: Options) -> bool:
    header = table.has_header()
    if header is not None:
        return header
    line, first = table.first.line, table.first.cells
    # Only an edge's nodes come again, be it far below.
    names = [re.escape(name.encode()) for name in first[:2] if name and not is_number(name)]
    mark = re.escape(table.delimiter.encode())
    again = rb'(?m)(?:^|%b)"?(?:%b)"?(?:$|%b)' % (mark, b"|".join(names), mark)
    if names and not named_ends(first) and re.search(again, table.text.from_line(line + 1)):
        return False
    raise InputError(
        f"line {line} ({first!s:.200}) may be a header or an edge.",
        *advice("Pass {header} or {header}.", True, False),
    )


def _direction_in_settings(file: File) -> bool | None:
    """Read whether the edges are directed from a workbook's sheet of settings, as NodeXL has."""
    with suppress(ValueError):
        settings = Text(file, Sheet("Misc")).utf8
        if found := re.search(rb"Directedness\W+(Directed|Undirected)", settings):
            return found[1] == b"Directed"
    return None


def _read_rows(table: Table, header: bool, options: Options) -> EdgeTable:
    names, sample = table.names(header), table.sample(header)
    if not sample:
        remedy = () if named_ends(names) else advice("Is {header} meant?", False)
        raise InputError(f"there are no edges under the header {names}.", *remedy)
    if len(names) == 1:
        raise ValueError(f"line {table.first.line} ({table.first.cells}) has only one column.")
    values = [[cell for cell in column if cell] for column in zip(*sample, strict=True)]
    layout = choose_columns(names, values, options, table.text.top)
    cells = _edge_cells(table, header, layout, options)
    ends = [_with_marker(end, table, options) for end in cells.columns[:2]]
    missing = [end.holds(STATED_MISSING) for end in ends]
    if header:  # An empty source may mean "as above".
        missing[1] |= ends[1].holds("")
    cells = cells._replace(columns=ends + cells.columns[2:])
    return edges_in(cells, missing, layout, options, table.delimiter)


def _edge_cells(table: Table, header: bool, layout: Layout, options: Options) -> Cells:
    """Return the columns that the layout wants, of the rows that are edges."""
    width = len(layout.names)
    numbers = Numbers([] if layout.weight is None else [layout.weight], options.decimal)
    # Without a header or between blanks, nothing shows which cell a short row leaves out.
    needed = max(layout.wanted[:2]) + 1 if header and table.delimiter != " " else width
    lines, (*columns, last), _ = table.read(header, [*layout.wanted, needed - 1], numbers)
    cells = without_non_edges(Cells(lines, columns), layout)
    if not len(cells.lines):
        raise ValueError("there are no edges in it.")
    if not header:
        cells = rows.without_counts(cells)
    if table.text.delimiter:  # A workbook stores no empty cells, and has no quotes or comments.
        return cells
    if options.missing_id != "":
        short = lines[last.is_empty()]
        rows.check_widths(table, short[np.isin(short, cells.lines)], needed, width)
    rows.check_quotes(table, cells)
    return rows.without_comments(table, cells)


def _with_marker(end: Column, table: Table, options: Options) -> Column:
    """Return an end in which only a missing node is `STATED_MISSING`."""
    codes, ids = end
    if options.missing_id is False:
        return Column(codes, np.where(ids == STATED_MISSING, "NA", ids))
    # R leaves numbers without quotes, so among those only its spelling shows a missing one.
    is_marker = ids == "NA"
    if not is_marker.any() or is_marker.all() or b'"NA"' in table.text.utf8:
        return end
    if all(map(is_number, ids[~is_marker & (ids != "")])):
        return Column(codes, np.where(is_marker, STATED_MISSING, ids))
    return end

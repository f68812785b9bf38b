"""Reads a table with a row for each node, from any supported file."""

import re
from collections.abc import Collection
from pathlib import Path

import pandas as pd

from skmemc._io.edge_file import format_with_nodes
from skmemc._io.edge_table import EdgeTable
from skmemc._io.formats import parquet
from skmemc._io.options import Options
from skmemc._messages import InputError, advice, naming
from skmemc._tables.column_types import typed
from skmemc._tables.frames import as_texts
from skmemc._tables.id_column import IdColumn
from skmemc._tables.node_table import indexed_by_id, node_cells
from skmemc._tables.source import File, Source
from skmemc._tables.table import Table
from skmemc._tables.workbook import Sheet, named_sheet

# The columns of NodeXL's template, which has the heading "Visual Properties" above them.
_DRAWING = re.compile(
    r"Color|Shape|Size|Opacity|Image File|Visibility|Label( Fill Color| Position)?|Tooltip|ID"
    r"|Layout Order|[XY]|Locked\?|Polar (R|Angle)|Dynamic Filter|Add Your Own Columns Here"
)
_MARKUP = re.compile(r'\s*(<\?xml|(\[\s*)?\{\s*")')


def read_nodes(
    path: Source,
    *,
    id_column: IdColumn = None,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    text_columns: Collection[str | int] = (),
) -> pd.DataFrame:
    """Read a table with a row for each node.

    Arguments that are not given are detected from the file. If it is ambiguous, the error or
    warning names the argument to pass.

    Parameters
    ----------
    path : path-like or open file
        Delimited text, an ``.xlsx`` workbook or Parquet; or a GraphML, GEXF, GML or Pajek file,
        for its nodes' attributes. It may be compressed with gzip.
    id_column : str, int, False or ..., optional
        The name or number of the column of ids: by default ``id`` or ``node``, or else the first.
        With False there is none, and the rows are numbered from 0. With ``...`` they are numbered
        unless a column plainly holds ids.
    header : bool, optional
        Whether the first row names the columns. If not, they are numbered from 0.
    delimiter : str, optional
        What separates the columns.
    encoding : str, optional
        The text encoding.
    decimal : {".", ","}, optional
        The decimal mark.
    sheet : str, optional
        The name of the workbook's sheet.
    text_columns : list of str, optional
        Columns to keep as written, such as labels: ``5%`` and ``1.10`` then stay so. A network
        file's labels, positions, colours and sizes are read only if named here.

    Returns
    -------
    pandas.DataFrame
        Indexed by id, as text, like the nodes of :meth:`Graph.read_edges`. Columns of numbers,
        dates and truth values have those types. An empty cell is a missing value.

    Examples
    --------
    >>> from io import StringIO
    >>> from skmemc import read_nodes
    >>> people = read_nodes(StringIO("id;height;side\\n007;1,83;left\\n7;1,6;\\n"))
    >>> people["height"].to_dict()
    {'007': 1.83, '7': 1.6}
    """
    wanted = [text_columns] if isinstance(text_columns, str) else list(map(str, text_columns))
    options = Options(weight=False, kind=False, header=header, delimiter=delimiter, decimal=decimal)
    with naming(path):
        file = File(path, encoding, Sheet(sheet, decimal, of_nodes=True, as_shown=wanted))
        if network := format_with_nodes(file):
            if file.has_suffix(".clu", ".vec"):
                raise ValueError(
                    "it names no node. In Pajek, save it with its network as a .paj project."
                )
            return attributes_of(network.read(file, options), wanted, id_column)
        if parquet.recognise(file, options):
            table = indexed_by_id(parquet.read_frame(file), id_column, wanted)
        elif _MARKUP.match(file.head):
            raise ValueError("this is JSON or XML. Save the table as CSV, .xlsx or Parquet.")
        else:
            table = _typed_table(
                Table(file.text, delimiter, may_be_one_column=True), id_column, options, wanted
            )
        return _with_texts(table, wanted)


def has_node_sheet(path: Path) -> bool:
    """Tell whether a file is a workbook with a sheet of nodes beside that of its edges."""
    # A pipe can be read only once.
    is_workbook = path.is_file() and (file := File(path)).has_suffix(".xlsx")
    return is_workbook and named_sheet(file.text.sheets, of_nodes=True) is not None


def _typed_table(
    table: Table, id_column: IdColumn, options: Options, wanted: list[str]
) -> pd.DataFrame:
    cells, ids = node_cells(table, id_column, options.header, options.decimal, wanted)
    is_drawn = any("Visual Properties" in row.cells for row in table.titles)
    columns = {
        name: column.to_numpy()
        if str(name) in wanted or column.dtype != object
        else typed(column, options.decimal, table.delimiter)
        for name, column in cells.items()
        if name in wanted or not (is_drawn and _DRAWING.fullmatch(name))
    }
    return pd.DataFrame(columns, index=ids)


def _with_texts(table: pd.DataFrame, wanted: list[str]) -> pd.DataFrame:
    """Turn the `wanted` columns into text, or say why one is not there."""
    names = {str(name): name for name in table}
    for name in wanted:
        if name in names:
            texts = as_texts(table[names[name]])
            table[names[name]] = texts.where(texts != "")
        elif name == table.index.name:
            raise InputError(
                f"the column {name!r} is taken for the ids. If they are in one of "
                f"{list(names)!s:.300},",
                *advice("name it with {id_column}."),
            )
        else:
            raise ValueError(
                f"it has no column {name!r}, only {list(names)!s:.300} beside the ids."
            )
    return table


def attributes_of(edges: EdgeTable, wanted: list[str], id_column: IdColumn) -> pd.DataFrame:
    """Return a network file's node table. Labels, positions and colours come only if `wanted`."""
    ids, rows = pd.Index(edges.names.tolist(), name="id"), range(len(edges.names))
    table, drawn = (
        part.reindex(rows).set_axis(ids) for part in (edges.attributes, edges.appearance)
    )
    for name in [*wanted, str(id_column)]:
        part = name.lower().replace("color", "colour")
        if name not in table and part in drawn:
            # networkx writes a node's id where it has no label.
            is_filler = (drawn[part] == drawn.index) & (name in wanted)
            table[name] = drawn[part].mask(is_filler).to_numpy()
    if id_column is not None and id_column is not ...:
        table = indexed_by_id(table, id_column, wanted)
    return _with_texts(table, wanted)

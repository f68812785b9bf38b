"""``--targets``: the nodes that have a class, from a side, a column or a file."""

from argparse import Namespace
from pathlib import Path

import numpy as np
import pandas as pd

from skmemc._answers.results import NO, YES
from skmemc._io.nodes import read_nodes
from skmemc._tables.frames import as_texts
from skmemc._tables.spelling import folded
from skmemc._tables.table import read_table
from skmemc.cli._flags import reader_options
from skmemc.cli._outputs import is_same
from skmemc.graph import Graph


def read_targets(flags: Namespace, graph: Graph, table: pd.DataFrame) -> np.ndarray | str | None:
    """Return the targets' ids, or the name of their side."""
    if (text := flags.targets) is None:
        return None
    name, _, value = (text, "", "") if text in table else text.partition("=")
    if name in table:
        ids = _in_column(table[name], value)
    elif flags.nodes and is_same(Path(text).expanduser(), flags.nodes):
        ids = table.index.tolist()
    elif (path := Path(text).expanduser()).exists():
        ids = _in_file(path, graph, flags)
    elif graph.sides:
        return text
    else:
        columns = f", which has {list(table)!s:.200}" if len(table.columns) else ""
        raise ValueError(
            f"{name!r} is no file, and no column of the node table{columns}. To name a side of a "
            "two-mode network, add --two-mode."
        )
    return graph.names.keys[graph.names.rows_in_files(ids, [text] * len(ids))]


def _in_column(column: pd.Series, value: str) -> list[str]:
    """Return the nodes that have this value, or with none, those that are marked as true."""
    texts = as_texts(column)
    spelt = {text: folded(text) for text in texts.unique()}
    wanted = {folded(value)} if value else YES
    chosen = [text for text, key in spelt.items() if key in wanted]
    if not chosen or not (value or set(spelt.values()) <= YES | NO):
        raise ValueError(
            f"the column {column.name!r} has {list(filter(None, spelt))!s:.200}. Say which of "
            f"these marks a target, as in {column.name}={next(filter(None, spelt), 'VALUE'):.40}."
        )
    return column.index[texts.isin(chosen)].tolist()


def _in_file(path: Path, graph: Graph, flags: Namespace) -> list[str]:
    """Read a table of nodes, or a bare list of ids."""
    options = reader_options(flags, {}, path)
    if path.suffix.lower() in (".txt", ".csv", ".xlsx", ""):
        table = read_table(path, **options)
        if table.shape[1] == 1:
            first, others = str(table.columns[0]), table.iloc[:, 0].tolist()
            return [first, *others] if graph.names.find([first])[0] >= 0 else others
    return read_nodes(path, **options).index.tolist()

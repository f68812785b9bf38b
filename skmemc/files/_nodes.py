"""A table of what is known of each node."""

from __future__ import annotations

from contextlib import suppress

import numpy as np
import pandas as pd

from skmemc.files._source import Source
from skmemc.files._table import read_table


def read_nodes(
    path: Source,
    *,
    id_column: str | int | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Read a table with a row for each node, indexed by its id as text."""
    table = read_table(path, delimiter=delimiter, encoding=encoding, sheet=sheet)
    table = table.set_index(id_column if isinstance(id_column, str) else table.columns[0])
    table = table.where(table != "", np.nan)
    for name in table:
        with suppress(ValueError):
            table[name] = pd.to_numeric(table[name])
    return table

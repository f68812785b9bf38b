"""Which columns of a table hold the edges' ends and weights, for a DataFrame and a file alike."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from skmemc.files._edge_end_columns import counts_rows, find_ends
from skmemc.files._edge_weight_column import find_weight
from skmemc.files._rows import SAMPLE


class EdgeColumns(NamedTuple):
    """Positions, counting from 0."""

    source: int
    target: int
    weight: int | None


def edge_columns(table: pd.DataFrame, *, columns: Any = None, weight: Any = None) -> EdgeColumns:
    """Choose by the columns' names and first `SAMPLE` rows, and raise where they do not tell.

    ``columns`` is the user's pair of names or positions for the two ends, and ``weight`` a name,
    a position or False. The messages name both arguments, so a caller should offer both.
    """
    names = list(table.columns)
    if len(names) < 2:
        raise ValueError(f"A table of edges needs two columns of nodes, got {names}.")
    # As text, so that a DataFrame shows no more than the file that it would be saved to.
    values = [
        [text for cell in column.dropna() if (text := str(cell).strip())]
        for _, column in table.head(SAMPLE).items()
    ]
    if columns is None:
        taken = [at for at, name in enumerate(names) if isinstance(weight, str) and name == weight]
        ends = find_ends(names, values, taken)
    else:
        ends = _given_ends(columns, names)
    others = [at for at in range(len(names)) if at not in ends]
    if weight is None:
        rest = [at for at in others if at > min(ends) or not counts_rows(names[at], values[at])]
        column = find_weight(names, values, rest)
    else:
        column = None if weight is False else _given_weight(weight, names, others)
    return EdgeColumns(ends[0], ends[1], column)


def _positions(column: Any, names: list[Any]) -> list[int]:
    """The columns of this name, or else the one with this number."""
    named = [at for at, name in enumerate(names) if name == column]
    if isinstance(column, str) and not named:  # STRING's first is called #node1
        named = [at for at, name in enumerate(names) if str(name).lstrip("#%") == column]
    return named or [at for at in range(len(names)) if at == column]


def _given_ends(columns: Any, names: list[Any]) -> list[int]:
    pair = list(columns) if isinstance(columns, list | tuple | np.ndarray | pd.Index) else []
    ends = [at for column in pair for at in _positions(column, names)]
    if not len(pair) == len(ends) == len(set(ends)) == 2:
        raise ValueError(
            f"columns={columns!r} must be two of {names}, by name or by number from 0."
        )
    return ends


def _given_weight(weight: Any, names: list[Any], others: list[int]) -> int:
    found = others[:1] if weight is True else _positions(weight, names)
    if len(found) != 1 or found[0] not in others:
        raise ValueError(
            f"weight={weight!r} is none of the columns beside the nodes, which are "
            f"{[names[at] for at in others]}."
        )
    return found[0]

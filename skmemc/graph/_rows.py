"""From a table with no edges to the parts of a graph that links its similar rows."""

from dataclasses import replace
from typing import Any

import numpy as np

from skmemc._features.points import as_points
from skmemc._features.read import read_features
from skmemc._features.reduction import varying_blocks
from skmemc._messages import recording
from skmemc._names.names import Names
from skmemc.graph._adjacency import clean_adjacency
from skmemc.graph._neighbours import links_among
from skmemc.graph._parts import Parts
from skmemc.graph._report import Report


def of_rows(table: Any, n_neighbors: int, text_encoder: Any) -> Parts:
    """Read the table as features, and link each row to its nearest neighbours."""
    with recording() as heard:
        features, names = read_features(table, text_encoder, Names(np.arange(0)))
    if not varying_blocks(features.blocks):
        kinds = {name: kind for name, kind, _ in features.columns}
        raise ValueError(
            "The table has nothing to learn from: no column but ids differs between its rows."
            + (f" Its columns are read as {kinds!s:.300}." if kinds else "")
        )
    adjacency, unit, _ = clean_adjacency(links_among(as_points(features.blocks), n_neighbors))
    note = f"Each row is linked to the {n_neighbors:,} most similar."
    report = Report("A table with no edges", (note,), warnings=tuple(heard))
    return replace(Parts(adjacency, unit, names, features, report=report), n_neighbors=n_neighbors)

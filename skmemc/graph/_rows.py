"""From a table with no edges to the parts of a graph that links its similar rows."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from skmemc._features.hashes import row_hashes
from skmemc._features.points import Points
from skmemc._features.read import as_rows, read_by_id, read_in_order
from skmemc._features.reduction import varying_blocks
from skmemc._io.objects.lists import given_names
from skmemc._messages import recording
from skmemc._names.named import has_unset_index
from skmemc._names.names import Names
from skmemc.graph._adjacency import clean_adjacency
from skmemc.graph._neighbours import check_n_neighbors, links_among
from skmemc.graph._parts import Parts
from skmemc.graph._report import Report

N_NEIGHBORS = 10


def read_rows(table: Any, n_neighbors: Any, text_encoder: Any = None, nodes: Any = None) -> Parts:
    """Return the parts of a graph that has these rows as its features, and no links yet."""
    names = Names(np.arange(0)) if nodes is None else given_names(nodes)
    with recording() as heard:
        rows, has_ids = as_rows(table, names)
        if not rows.shape[0]:
            raise ValueError("The table has no rows.")
        n_neighbors = check_n_neighbors(n_neighbors, rows.shape[0])
        # pandas.concat repeats the numbers of its parts' rows, which were never ids.
        if has_ids and not (
            has_unset_index(rows) and (rows.index.has_duplicates or nodes is not None)
        ):
            features, names = read_by_id(rows, text_encoder, names)
        else:
            features, names = read_in_order(rows, text_encoder, names, is_order_given=True)
    note = f"Each row is linked to its nearest neighbours (n_neighbors={n_neighbors})."
    hashes = np.zeros(len(names.keys), np.uint32)
    hashes[: rows.shape[0]] = row_hashes(rows)
    return Parts(
        sparse.csr_array((len(names.keys),) * 2, dtype=np.float32),
        1.0,
        names,
        features,
        report=Report("A table with no edges", (note,), warnings=tuple(heard)),
        n_neighbors=n_neighbors,
        row_hashes=hashes,
    )


def check_rows_differ(parts: Parts) -> Parts:
    if not varying_blocks(parts.features.blocks):
        kinds = {name: kind for name, kind, _ in parts.features.columns}
        raise ValueError(
            "The table has nothing to learn from: no column but ids differs between its rows."
            + (f" Its columns are read as {kinds!s:.300}." if kinds else "")
        )
    return parts


def linked(parts: Parts) -> Parts:
    """Return the parts with links between their most similar rows."""
    count = check_n_neighbors(parts.n_neighbors, len(parts.names.keys))
    adjacency, unit, _ = clean_adjacency(links_among(Points(parts.features).rows, count))
    return replace(parts, adjacency=adjacency, unit=unit)

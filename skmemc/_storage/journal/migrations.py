"""All that reads journals of formats 1 to 3 where they differ from today's. None is written."""

import json
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable
from functools import cache
from typing import Any

import numpy as np

from skmemc._names.stable_repr import stable_repr
from skmemc._storage.journal.values import decode_node

Record = dict[str, Any]


def rows_in_format_1(identity: Any, must_fit: bool) -> Callable[[Record], int | None]:
    """Return a function from a line of format 1, which has a row and a name, to today's row.

    The two `must_fit` each other if the network is known to be the journal's.
    """
    ids = identity.ids
    by_name = cache(lambda: {_name(node): row for row, node in enumerate(ids.tolist())})

    def find(record: Record) -> int | None:
        node, row = record["node"], record["row"]
        if type(row) is int and 0 <= row < len(ids) and node == _name(ids.item(row)):
            return row
        if must_fit:
            raise ValueError(f"does not fit the graph: row {row!r} is not node {node!r}.")
        found = identity.names.row_of(node)
        return by_name().get(str(node)) if found is None else found

    return find


def node_keys(records: Collection[Record]) -> Callable[[Record], Hashable]:
    """Return a function that tells, without the graph, which lines are about the same node.

    Format 1 wrote most types of id as text, and may give two nodes one name but not one row.
    """
    rows = defaultdict(set)
    for record in records:
        if "row" in record:
            rows[json.dumps(record["node"])].add(json.dumps(record["row"]))

    def key(record: Record) -> Hashable:
        name = json.dumps(record["node"])
        if rows and (old := json.dumps(_name(decode_node(record["node"])))) in rows:
            return old, len(rows[old]) > 1 and record.get("row")
        return name

    return key


def links_of_format_3(make_graph: Callable[..., Any], rows: Any, n_neighbors: int) -> Any:
    """Return the graph by which formats 1 to 3 knew a table: its unscaled rows' nearest ones."""
    from sklearn.neighbors import kneighbors_graph

    count = min(n_neighbors, rows.shape[0] - 1)
    return make_graph(kneighbors_graph(rows.astype(np.float64), count), directed=False)


def _name(node: Any) -> str | int:
    return node if type(node) in (str, int) else stable_repr(node)

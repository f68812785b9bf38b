"""A node as the page shows it: its name, its row and its neighbours. None of it is a guess."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from skmemc.active._network import Network
from skmemc.graph import Graph

Json = dict[str, Any]
_MOST_NEIGHBOURS, _MOST_TALLIED = 16, 3
_MOST_CELLS, _MOST_CELLS_IN_CAPTION = 200, 4
_LONGEST_CAPTION = 160


def named(network: Network, row: int) -> Json:
    name, caption = network.names[row], network.captions[row]
    if caption == network.ids[row] and network.graph.n_neighbors:  # Only its cells tell a row.
        cells = [f"{column} {text}" for column, text in network.cells(row).items() if text]
        caption = " · ".join(cells[:_MOST_CELLS_IN_CAPTION])
    caption = caption != name and caption[:_LONGEST_CAPTION]
    return {"id": network.ids[row], "name": name, "caption": caption}


def with_cells(network: Network, row: int) -> Json:
    """Return the node's id, its name, and those of its cells that say more than the name."""
    node = named(network, row)
    cells = [cell for cell in network.cells(row).items() if cell[1] not in ("", node["name"])]
    return node | {"row": cells[:_MOST_CELLS]}


def surroundings(network: Network, row: int) -> Json:
    """Return the node's degree, a count of its neighbours' labels, and a few of the neighbours.

    Labelled ones come first. Each kind and direction takes its turn, with its heaviest edges and
    then its best linked nodes.
    """
    graph, known = network.graph, network.loop.known
    edges, links = graph.adjacency[[row]], _links(graph, row)
    others = edges.indices[np.lexsort((graph.degrees[edges.indices], edges.data))[::-1]]
    is_known = np.isin(others, list(known))
    turns = np.zeros(len(others))
    if graph.arcs is not None and len(links):
        sorts = links[~links.index.duplicated()].reindex(others)
        turns = sorts.groupby(["way", "kind", is_known], dropna=False).cumcount().to_numpy()
    ends, table = links.index.to_numpy(), links.to_numpy(object)
    neighbours = [
        named(network, other) | {"label": known.get(other), "links": table[ends == other].tolist()}
        for other in others[np.lexsort((turns, ~is_known))[:_MOST_NEIGHBOURS]].tolist()
    ]
    tally = Counter(map(known.get, others[is_known].tolist())).most_common(_MOST_TALLIED)
    return {"degree": len(others), "tally": tally, "neighbours": neighbours}


def _links(graph: Graph, row: int) -> pd.DataFrame:
    """Return the direction, kind and weight of the node's edges, or "", by their other end."""
    ways: Any
    kinds: Any
    if (arcs := graph.arcs) is None:
        edges = graph.adjacency[[row]]
        others, ways, kinds, weights = edges.indices, "", "", edges.data if graph.weighted else None
    else:
        own = np.flatnonzero((arcs.sources == row) | (arcs.targets == row))
        leaves = arcs.sources[own] == row
        others = np.where(leaves, arcs.targets[own], arcs.sources[own])
        ways = np.where(leaves, "outgoing", "incoming") if graph.directed else ""
        kinds = "" if arcs.kinds is None else np.array(graph.kinds, str)[arcs.kinds[own]]
        weights = None if arcs.weights is None else arcs.weights[own]
    weights = (
        "" if weights is None or graph.n_neighbors else weights * np.float64(graph.weight_unit)
    )
    return pd.DataFrame({"way": ways, "kind": kinds, "weight": weights}, index=others)

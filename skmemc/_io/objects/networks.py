"""networkx and igraph graphs, whose nodes keep their order."""

from collections import Counter
from typing import Any

import numpy as np

from skmemc._io.edge_attributes import by_attribute, with_attributes
from skmemc._io.edge_table import EdgeTable
from skmemc._io.options import Options
from skmemc._names.names import key_array


def is_networkx(graph: Any) -> bool:
    return hasattr(graph, "is_multigraph") and hasattr(graph, "edges")


def is_igraph(graph: Any) -> bool:
    return hasattr(graph, "get_edgelist") and hasattr(graph, "vs")


def network_edges(graph: Any, options: Options) -> EdgeTable:
    if is_networkx(graph):
        row_of = {key: row for row, key in enumerate(graph)}
        ends: list[int] = []
        records = []
        for source, target, record in graph.edges(data=True):
            ends += row_of[source], row_of[target]
            records.append(record)
        names, attributes = key_array(row_of), by_attribute(records)
        if graph.is_multigraph() and options.kind == "key" and "key" not in attributes:
            attributes["key"] = [key for *_, key in graph.edges(keys=True)]
    else:
        names, ends = _vertex_names(graph), graph.get_edgelist()
        attributes = {name: graph.es[name] for name in graph.es.attributes()}
    sources, targets = np.array(ends, np.intp).reshape(-1, 2).T
    # The order in which an undirected graph happens to list an edge's ends means nothing.
    mutual = None if graph.is_directed() else np.ones(len(sources), bool)
    origin = f"{'A networkx' if is_networkx(graph) else 'An igraph'} {type(graph).__name__}"
    directed = graph.is_directed()
    edges = EdgeTable(names, sources, targets, directed=directed, mutual=mutual, origin=origin)
    return with_attributes(edges, attributes, options)


def _vertex_names(graph: Any) -> np.ndarray:
    # The second is where igraph keeps the keys of a graph that came from networkx.
    for attribute in "name", "_nx_name":
        if attribute in graph.vs.attributes():
            names = graph.vs[attribute]
            if None in names:
                raise ValueError(f"Vertex {names.index(None)} has no name, though others have.")
            for name, count in Counter(names).most_common(1):
                if count > 1:
                    raise ValueError(
                        f"{count} vertices are named {name!r}. Rename them, or delete "
                        f"vs[{attribute!r}] to let the vertices' numbers be the ids."
                    )
            return key_array(names)
    return np.arange(graph.vcount())

"""networkx and igraph graphs as a matrix of weights with named nodes."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np
from scipy import sparse

from skmemc.files._messages import warn
from skmemc.files._words import ROW_NUMBER, TIME, WEIGHT, word
from skmemc.graph._adjacency import edge_matrix
from skmemc.graph._names import Names, key_array


def is_networkx(graph: Any) -> bool:
    return hasattr(graph, "is_multigraph") and hasattr(graph, "edges")


def is_igraph(graph: Any) -> bool:
    return hasattr(graph, "get_edgelist") and hasattr(graph, "vs")


def network_matrix(graph: Any, weight: Any) -> tuple[sparse.coo_array, Names]:
    """Read a networkx or an igraph graph, whose nodes keep their order."""
    if is_networkx(graph):
        row_of = {key: row for row, key in enumerate(graph)}
        keys = key_array(row_of)
        sources, targets, attributes = [], [], []
        for source, target, data in graph.edges(data=True):
            sources.append(row_of[source])
            targets.append(row_of[target])
            attributes.append(data)
    else:
        keys = _vertex_names(graph)
        sources, targets = np.array(graph.get_edgelist(), np.intp).reshape(-1, 2).T.tolist()
        columns = {name: graph.es[name] for name in graph.es.attributes()}
        # Every edge of igraph has every attribute, with None where it was not set.
        attributes = [
            {name: value for name, value in zip(columns, values, strict=True) if value is not None}
            for values in zip(*columns.values(), strict=True)
        ] or [{}] * len(sources)
    weights = attribute_weights(attributes, weight)
    return edge_matrix(len(keys), sources, targets, weights), Names(keys)


def attribute_weights(edges: Sequence[Mapping], weight: Any) -> list[Any] | None:
    """Return the attribute that `weight` names, or for True the one that is called a weight."""
    if weight is None or weight is False or not edges:
        return None
    names = list(dict.fromkeys(name for edge in edges for name in edge))
    if weight is True:
        weight = "weight" if "weight" in names else _find_weight(edges, names)
    elif weight not in names:
        raise ValueError(f"weight={weight!r} is none of the edges' attributes, {names}.")
    return None if weight is None else [edge.get(weight, 1) for edge in edges]


def _find_weight(edges: Sequence[Mapping], names: list[Any]) -> Any:
    numbers = {}
    for name in names:
        values = [edge[name] for edge in edges if name in edge]
        is_other = ROW_NUMBER.fullmatch(word(name)) or TIME.fullmatch(word(name))
        if not is_other and all(issubclass(kind, Real) for kind in set(map(type, values))):
            numbers[name] = np.array(values, float)
        elif WEIGHT.fullmatch(word(name)):  # GEXF and GraphML may declare them as text.
            with suppress(TypeError, ValueError):
                numbers[name] = np.fromiter(map(float, values), float)
    fitting = [
        name
        for name, values in numbers.items()
        if WEIGHT.fullmatch(word(name)) and (np.isfinite(values) & (values >= 0)).all()
    ]
    fitting = [name for name in fitting if "weight" in word(name)] or fitting
    if len(fitting) == 1:
        return fitting[0]
    if varying := [name for name, values in numbers.items() if values.min() != values.max()]:
        warn(
            f"The edges are taken as unweighted, though they have the attributes {varying}. Pass "
            "weight= with the name of one that says how close a tie is, or weight=False."
        )
    return None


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

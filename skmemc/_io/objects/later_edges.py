"""Edges that come later, in any form, read with the options of the first ones."""

import os
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from scipy import sparse

from skmemc._io.edge_file import read_edge_file
from skmemc._io.edge_table import EdgeTable
from skmemc._io.objects.lists import listed_edges
from skmemc._io.objects.networks import is_igraph, is_networkx, network_edges
from skmemc._io.options import Options
from skmemc._tables.frames import as_frame

_OF_FILES = "header", "delimiter", "decimal", "encoding", "sheet", "format"


def chosen_options(options: Options) -> dict[str, Any]:
    """Return the options that the user set, as plain values."""
    return {name: value for name, value in asdict(options).items() if value is not None}


def later_edges(edges: Any, options: Options) -> EdgeTable:
    if sparse.issparse(edges):
        raise ValueError("New edges must name their nodes. Give them as pairs or as a table.")
    if isinstance(edges, str | os.PathLike) or hasattr(edges, "read"):
        return read_edge_file(edges, options)
    options = replace(options, **dict.fromkeys(_OF_FILES))
    if is_networkx(edges) or is_igraph(edges):
        return network_edges(edges, options)
    if as_frame(edges) is not None:
        return listed_edges(edges, None, options)
    edges = list(edges) if hasattr(edges, "__next__") else edges
    options = replace(options, columns=None, two_mode=None)
    first = edges[0] if isinstance(edges, list | tuple) and edges else ()
    if any(isinstance(each, Mapping) for each in (first if isinstance(first, tuple) else [first])):
        return listed_edges(edges, None, options)
    # Plain values have no names: the third is the weight, or the last is the kind.
    weight = False if options.weight is False else None
    kind = True if isinstance(options.kind, str) else options.kind
    return listed_edges(edges, None, replace(options, weight=weight, kind=kind))
